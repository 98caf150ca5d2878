package formats

import (
	"encoding/json"
	"strconv"
)

// nodeLink reads the node-link JSON of NetworkX and D3.
func (b *builder) nodeLink(top map[string]jsonValue, links jsonValue) error {
	b.report.Format = "node-link"
	direction := directionOf(top["directed"].scalar(), unstated)
	if multigraph, _ := truth(top["multigraph"].scalar()); !multigraph {
		b.repeats = mergeAll
	}
	var listed []string
	numbered := false // some id is a number, so a number in a link is an id too
	err := b.each(top["nodes"], "node", bareNode, func(line int, o object) error {
		id := nameOf(pull(o, "id", "Id", "ID", "node_id"))
		if id == "" {
			id = nameOf(o["name"])
		}
		if id == "" {
			id = strconv.Itoa(len(listed))
		} else if _, err := strconv.ParseFloat(id, 64); err == nil {
			numbered = true
		}
		listed = append(listed, id)
		return b.node(line, id, flatten(nil, "", o))
	})
	if err != nil {
		return err
	}
	b.implicitEnds = len(listed) == 0
	var keys endKeys
	end := func(value any) string {
		if o, ok := value.(object); ok { // D3 replaces an end by the node itself
			value = o["id"]
		}
		if n, ok := value.(json.Number); ok && !numbered {
			if i, err := strconv.Atoi(string(n)); err == nil && i >= 0 && i < len(listed) {
				return listed[i]
			}
		}
		return nameOf(value)
	}
	err = b.each(links, "link", bareLink, func(line int, o object) error {
		from, to := pull(o, "source", "from", "Source"), pull(o, "target", "to", "Target")
		if from == nil && to == nil {
			from, to, _ = keys.pull(o)
		}
		return b.link(linkRecord{line, nameOf(pull(o, "id")), end(from), end(to), direction, flatten(nil, "", o)})
	})
	if err != nil || !top["demands"].is("[") {
		return err
	}
	return b.each(top["demands"], "demand", bareLink, func(line int, o object) error {
		return b.demand(line, end(o["source"]), end(o["target"]), textOf(o["amount"]))
	})
}
