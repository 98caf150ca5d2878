package formats

import (
	"cmp"

	"dessim.example/dessim.git/internal/text/table"
)

// readNodeList reads a table, a JSON array or GeoJSON points whose records add
// nodes, or amend those that they name by id or by a unique label.
func readNodeList(b *builder, data []byte) error {
	b.report.nodeFile, b.implicitEnds = b.file, true
	for v := range b.nodes {
		b.nodes[v].listed, b.nodes[v].declared = b.nodes[v].declared, false
	}
	l := nodeFile{b, b.labelled()}
	if jsonStart.Match(data[:min(len(data), sampleBytes)]) {
		return l.readJSON(data)
	}
	t := table.Find(data, idColumn)
	if t == nil {
		return b.errorf(0, "give CSV with a header such as id,x,y or id,lat,lon", "the list of nodes has no column named id")
	}
	b.report.Format = cmp.Or(b.report.Format, "csv")
	return b.records(t, func(row table.Row, keys []string, attrs []attr) error {
		id := keys[0]
		if _, known := b.index[id]; !known && l.labels[id] == "" && table.IsTotal(id) && !row.Quoted {
			return b.errorf(row.Line, "remove the row, or put the name in quotes if it is a node's", "%s seems to be a row of totals", quote(id))
		}
		return l.amend(row.Line, id, attrs)
	})
}

// labelled returns the nodes' ids by their labels; "" where several share one.
func (b *builder) labelled() map[string]string {
	ids := map[string]string{}
	for _, n := range b.net.Nodes {
		if label := n.Tags["label"]; label != "" {
			if _, shared := ids[label]; shared {
				n.ID = ""
			}
			ids[label] = n.ID
		}
	}
	return ids
}

type nodeFile struct {
	*builder
	labels map[string]string // of the network file's nodes
}

func (l nodeFile) amend(line int, id string, attrs []attr) error {
	if _, known := l.index[id]; !known && id != "" {
		switch owner, isLabel := l.labels[id]; {
		case isLabel && owner == "":
			return l.errorf(line, "name the node by its id", "several nodes have the label %s", quote(id))
		case isLabel:
			id = owner
		case l.nameJunction(id, attrs):
		case len(l.net.Links) > 0:
			l.note(line, "listed nodes that no link in the network file touches")
		}
	}
	return l.node(line, id, attrs)
}

func (l nodeFile) readJSON(data []byte) error {
	doc, err := l.validJSON(data)
	if err != nil {
		return err
	}
	l.report.Format = cmp.Or(l.report.Format, "json-list")
	if doc.is("[") {
		return l.nodeArray(doc, l.amend)
	}
	top, err := l.members(doc)
	switch {
	case err != nil:
		return err
	case top["nodes"].text != nil:
		return l.nodeArray(top["nodes"], l.amend)
	case top["features"].text == nil:
		return l.errorf(0, `give an array of objects that have an "id", or GeoJSON points`, "the JSON holds no list of nodes")
	}
	return l.features(top, func(f feature) error {
		if !f.point && len(f.paths) > 0 {
			l.drop(f.line, "lines in the node file")
			return nil
		}
		id, attrs := f.asNode()
		// Lines may know a point by its name, though it has an id too.
		if _, known := l.index[id]; !known {
			name := lookup(attrs, "name")
			if v, named := l.index[name]; named && !l.nodes[v].listed {
				id = name
			}
		}
		return l.amend(f.line, id, attrs)
	})
}
