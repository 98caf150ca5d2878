package formats

import (
	"slices"
	"strings"
)

// dotReader reads a Graphviz file by recursive descent, with Graphviz's rules
// for defaults, subgraphs, edge keys and strict graphs.
type dotReader struct {
	dotScanner
	directed, strict bool
	nodes            map[string]*dotNode
	order            []*dotNode
	edges            []dotEdge
	// known has the edges that a later statement may amend, by their place in edges.
	known map[dotEdgeKey]int
}

// A dotNode gathers the attributes that any number of statements give a node.
type dotNode struct {
	id     string
	line   int
	attrs  map[string]string
	subnet bool // the target of an HNA edge
	linked bool
}

type dotEdge struct {
	from, to *dotNode
	line     int
	arrow    bool
	attrs    map[string]string
}

// A dotEdgeKey without a key stands for any edge between its ends.
type dotEdgeKey struct {
	from, to *dotNode
	key      string
	keyed    bool
}

// A dotScope is the graph or a subgraph. A named one may be opened again
// within the same parent, and then still has its members and its own defaults.
type dotScope struct {
	parent    *dotScope
	depth     int
	subgraphs map[string]*dotScope
	members   []*dotNode
	has       map[*dotNode]bool
	// own and inForce have the defaults for nodes and for edges.
	own, inForce [2]map[string]string
}

const forNodes, forEdges = 0, 1

func readDOT(b *builder, data []byte) error {
	b.report.Format, b.implicitEnds = "dot", true
	d := &dotReader{nodes: map[string]*dotNode{}, known: map[dotEdgeKey]int{}}
	d.builder, d.rest, d.line = b, string(data), 1
	d.scan()
	d.strict = d.accept("strict") && b.options.Parallel != "keep"
	d.directed = d.accept("digraph")
	if !d.directed {
		d.expect("graph")
	}
	if d.directed && !b.options.Directed {
		b.repeats = mergeAll // even its edges with two heads
	}
	if d.token.isID {
		d.scan()
	}
	d.body(new(dotScope))
	switch {
	case d.token.is("strict"), d.token.is("graph"), d.token.is("digraph"):
		return b.errorf(d.token.line, "keep one network in a file", "a second graph begins here")
	case !d.token.is(""):
		d.unexpected("the end of the file")
	}
	if d.fault != nil {
		return d.fault
	}
	if err := d.addEdges(); err != nil {
		return err
	}
	return d.addNodes()
}

func (d *dotReader) charge(values int) {
	if err := d.spend(d.token.line, values); err != nil {
		d.fail(err)
	}
}

// with returns base with more attributes. It never changes either.
func (d *dotReader) with(base, more map[string]string) map[string]string {
	switch {
	case len(more) == 0 || d.fault != nil:
		return base
	case len(base) == 0:
		return more
	}
	d.charge(len(base) + len(more))
	return overlay(base, more)
}

func (d *dotReader) body(scope *dotScope) {
	d.expect("{")
	for d.fault == nil && !d.accept("}") {
		switch {
		case d.accept(";"):
		case d.accept("graph"):
			d.attributes()
		case d.accept("node"):
			d.setDefaults(scope, forNodes)
		case d.accept("edge"):
			d.setDefaults(scope, forEdges)
		default:
			d.statement(scope)
		}
	}
}

func (d *dotReader) setDefaults(scope *dotScope, kind int) {
	if !d.token.is("[") {
		d.unexpected("[")
	}
	attrs := d.attributes()
	if kind == forEdges {
		delete(attrs, "key")
	}
	scope.own[kind], scope.inForce[kind] = d.with(scope.own[kind], attrs), d.with(scope.inForce[kind], attrs)
}

// Attributes are read as Graphviz would show them. Names of nodes are not.
var dotUnescape = strings.NewReplacer(`\\`, `\`, `\n`, "\n")

func (d *dotReader) attributeText() string {
	switch text := d.id(); {
	case text == `\N`: // the node's name
		return ""
	case strings.Contains(text, `\`):
		return dotUnescape.Replace(text)
	default:
		return text
	}
}

// attributes reads any number of lists in square brackets.
func (d *dotReader) attributes() (attrs map[string]string) {
	for d.accept("[") {
		if attrs == nil {
			attrs = map[string]string{}
		}
		for d.fault == nil && !d.accept("]") {
			key := d.attributeText()
			d.expect("=")
			attrs[key] = d.attributeText()
			if !d.accept(",") {
				d.accept(";")
			}
		}
	}
	return attrs
}

// A dotEnd is a list of nodes or a subgraph, with the operator before it.
type dotEnd struct {
	nodes    []*dotNode
	subgraph *dotScope
	line     int
	arrow    bool
}

// all is asked at the end of the statement, which may add to a subgraph.
func (e dotEnd) all() []*dotNode {
	if e.subgraph != nil {
		return e.subgraph.members
	}
	return e.nodes
}

// statement reads nodes, a subgraph, a chain such as a -- b, c -- {d e}, or name = value.
func (d *dotReader) statement(scope *dotScope) {
	if d.token.isID && d.assignmentFollows() {
		d.id()
		d.expect("=")
		d.id()
		return
	}
	ends := []dotEnd{d.end(scope)}
	for d.token.is("--") || d.token.is("->") {
		arrow := d.token.is("->")
		if arrow && !d.directed {
			d.malformed("write --, or begin the file with digraph", "an undirected graph has ->")
		}
		d.scan()
		end := d.end(scope)
		end.arrow = arrow
		ends = append(ends, end)
	}
	stated := d.attributes()
	if len(ends) > 1 {
		d.chain(ends, stated, d.with(scope.inForce[forEdges], stated))
		return
	}
	for _, n := range ends[0].nodes {
		n.attrs = d.with(n.attrs, stated)
	}
}

func (d *dotReader) assignmentFollows() bool {
	d.skipBlanks()
	return strings.HasPrefix(d.rest, "=")
}

func (d *dotReader) end(scope *dotScope) dotEnd {
	end := dotEnd{line: d.token.line}
	if d.token.is("subgraph") || d.token.is("{") {
		end.subgraph = d.subgraph(scope)
		return end
	}
	for more := true; more; more = d.accept(",") {
		end.nodes = append(end.nodes, d.mentionNode(scope))
	}
	return end
}

// mentionNode reads a node with any port, and makes it a member of the subgraphs around it.
func (d *dotReader) mentionNode(scope *dotScope) *dotNode {
	line, id := d.token.line, d.id()
	for range 2 {
		if d.accept(":") {
			d.id()
		}
	}
	n := d.nodes[id]
	if n == nil {
		n = &dotNode{id: id, line: line, attrs: scope.inForce[forNodes]}
		d.nodes[id], d.order = n, append(d.order, n)
	}
	if len(d.order) > maxNodes {
		d.fail(d.overLimit(line, maxNodes, "nodes"))
	}
	for ; scope.parent != nil && !scope.has[n]; scope = scope.parent {
		scope.members, scope.has[n] = append(scope.members, n), true
		d.charge(1)
	}
	return n
}

func (d *dotReader) subgraph(parent *dotScope) *dotScope {
	scope := &dotScope{parent: parent, depth: parent.depth + 1, has: map[*dotNode]bool{}}
	if scope.depth >= maxDepth {
		d.fail(d.tooDeep(d.token.line))
	}
	if d.accept("subgraph") && d.token.isID {
		name := d.id()
		if parent.subgraphs == nil {
			parent.subgraphs = map[string]*dotScope{}
		}
		if parent.subgraphs[name] == nil {
			parent.subgraphs[name] = scope
		}
		scope = parent.subgraphs[name]
	}
	for kind, own := range scope.own {
		scope.inForce[kind] = d.with(parent.inForce[kind], own)
	}
	d.body(scope)
	return scope
}

// chain makes the edges of a statement. all has the defaults as well as the stated attributes.
func (d *dotReader) chain(ends []dotEnd, stated, all map[string]string) {
	for i, end := range ends[1:] {
		if len(end.all()) == 0 {
			continue
		}
		for _, from := range ends[i].all() {
			for _, to := range end.all() {
				if d.fault != nil {
					return
				}
				d.edge(dotEdge{from, to, end.line, end.arrow, all}, stated)
			}
		}
	}
}

// edge makes an edge, unless its key or a strict graph says that it is an earlier one.
func (d *dotReader) edge(e dotEdge, stated map[string]string) {
	d.charge(1)
	pair := dotEdgeKey{from: e.from, to: e.to}
	if !d.directed && e.to.id < e.from.id {
		pair.from, pair.to = e.to, e.from
	}
	name := pair
	name.key, name.keyed = stated["key"]
	d.charge((len(e.from.id) + len(name.key)) / bytesPerValue)
	if i, known := d.known[name]; known {
		d.edges[i].attrs = d.with(d.edges[i].attrs, stated)
		d.count(&d.report.Merged, d.file, e.line, "statements that amend an edge which is already linked, by its key or in a strict graph")
		return
	}
	if _, linked := d.known[pair]; linked {
		d.drop(e.line, "further edges of a pair in a strict graph")
		return
	}
	if len(d.edges) == maxLinks {
		d.fail(d.overLimit(e.line, maxLinks, "links"))
	}
	if name.keyed {
		d.known[name] = len(d.edges)
	}
	if d.strict {
		d.known[pair] = len(d.edges)
	}
	d.edges = append(d.edges, e)
}

// addEdges drops what olsrd, which writes digraphs, draws beside its working links.
func (d *dotReader) addEdges() error {
	for _, e := range d.edges {
		switch label := e.attrs["label"]; {
		case d.directed && label == "HNA":
			e.to.subnet = true
			d.drop(e.line, "HNA edges, which lead to subnets and not to routers")
		case d.directed && label == "INFINITE":
			d.drop(e.line, brokenLinks)
		default:
			e.from.linked, e.to.linked = true, true
			l := linkRecord{e.line, e.attrs["id"], e.from.id, e.to.id, twoWay, sortedAttrs(e.attrs, "id")}
			if dir := e.attrs["dir"]; e.arrow && dir != "both" && dir != "none" {
				l.direction = arc
			}
			if err := d.link(l); err != nil {
				return err
			}
		}
	}
	return nil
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
