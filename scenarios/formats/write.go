package formats

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
)

var writers = map[string]struct {
	write func(*bufio.Writer, *sheets)
	json  bool // it can spell any character
}{
	"graphml":   {writeGraphML, false},
	"node-link": {writeNodeLink, true},
	"geojson":   {writeGeoJSON, true},
	"dot":       {writeDOT, false},
	"csv":       {writeLinkList, false},
	"node-csv":  {func(w *bufio.Writer, s *sheets) { writeCSV(w, s.nodes) }, false},
}

// Write writes the nodes and links of a network, with their positions,
// weights, capacities and tags, and marks the gateways. Like [Read], it knows
// failure laws only as tags. It returns what the format could not hold.
//
// The format is "graphml", "node-link", "dot", "geojson", "csv" for the links
// alone, or "node-csv" for the list of nodes that goes with them.
func Write(w io.Writer, n *network.Network, format string) (losses []string, err error) {
	writer, ok := writers[format]
	if !ok {
		return nil, fmt.Errorf("the format %s cannot be written; choose from %s", quote(format), strings.Join(slices.Sorted(maps.Keys(writers)), ", "))
	}
	if format == "geojson" && !n.Geographic {
		return nil, fmt.Errorf("GeoJSON needs latitudes and longitudes, and the network has none; give its nodes lat and lon, or choose another format")
	}
	s := &sheets{net: n, anyText: writer.json}
	if err := s.fill(format); err != nil {
		return nil, err
	}
	out := bufio.NewWriter(w)
	writer.write(out, s)
	if s.respelled {
		s.losses = append(s.losses, `control characters are spelled out, as in \x1b; node-link JSON would keep them`)
	}
	if s.arcs > 0 && format != "node-csv" {
		s.losses = append(s.losses, "one-way links have the attribute directed; read them with network.directed = true")
	}
	if len(n.Demands) > 0 && format != "node-link" && format != "node-csv" {
		s.losses = append(s.losses, fmt.Sprintf("the %d demands are left out; node-link JSON would keep them", len(n.Demands)))
	}
	return s.losses, out.Flush()
}

// sheets are a network as two tables of text, from which each format is written.
type sheets struct {
	net          *network.Network
	nodes, links *sheet
	arcs         int // how many links are one-way
	anyText      bool
	respelled    bool
	losses       []string
}

// allArcs reports whether the graph is directed in a format that has no mixed ones.
func (s *sheets) allArcs() bool { return s.arcs > 0 && s.arcs == len(s.net.Links) }

// A sheet has a row for each node or link. A row starts with the node's id,
// or with the link's source, target and, if it has one, id.
type sheet struct {
	rows    [][]attr
	columns []string
	types   map[string]string // as GraphML names them
}

func (s *sheets) fill(format string) error {
	n := s.net
	s.nodes, s.links = &sheet{types: map[string]string{}}, &sheet{types: map[string]string{}}
	s.nodes.declare("id")
	s.links.declare("source", "target")
	gateway := make([]bool, len(n.Nodes))
	for _, v := range n.Gateways {
		gateway[v] = true
	}
	ids := make(map[string]bool, len(n.Nodes))
	for v, node := range n.Nodes {
		id := s.spell(node.ID)
		if format == "dot" {
			id = dotName(id)
		}
		if ids[id] {
			return fmt.Errorf("two nodes would be written as %s; rename one", quote(id))
		}
		ids[id] = true
		s.add(s.nodes, s.nodeFields(node, gateway[v]), styled(node.Tags, candidateStyles[format][0]), "id", "x", "y", "lon", "lat", "weight", "is_gateway")
	}
	// An attribute that says "directed" of a two-way link must be overruled too.
	statesDirection := slices.ContainsFunc(n.Links, func(l network.Link) bool {
		return l.OneWay || len(l.Tags) > 0 && ownDirection(sortedAttrs(l.Tags, ""), unstated) == arc
	})
	for _, l := range n.Links {
		row := []attr{{"source", n.Nodes[l.From].ID}, {"target", n.Nodes[l.To].ID}, {"id", l.ID}}
		if l.Capacity > 0 {
			row = append(row, attr{"capacity", quantity.Format(l.Capacity)})
		}
		if l.OneWay {
			s.arcs++
		}
		if statesDirection {
			row = append(row, attr{"directed", strconv.FormatBool(l.OneWay)})
			l.Tags = maps.Clone(l.Tags)
			maps.DeleteFunc(l.Tags, func(key, _ string) bool { return strings.EqualFold(key, "directed") })
		}
		s.add(s.links, row, styled(l.Tags, candidateStyles[format][1]), "source", "target", "id", "capacity")
	}
	return nil
}

func (s *sheets) nodeFields(node network.Node, gateway bool) []attr {
	row := []attr{{"id", node.ID}}
	if node.Placed && s.net.Geographic {
		row = append(row, attr{"lon", quantity.Format(node.X)}, attr{"lat", quantity.Format(node.Y)})
	} else if node.Placed {
		row = append(row, attr{"x", quantity.Format(node.X)}, attr{"y", quantity.Format(node.Y)})
	}
	if node.Weight != 1 || quantity.IsNumber(node.Tags["weight"]) {
		row = append(row, attr{"weight", quantity.Format(node.Weight)})
	}
	if len(s.net.Gateways) > 0 || node.Tags["is_gateway"] != "" {
		row = append(row, attr{"is_gateway", strconv.FormatBool(gateway)})
	}
	return row
}

// add appends a row of fields and tags. A tag that bears the name of a field
// is left out if the field says the same, and otherwise gets a final "_".
func (s *sheets) add(to *sheet, row []attr, tags map[string]string, reserved ...string) {
	fields := row
	for _, a := range sortedAttrs(tags, "") {
		if slices.Contains(reserved, a.key) {
			field := lookup(fields, a.key)
			if field == a.value || a.key == "is_gateway" || field != "" && (a.key == "weight" || a.key == "capacity") {
				continue
			}
			for a.key += "_"; tags[a.key] != ""; {
				a.key += "_"
			}
		}
		row = append(row, a)
	}
	row = slices.DeleteFunc(row, func(a attr) bool { return a.value == "" })
	for i, a := range row {
		row[i] = attr{s.spell(a.key), s.spell(a.value)}
		to.see(row[i])
	}
	to.rows = append(to.rows, row)
}

// spell writes out the characters that XML forbids, or that would not be read back.
func (s *sheets) spell(name string) string {
	unfit := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' || r >= 0xfffd && r <= 0xffff }
	if s.anyText || !strings.ContainsFunc(name, unfit) {
		return name
	}
	s.respelled = true
	var b strings.Builder
	for _, r := range name {
		if r >= 0xfffd && unfit(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else if unfit(r) {
			b.WriteString(text.Printable(string(r)))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (s *sheet) declare(names ...string) {
	for _, name := range names {
		s.see(attr{name, ""})
	}
}

// see gives a column a type other than string only if each of its values
// would be read back with the same spelling. Names are always strings.
func (s *sheet) see(a attr) {
	kind := "string"
	switch {
	case a.key == "id" || a.key == "label" || s.types[a.key] == "string":
	case a.value == "true" || a.value == "false":
		kind = "boolean"
	case plainNumber.MatchString(a.value):
		kind = "double"
	}
	if old, seen := s.types[a.key]; !seen {
		s.columns, s.types[a.key] = append(s.columns, a.key), kind
	} else if old != kind {
		s.types[a.key] = "string"
	}
}

// plainNumber matches JSON's numbers, short of those that are more likely
// serial numbers and would lose digits as a double.
var plainNumber = regexp.MustCompile(`^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[-+]\d\d)?$`)

// candidateStyles are the attributes that make a viewer draw a node, and a link,
// as not built: Graphviz's, and those of the simplestyle convention for GeoJSON.
var candidateStyles = map[string][2]map[string]string{
	"dot":     {{"style": "dashed"}, {"style": "dashed"}},
	"geojson": {{"marker-color": "#009e73", "marker-size": "small"}, {"stroke": "#009e73", "stroke-opacity": "0.5"}},
}

// styled returns a part's tags, with a style if they mark it as a candidate.
func styled(tags, style map[string]string) map[string]string {
	if style == nil || tags["candidate"] != "true" {
		return tags
	}
	return overlay(style, tags)
}
