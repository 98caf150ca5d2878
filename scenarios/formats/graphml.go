package formats

import (
	"cmp"
	"strings"
)

// graphML reads GraphML as Topology Zoo, NetworkX, yEd and Gephi write it.
type graphML struct {
	*builder
	names    map[string]string // of attributes, by key id
	defaults map[string][]attr // by "node" or "edge"
	nodeKeys map[string]bool
	groups   []*element // nodes that hold a graph
	graphs   int
}

func newGraphML(b *builder) *graphML {
	b.report.Format = "graphml"
	return &graphML{builder: b, names: map[string]string{}, defaults: map[string][]attr{}, nodeKeys: map[string]bool{}}
}

func (g *graphML) visit(e *element) (used bool, err error) {
	if e.parent == nil {
		return true, g.settleGroups(g.groups, g.attributes)
	}
	switch e.parent.name + "/" + e.name {
	case "graphml/key":
		g.declare(e)
	case "graphml/graph":
		g.graphs++
		if g.graphs > 1 {
			err = g.errorf(e.line, "keep one network in a file", "a second graph begins here")
		}
	case "graph/node":
		if e.find("graph") != nil {
			g.groups = append(g.groups, e)
		} else {
			err = g.addNode(e)
		}
	case "graph/edge":
		err = g.addEdge(e)
	case "graph/hyperedge":
		err = g.errorf(e.line, "replace it by a node with a link to each of its ends", "a hyperedge is not a link between two nodes")
	default:
		return false, nil
	}
	return true, err
}

func (g *graphML) declare(key *element) {
	id, scope := key.attr("id"), cmp.Or(key.attr("for"), "all")
	name := cmp.Or(key.attr("attr.name"), id)
	g.names[id] = name
	for _, part := range []string{"node", "edge"} {
		if scope != part && scope != "all" {
			continue
		}
		if value := key.textOf("default"); value != "" {
			g.defaults[part] = append(g.defaults[part], attr{name, value})
		}
		if part == "node" {
			g.nodeKeys[name] = true
		}
	}
}

// attributes resolves an element's data through the keys and their defaults.
func (g *graphML) attributes(e *element) []attr {
	var attrs, drawn []attr
	for _, data := range e.children {
		if data.name != "data" {
			continue
		}
		if len(data.children) > 0 {
			drawn = append(drawn, yEd(data)...)
			continue
		}
		name := cmp.Or(g.names[data.attr("key")], data.attr("key"))
		attrs = append(attrs, attr{name, data.value()})
	}
	return append(drawn, withDefaults(attrs, g.defaults[e.name])...)
}

// yEd finds the label and the place in a shape that yEd has drawn.
func yEd(data *element) (attrs []attr) {
	label := cmp.Or(data.textOf("NodeLabel"), data.textOf("EdgeLabel"), data.textOf("Label.Text"))
	if l := data.find("Label"); l != nil {
		label = cmp.Or(label, l.attr("Text"))
	}
	attrs = append(attrs, attr{"label", strings.Join(strings.Fields(label), " ")})
	if box := data.find("Geometry"); box != nil {
		attrs = append(attrs, attr{drawingX, box.attr("x")}, attr{drawingY, box.attr("y")})
	}
	return attrs
}

func (g *graphML) addNode(e *element) error {
	attrs := g.attributes(e)
	gephi := g.nodeKeys["size"] && g.nodeKeys["r"] && g.nodeKeys["g"] && g.nodeKeys["b"]
	for i, a := range attrs {
		switch {
		case gephi && a.key == "x":
			attrs[i].key = drawingX
		case gephi && a.key == "y":
			attrs[i].key = drawingY
		}
	}
	return g.node(e.line, e.attr("id"), attrs)
}

func (g *graphML) addEdge(e *element) error {
	direction := directionOf(e.attr("directed"), edgeTypes[e.parent.attr("edgedefault")])
	l := linkRecord{e.line, e.attr("id"), e.attr("source"), e.attr("target"), direction, g.attributes(e)}
	for i, a := range l.attrs {
		if a.key == "id" && (l.id == "" || l.id == a.value) { // Topology Zoo gives some edges an id as data
			g.strayIDs = g.strayIDs || l.id == ""
			l.id, l.attrs[i].value = a.value, ""
		}
	}
	return g.link(l)
}
