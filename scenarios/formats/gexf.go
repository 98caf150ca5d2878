package formats

import "cmp"

// gexf reads the static graphs of GEXF, as Gephi and NetworkX write them.
type gexf struct {
	*builder
	titles   map[[2]string]string // of attributes, by class and id
	defaults map[string][]attr    // by class
	groups   []*element           // nodes that hold others
}

func newGEXF(b *builder) *gexf {
	b.report.Format = "gexf"
	return &gexf{builder: b, titles: map[[2]string]string{}, defaults: map[string][]attr{}}
}

func (g *gexf) visit(e *element) (used bool, err error) {
	if e.parent == nil {
		return true, g.settleGroups(g.groups, g.attributes)
	}
	switch kind := e.parent.name + "/" + e.name; {
	case kind == "attributes/attribute":
		g.declare(e)
	case kind != "nodes/node" && kind != "edges/edge":
		return false, nil
	case e.attr("start")+e.attr("end")+e.attr("startopen")+e.attr("endopen")+e.attr("timestamp")+e.attr("timestamps")+e.attr("intervals") != "" || e.find("spells") != nil:
		err = g.errorf(e.line, "export one instant, or list the contacts as a,b,start,end and "+asContacts, "this %s of a dynamic GEXF graph exists only at times", e.name)
	case e.name == "edge":
		err = g.addEdge(e)
	case e.find("nodes") != nil:
		g.groups = append(g.groups, e)
	default:
		err = g.node(e.line, e.attr("id"), g.attributes(e))
	}
	return true, err
}

func (g *gexf) declare(e *element) {
	class, title := e.parent.attr("class"), cmp.Or(e.attr("title"), e.attr("id"))
	g.titles[[2]string{class, e.attr("id")}] = title
	if value := e.textOf("default"); value != "" {
		g.defaults[class] = append(g.defaults[class], attr{title, value})
	}
}

func (g *gexf) attributes(e *element) []attr {
	attrs := []attr{{"label", e.attr("label")}, {"weight", e.attr("weight")}, {"kind", e.attr("kind")}}
	var stated []attr
	for _, child := range e.children {
		if child.name == "position" {
			attrs = append(attrs, attr{drawingX, child.attr("x")}, attr{drawingY, child.attr("y")})
		}
		for _, value := range child.children {
			if value.name == "attvalue" {
				id := cmp.Or(value.attr("for"), value.attr("id"))
				stated = append(stated, attr{cmp.Or(g.titles[[2]string{e.name, id}], id), value.attr("value")})
			}
		}
	}
	return append(attrs, withDefaults(stated, g.defaults[e.name])...)
}

func (g *gexf) addEdge(e *element) error {
	var usual string
	if graph := e.parent.parent; graph != nil {
		usual = graph.attr("defaultedgetype")
	}
	direction := edgeTypes[cmp.Or(e.attr("type"), usual, "undirected")]
	return g.link(linkRecord{e.line, e.attr("id"), e.attr("source"), e.attr("target"), direction, g.attributes(e)})
}
