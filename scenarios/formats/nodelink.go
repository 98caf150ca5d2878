package formats

import (
	"encoding/json"
	"strconv"
	"strings"
)

// jsonDocument tells the JSON formats apart.
func (b *builder) jsonDocument(doc jsonValue) error {
	const remedy = `give an object with the lists "nodes" and "links", as node-link JSON, NetJSON and meshviewer.json do`
	if !doc.is("{") {
		return b.errorf(doc.line, remedy, "the JSON is not an object")
	}
	top, err := b.members(doc)
	if err != nil {
		return err
	}
	links, edges := top["links"], top["edges"]
	switch kind := top["type"].scalar(); {
	case kind == "NetworkCollection" && top["collection"].is("["):
		return b.netJSONCollection(top["collection"])
	case kind == "FeatureCollection":
		return b.errorf(doc.line, "use the file that the map was made from", "GeoJSON is written but not read")
	case links.text == nil && edges.text == nil:
		return b.errorf(doc.line, remedy, `the JSON has neither "links" nor "edges"`)
	case links.text != nil && edges.text != nil:
		return b.errorf(edges.line, "keep one of them", `the JSON has both "links" and "edges"`)
	case links.text == nil:
		links = edges
	}
	switch {
	case top["type"].scalar() == "NetworkGraph":
		return b.netJSON(top["nodes"], links)
	case isMeshviewer(top["nodes"]):
		return b.meshviewer(top["nodes"], links)
	}
	return b.nodeLink(top, links)
}

// nodeLink reads the node-link JSON of NetworkX and D3.
func (b *builder) nodeLink(top map[string]jsonValue, links jsonValue) error {
	b.report.Format = "node-link"
	directed, _ := truth(top["directed"].scalar())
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
		from, to := end(pull(o, "source", "from", "Source")), end(pull(o, "target", "to", "Target"))
		return b.link(linkRecord{line, nameOf(pull(o, "id")), from, to, directed, flatten(nil, "", o)})
	})
	if err != nil || !top["demands"].is("[") {
		return err
	}
	return b.each(top["demands"], "demand", bareLink, func(line int, o object) error {
		return b.demand(line, end(o["source"]), end(o["target"]), textOf(o["amount"]))
	})
}

// nameOf spells an id, so that 7, 7.0 and "7" are one node.
func nameOf(value any) string {
	if n, ok := value.(json.Number); ok {
		return strings.TrimSuffix(string(n), ".0")
	}
	return textOf(value)
}
