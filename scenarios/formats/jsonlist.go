package formats

import (
	"cmp"
	"maps"
	"slices"
)

// endKeys finds which fields of JSON records are a link's ends. It tries those
// of the record before first.
type endKeys [2]string

// pull removes the ends from a record, if it has both.
func (k *endKeys) pull(o object) (from, to any, found bool) {
	if o[k[0]] == nil || o[k[1]] == nil {
		names := slices.DeleteFunc(slices.Sorted(maps.Keys(o)), func(key string) bool { return o[key] == nil })
		columns := endColumns(names)
		if columns == nil {
			return nil, nil, false
		}
		*k = endKeys{names[columns[0]], names[columns[1]]}
	}
	return pull(o, k[0]), pull(o, k[1]), true
}

// endName reads an end that is a name, or an object that has one.
func endName(value any) string {
	if o, ok := value.(object); ok {
		return cmp.Or(nameOf(o["id"]), nameOf(o["name"]))
	}
	return nameOf(value)
}

// jsonList reads an array of links, or an array of nodes followed by one of links.
func (b *builder) jsonList(list jsonValue) error {
	b.report.Format, b.repeats, b.implicitEnds, b.fromEitherEnd = "json-list", mergeEqual, true, true
	first := list.first()
	if dig(first, "a_terminations") != nil {
		return b.each(list, "cable", bareLink, newCables(b).fromAPI)
	}
	if inner, _ := first.([]any); len(inner) > 0 && list.count() == 2 {
		if _, isRecord := inner[0].(object); isRecord {
			return b.twoLists(list)
		}
	}
	return b.linkList(list)
}

func (b *builder) twoLists(list jsonValue) error {
	lists, err := b.members(list)
	if err != nil {
		return err
	}
	if err := b.nodeArray(lists["0"], b.node); err != nil {
		return err
	}
	b.implicitEnds = false
	return b.linkList(lists["1"])
}

func (b *builder) linkList(list jsonValue) error {
	var keys endKeys
	err := b.each(list, "link", bareLink, func(line int, o object) error {
		from, to, found := keys.pull(o)
		switch {
		case found:
			return b.link(linkRecord{line: line, id: nameOf(pull(o, "id")), from: endName(from), to: endName(to), attrs: flatten(nil, "", o)})
		case len(b.net.Links) == 0 && idKey(o) != "":
			return b.refuseForeign(line, foreign{nodeList.name, `give it as node_file or --node-file, beside the links; if it lists links, name their ends "from" and "to"`})
		}
		return b.errorf(line, `give it "from" and "to", or "source" and "target"`, "this link does not name both its ends")
	})
	if err != nil {
		return err
	}
	return b.refuseLog(keys[0])
}

// idKey returns the field that names a node, or "".
func idKey(o object) string {
	if o["id"] != nil {
		return "id"
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(o)), func(key string) bool { return o[key] == nil })
	if columns := idColumn(names); columns != nil {
		return names[columns[0]]
	}
	return ""
}

// nodeArray hands on the nodes of a JSON array. Their "coordinates" are in GeoJSON's order.
func (b *builder) nodeArray(list jsonValue, add func(line int, id string, attrs []attr) error) error {
	return b.each(list, "node", bareNode, func(line int, o object) error {
		id := nameOf(pull(o, idKey(o)))
		var place []attr
		if at, ok := spotOf(o["coordinates"]); ok {
			delete(o, "coordinates")
			place = at.attrs()
		}
		return add(line, id, append(flatten(nil, "", o), place...))
	})
}
