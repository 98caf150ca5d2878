package formats

import (
	"bufio"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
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
	edges := "undirected"
	if s.allArcs() {
		edges = "directed"
	}
	fmt.Fprintf(w, "  <graph edgedefault=%q>\n", edges)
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

// writeNodeLink lists the links twice: NetworkX looks for "edges" since
// version 3.6, and D3 and earlier versions for "links".
func writeNodeLink(w *bufio.Writer, s *sheets) {
	s.freeKeys()
	n := s.net
	fmt.Fprintf(w, "{\n  \"directed\": %t,\n  \"multigraph\": %t,\n  \"graph\": {}", s.allArcs(), slices.Contains(parallels(n), true))
	writeJSONList(w, "nodes", len(n.Nodes), func(v int) string { return s.nodes.jsonObject(s.nodes.rows[v]) })
	for _, name := range []string{"links", "edges"} {
		writeJSONList(w, name, len(n.Links), func(i int) string { return s.links.jsonObject(s.links.rows[i]) })
	}
	if len(n.Demands) > 0 {
		writeJSONList(w, "demands", len(n.Demands), func(i int) string {
			d := n.Demands[i]
			return fmt.Sprintf(`{"source": %s, "target": %s, "amount": %s}`,
				jsonString(n.Nodes[d.From].ID), jsonString(n.Nodes[d.To].ID), quantity.Format(d.Amount))
		})
	}
	fmt.Fprint(w, "\n}\n")
}

// freeKeys renames the attribute "key" if two parallel links share it, since
// Graphviz and NetworkX would take them for one.
func (s *sheets) freeKeys() {
	seen, shared := map[recordKind]bool{}, false
	for i, first := range firstOfPair(s.net.Links, len(s.net.Nodes)) {
		if key := lookup(s.links.rows[i], "key"); key != "" {
			kind := recordKind{pair: first, content: tidy(key)}
			shared = shared || seen[kind]
			seen[kind] = true
		}
	}
	if !shared {
		return
	}
	name := "key_"
	for s.links.types[name] != "" {
		name += "_"
	}
	s.links.types[name] = s.links.types["key"]
	for _, row := range s.links.rows {
		if i := slices.IndexFunc(row, func(a attr) bool { return a.key == "key" }); i >= 0 {
			row[i].key = name
		}
	}
	s.losses = append(s.losses, "the attribute key is written as "+name+", or parallel links would be read as one")
}

// parallels marks the links whose pair has an earlier one.
func parallels(n *network.Network) []bool {
	later := make([]bool, len(n.Links))
	for i, first := range firstOfPair(n.Links, len(n.Nodes)) {
		later[i] = int(first) != i
	}
	return later
}

func position(lon, lat float64) string {
	return "[" + quantity.Format(lon) + ", " + quantity.Format(lat) + "]"
}

// lineBetween takes the shorter way round, and is cut at the antimeridian as RFC 7946 asks.
func lineBetween(from, to network.Node) string {
	switch {
	case math.Abs(to.X-from.X) <= 180:
	case math.Abs(to.X) == 180:
		to.X = -to.X
	case math.Abs(from.X) == 180:
		from.X = -from.X
	default:
		edge := math.Copysign(180, from.X)
		lat := from.Y + (to.Y-from.Y)*(edge-from.X)/(to.X+2*edge-from.X)
		return fmt.Sprintf(`{"type": "MultiLineString", "coordinates": [[%s, %s], [%s, %s]]}`,
			position(from.X, from.Y), position(edge, lat), position(-edge, lat), position(to.X, to.Y))
	}
	return fmt.Sprintf(`{"type": "LineString", "coordinates": [%s, %s]}`, position(from.X, from.Y), position(to.X, to.Y))
}

// writeGeoJSON follows RFC 7946, where what has no place has a null geometry.
func writeGeoJSON(w *bufio.Writer, s *sheets) {
	n := s.net
	s.alignParallels()
	unplaced := 0
	fmt.Fprint(w, "{\n  \"type\": \"FeatureCollection\"")
	writeJSONList(w, "features", len(n.Nodes)+len(n.Links), func(i int) string {
		var properties string
		geometry := "null"
		if i < len(n.Nodes) {
			properties = s.nodes.jsonObject(s.nodes.rows[i])
			if n.Nodes[i].Placed {
				geometry = `{"type": "Point", "coordinates": ` + position(n.Nodes[i].X, n.Nodes[i].Y) + "}"
			} else {
				unplaced++
			}
		} else {
			i -= len(n.Nodes)
			properties = s.links.jsonObject(s.links.rows[i])
			if from, to := n.Nodes[n.Links[i].From], n.Nodes[n.Links[i].To]; from.Placed && to.Placed {
				geometry = lineBetween(from, to)
			}
		}
		return `{"type": "Feature", "geometry": ` + geometry + `, "properties": ` + properties + "}"
	})
	fmt.Fprint(w, "\n}\n")
	if unplaced > 0 {
		s.losses = append(s.losses, fmt.Sprintf("%d nodes have no position, so a map will not show them or their links", unplaced))
	}
}

// Doubled backslashes keep Graphviz from expanding \N and \n in an attribute.
var dotEscape = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", `\n`)

// A name keeps its backslashes, so DOT cannot spell an odd number of them
// before a quotation mark, a line's end or its own end.
var unspellable = regexp.MustCompile(`(?:^|[^\\])(?:\\\\)*\\(?:["\n]|$)`)

// dotName returns a node's name as Graphviz would read it back.
func dotName(id string) string {
	if unspellable.MatchString(id) {
		return strings.ReplaceAll(id, `\`, `\\`)
	}
	return id
}

func writeDOT(w *bufio.Writer, s *sheets) {
	s.freeKeys()
	quoted := func(text string) string { return `"` + dotEscape.Replace(text) + `"` }
	name := func(a attr) string { return `"` + strings.ReplaceAll(dotName(a.value), `"`, `\"`) + `"` }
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
	kind, operator := "graph", " -- "
	if s.arcs > 0 {
		kind, operator = "digraph", " -> "
	}
	fmt.Fprint(w, kind+" {\n")
	for _, row := range s.nodes.rows {
		statement(name(row[0]), row[1:])
		if dotName(row[0].value) != row[0].value {
			s.losses = append(s.losses, "the backslashes of the node "+quote(row[0].value)+" are doubled, since DOT cannot spell them")
		}
	}
	for i, row := range s.links.rows {
		if s.arcs > 0 && !s.net.Links[i].OneWay {
			row = append(row, attr{"dir", "both"})
		}
		statement(name(row[0])+operator+name(row[1]), row[2:])
	}
	fmt.Fprint(w, "}\n")
}

// alignParallels names a pair's ends in one order in all its rows, or they
// would be read as one link that is listed from both ends.
func (s *sheets) alignParallels() {
	for i, first := range firstOfPair(s.net.Links, len(s.net.Nodes)) {
		if !s.net.Links[i].OneWay {
			copy(s.links.rows[i][:2], s.links.rows[first])
		}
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
