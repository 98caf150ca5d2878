package formats

import (
	"bytes"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// dotReader walks the statements of a Graphviz file.
type dotReader struct {
	*builder
	directed  bool
	rest      []byte // the text after the last id that was visited
	line      int
	nodes     map[string]*dotNode
	order     []*dotNode
	subgraphs map[string][]*dotNode
}

// A dotNode gathers the attributes that any number of statements give a node.
type dotNode struct {
	id     string
	line   int
	attrs  map[string]string
	subnet bool // the target of an HNA edge
	linked bool
}

// dotDefaults hold for the nodes and edges that are made after them.
type dotDefaults struct{ node, edge map[string]string }

var dotPosition = regexp.MustCompile(`^(\d+):\d+: error: `)

func readDOT(b *builder, data []byte) error {
	b.report.Format, b.implicitEnds = "dot", true
	data, err := b.screenDOT(string(data))
	if err != nil {
		return err
	}
	file, err := dot.ParseBytes(data)
	if err != nil {
		line, problem := 0, err.Error()
		if m := dotPosition.FindStringSubmatch(problem); m != nil {
			line, _ = strconv.Atoi(m[1])
			problem = problem[len(m[0]):]
		}
		return b.errorf(line, "mend it, or export the file again", "the DOT is malformed: %.200s", problem)
	}
	if len(file.Graphs) != 1 {
		return b.errorf(0, "keep one network in a file", "the file holds %d graphs", len(file.Graphs))
	}
	graph := file.Graphs[0]
	if graph.Strict {
		b.repeats = mergeAll
	}
	d := &dotReader{builder: b, directed: graph.Directed, rest: data, line: 1,
		nodes: map[string]*dotNode{}, subgraphs: map[string][]*dotNode{}}
	d.seek("{")
	if _, err := d.statements(graph.Stmts, dotDefaults{}); err != nil {
		return err
	}
	return d.addNodes()
}

// seek finds the line of the next id, which the syntax tree does not record.
func (d *dotReader) seek(id string) {
	if i := bytes.Index(d.rest, []byte(id)); i >= 0 {
		d.line += bytes.Count(d.rest[:i+len(id)], []byte("\n"))
		d.rest = d.rest[i+len(id):]
	} else {
		d.rest = nil
	}
}

var dotUnescape = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `\n`, "\n")

// text visits an id and returns it without quotes.
func (d *dotReader) text(id string) string {
	d.seek(id)
	switch id[0] {
	case '"':
		id = id[1 : len(id)-1]
		if strings.Contains(id, `\`) {
			return dotUnescape.Replace(id)
		}
	case '<':
		return id[1 : len(id)-1]
	}
	return id
}

// with returns base with more attributes. It never changes base.
func (d *dotReader) with(base map[string]string, attrs []*ast.Attr) (map[string]string, error) {
	if len(attrs) == 0 {
		return base, nil
	}
	all := overlay(base, nil)
	for _, a := range attrs {
		key := d.text(a.Key)
		all[key] = d.text(a.Val)
		if a.Val == `"\N"` { // Graphviz's way to say: the node's name
			delete(all, key)
		}
	}
	return all, d.spend(d.line, len(all))
}

// statements returns the nodes that the statements mention.
func (d *dotReader) statements(list []ast.Stmt, defaults dotDefaults) (members []*dotNode, err error) {
	for _, statement := range list {
		var nodes []*dotNode
		switch s := statement.(type) {
		case *ast.NodeStmt:
			nodes, _ = d.vertex(s.Node, defaults)
			nodes[0].attrs, err = d.with(nodes[0].attrs, s.Attrs)
		case *ast.EdgeStmt:
			nodes, err = d.chain(s, defaults)
		case *ast.Subgraph:
			nodes, err = d.vertex(s, defaults)
		case *ast.Attr:
			_, err = d.with(nil, []*ast.Attr{s})
		case *ast.AttrStmt:
			d.seek("[")
			switch s.Kind {
			case ast.NodeKind:
				defaults.node, err = d.with(defaults.node, s.Attrs)
			case ast.EdgeKind:
				defaults.edge, err = d.with(defaults.edge, s.Attrs)
			default:
				_, err = d.with(nil, s.Attrs)
			}
		}
		if err != nil {
			return nil, err
		}
		members = append(members, nodes...)
	}
	return members, nil
}

// vertex returns the nodes that one end of an edge stands for.
func (d *dotReader) vertex(v ast.Vertex, defaults dotDefaults) ([]*dotNode, error) {
	if node, ok := v.(*ast.Node); ok {
		id := d.text(node.ID)
		n := d.nodes[id]
		if n == nil {
			n = &dotNode{id: id, line: d.line, attrs: defaults.node}
			d.nodes[id], d.order = n, append(d.order, n)
		}
		return []*dotNode{n}, nil
	}
	sub := v.(*ast.Subgraph)
	d.seek("{")
	members, err := d.statements(sub.Stmts, defaults)
	if err != nil {
		return nil, err
	}
	name := strings.Trim(sub.ID, `"`) // a named subgraph may be opened again
	members = append(d.subgraphs[name], members...)
	if err := d.spend(d.line, len(members)); err != nil {
		return nil, err
	}
	seen := make(map[*dotNode]bool, len(members))
	members = slices.DeleteFunc(slices.Clone(members), func(n *dotNode) (again bool) {
		again, seen[n] = seen[n], true
		return again
	})
	if name != "" {
		d.subgraphs[name] = slices.Clip(members)
	}
	return members, nil
}

// chain reads a -- b -- {c d}.
func (d *dotReader) chain(s *ast.EdgeStmt, defaults dotDefaults) ([]*dotNode, error) {
	var ends [][]*dotNode
	var lines []int
	for e := (&ast.Edge{Vertex: s.From, To: s.To}); e != nil; e = e.To {
		nodes, err := d.vertex(e.Vertex, defaults)
		if err != nil {
			return nil, err
		}
		ends, lines = append(ends, nodes), append(lines, d.line)
	}
	attrs, err := d.with(defaults.edge, s.Attrs)
	if err != nil {
		return nil, err
	}
	l := linkRecord{id: attrs["id"], direction: twoWay, attrs: sortedAttrs(attrs, "id")}
	if d.directed {
		l.direction = arc
	}
	for i := 1; i < len(ends); i++ {
		for _, from := range ends[i-1] {
			for _, to := range ends[i] {
				l.line, l.from, l.to = lines[i], from.id, to.id
				if err := d.edge(l, from, to, attrs["label"]); err != nil {
					return nil, err
				}
			}
		}
	}
	return slices.Concat(ends...), nil
}

// edge drops what olsrd, which writes digraphs, draws beside its working links.
func (d *dotReader) edge(l linkRecord, from, to *dotNode, label string) error {
	switch {
	case d.directed && label == "HNA":
		to.subnet = true
		d.drop(l.line, "HNA edges, which lead to subnets and not to routers")
	case d.directed && label == "INFINITE":
		d.drop(l.line, brokenLinks)
	default:
		from.linked, to.linked = true, true
		return d.link(l)
	}
	return d.spend(l.line, 1)
}

func (d *dotReader) addNodes() error {
	d.order = slices.DeleteFunc(d.order, func(n *dotNode) bool {
		if n.subnet && !n.linked {
			d.drop(n.line, "subnets")
		}
		return n.subnet && !n.linked
	})
	ids := make([]string, len(d.order))
	for i, n := range d.order {
		attrs := sortedAttrs(n.attrs, "pos")
		if x, y, ok := strings.Cut(strings.TrimSuffix(n.attrs["pos"], "!"), ","); ok {
			attrs = append(attrs, attr{drawingX, x}, attr{drawingY, y})
		}
		if err := d.node(n.line, n.id, attrs); err != nil {
			return err
		}
		ids[i] = n.id
	}
	d.orderNodes(ids)
	return nil
}

func sortedAttrs(m map[string]string, except string) []attr {
	attrs := make([]attr, 0, len(m))
	for _, key := range slices.Sorted(maps.Keys(m)) {
		if key != except {
			attrs = append(attrs, attr{key, m[key]})
		}
	}
	return attrs
}
