package formats

import (
	"bufio"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/models/network"
)

// The writers leave errors to the caller's Flush.

// naming splits a row into what names the part and its other attributes.
func naming(row []attr) (names, rest []attr) {
	n := 1
	if row[0].key == "source" {
		n = 2
		if len(row) > 2 && row[2].key == "id" {
			n = 3
		}
	}
	return row[:n], row[n:]
}

func writeGraphML(w *bufio.Writer, s *sheets) {
	escaped := func(text string) string {
		if !strings.ContainsAny(text, "<>&\"'\t\n") {
			return text
		}
		var b strings.Builder
		_ = xml.EscapeText(&b, []byte(text)) // a Builder never fails
		return b.String()
	}
	parts := []struct {
		element string
		*sheet
	}{{"node", s.nodes}, {"edge", s.links}}
	fmt.Fprint(w, xml.Header+`<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`+"\n")
	keys := map[attr]int{}
	for _, p := range parts {
		for _, name := range p.columns {
			if name != "id" && (p.element == "node" || name != "source" && name != "target") {
				fmt.Fprintf(w, `  <key id="d%d" for="%s" attr.name="%s" attr.type="%s"/>`+"\n", len(keys), p.element, escaped(name), p.types[name])
				keys[attr{p.element, name}] = len(keys)
			}
		}
	}
	fmt.Fprint(w, `  <graph edgedefault="undirected">`+"\n")
	for _, p := range parts {
		for _, row := range p.rows {
			names, rest := naming(row)
			fmt.Fprint(w, "    <"+p.element)
			for _, a := range names {
				fmt.Fprintf(w, ` %s="%s"`, a.key, escaped(a.value))
			}
			fmt.Fprint(w, ">")
			for _, a := range rest {
				space := ""
				if strings.TrimSpace(a.value) != a.value {
					space = ` xml:space="preserve"`
				}
				fmt.Fprintf(w, `<data key="d%d"%s>%s</data>`, keys[attr{p.element, a.key}], space, escaped(a.value))
			}
			fmt.Fprint(w, "</"+p.element+">\n")
		}
	}
	fmt.Fprint(w, "  </graph>\n</graphml>\n")
}

func jsonString(s string) string {
	quoted, _ := json.Marshal(s) // a string always can be
	return string(quoted)
}

func (s *sheet) jsonObject(row []attr) string {
	members := make([]string, len(row))
	for i, a := range row {
		if s.types[a.key] == "string" {
			a.value = jsonString(a.value)
		}
		members[i] = jsonString(a.key) + ": " + a.value
	}
	return "{" + strings.Join(members, ", ") + "}"
}

// writeJSONList writes a member with one item on each line.
func writeJSONList(w *bufio.Writer, name string, count int, item func(i int) string) {
	fmt.Fprintf(w, ",\n  %q: [", name)
	for i := range count {
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprint(w, "\n    "+item(i))
	}
	fmt.Fprint(w, "\n  ]")
}

func writeNodeLink(w *bufio.Writer, s *sheets) {
	n := s.net
	fmt.Fprintf(w, "{\n  \"directed\": false,\n  \"multigraph\": %t,\n  \"graph\": {}", slices.Contains(parallels(n), true))
	writeJSONList(w, "nodes", len(n.Nodes), func(v int) string { return s.nodes.jsonObject(s.nodes.rows[v]) })
	writeJSONList(w, "links", len(n.Links), func(i int) string { return s.links.jsonObject(s.links.rows[i]) })
	if len(n.Demands) > 0 {
		writeJSONList(w, "demands", len(n.Demands), func(i int) string {
			d := n.Demands[i]
			return fmt.Sprintf(`{"source": %s, "target": %s, "amount": %s}`,
				jsonString(n.Nodes[d.From].ID), jsonString(n.Nodes[d.To].ID), quantity.Format(d.Amount))
		})
	}
	fmt.Fprint(w, "\n}\n")
}

// parallels marks the links whose pair has an earlier one.
func parallels(n *network.Network) []bool {
	later := make([]bool, len(n.Links))
	for i, first := range firstOfPair(n.Links, len(n.Nodes)) {
		later[i] = int(first) != i
	}
	return later
}

// writeGeoJSON follows RFC 7946, where what has no place has a null geometry.
func writeGeoJSON(w *bufio.Writer, s *sheets) {
	n := s.net
	point := func(v network.Node) string { return "[" + quantity.Format(v.X) + ", " + quantity.Format(v.Y) + "]" }
	unplaced := 0
	fmt.Fprint(w, "{\n  \"type\": \"FeatureCollection\"")
	writeJSONList(w, "features", len(n.Nodes)+len(n.Links), func(i int) string {
		var properties string
		geometry := "null"
		if i < len(n.Nodes) {
			properties = s.nodes.jsonObject(s.nodes.rows[i])
			if n.Nodes[i].Placed {
				geometry = `{"type": "Point", "coordinates": ` + point(n.Nodes[i]) + "}"
			} else {
				unplaced++
			}
		} else {
			i -= len(n.Nodes)
			properties = s.links.jsonObject(s.links.rows[i])
			if from, to := n.Nodes[n.Links[i].From], n.Nodes[n.Links[i].To]; from.Placed && to.Placed {
				geometry = `{"type": "LineString", "coordinates": [` + point(from) + ", " + point(to) + "]}"
			}
		}
		return `{"type": "Feature", "geometry": ` + geometry + `, "properties": ` + properties + "}"
	})
	fmt.Fprint(w, "\n}\n")
	if unplaced > 0 {
		s.losses = append(s.losses, fmt.Sprintf("%d nodes have no position, so a map will not show them or their links", unplaced))
	}
}

// Doubled backslashes keep Graphviz from expanding \N and \n in a name.
var dotEscape = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", `\n`)

func writeDOT(w *bufio.Writer, s *sheets) {
	quoted := func(text string) string { return `"` + dotEscape.Replace(text) + `"` }
	statement := func(subject string, attrs []attr) {
		list := make([]string, len(attrs))
		for i, a := range attrs {
			list[i] = quoted(a.key) + "=" + quoted(a.value)
		}
		if len(list) > 0 {
			subject += " [" + strings.Join(list, ", ") + "]"
		}
		fmt.Fprint(w, "  "+subject+";\n")
	}
	fmt.Fprint(w, "graph {\n")
	for _, row := range s.nodes.rows {
		statement(quoted(row[0].value), row[1:])
	}
	for _, row := range s.links.rows {
		statement(quoted(row[0].value)+" -- "+quoted(row[1].value), row[2:])
	}
	fmt.Fprint(w, "}\n")
}

// alignParallels names a pair's ends in one order in all its rows, or they
// would be read as one link that is listed from both ends.
func (s *sheets) alignParallels() {
	for i, first := range firstOfPair(s.net.Links, len(s.net.Nodes)) {
		copy(s.links.rows[i][:2], s.links.rows[first])
	}
}

// writeLinkList names parallel links, or their rows would be read as one.
func writeLinkList(w *bufio.Writer, s *sheets) {
	s.alignParallels()
	if later := parallels(s.net); slices.Contains(later, true) {
		s.links.declare("id")
		for i, id := range s.net.LinkIDs() {
			if later[i] && s.net.Links[i].ID == "" {
				s.links.rows[i] = append(s.links.rows[i], attr{"id", s.spell(id)})
			}
		}
	}
	writeCSV(w, s.links)
}

// writeCSV quotes more than encoding/csv would: whatever another separator,
// padding or a comment could be mistaken for.
func writeCSV(w *bufio.Writer, s *sheet) {
	writeRow := func(cells []string) {
		for i, cell := range cells {
			cells[i] = text.DataCell(cell)
			if strings.ContainsAny(cell, "\",;|#\t\n") || table.AsSeen(cell) != cell {
				cells[i] = `"` + strings.ReplaceAll(cells[i], `"`, `""`) + `"`
			}
		}
		fmt.Fprint(w, strings.Join(cells, ",")+"\n")
	}
	place := make(map[string]int, len(s.columns))
	for i, name := range s.columns {
		place[name] = i
	}
	cells := slices.Clone(s.columns)
	writeRow(cells)
	for _, row := range s.rows {
		clear(cells)
		for _, a := range row {
			cells[place[a.key]] = a.value
		}
		writeRow(cells)
	}
}
