package formats

import "testing"

func graphml(keys, direction, body string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">` +
		keys + `<graph edgedefault="` + direction + `">` + "\n" + body + `</graph></graphml>`
}

const ab = `<node id="a"/><node id="b"/>`

var graphMLQuirks = []quirk{
	{name: "keys and defaults", file: graphml(`<key id="d0" for="edge" attr.name="MTTF"><default>5</default></key><key id="k"><default>v</default></key>`,
		"undirected", `<edge source="a" target="b"/><edge source="b" target="c"><data key="d0"> 7 </data><data key="k"/></edge>`+ab+`<node id="c"/>`),
		want: "a{k=v} b{k=v} c{k=v} | a-b{k=v mttf=5} b-c{mttf=7}"},
	{name: "Topology Zoo", file: graphml(`<key id="x" attr.name="Longitude"/><key id="y" attr.name="Latitude"/><key id="i" attr.name="id"/>`, "undirected",
		`<node id="a"><data key="x">4</data><data key="y">52</data></node><node id="b"/><edge source="a" target="b"><data key="i">e0</data></edge><edge source="a" target="b"/>`),
		want: "a@4,52 b | a-b{id=e0} a-b geographic", says: "parallel"},
	{name: "repeated edge ids", file: graphml("", "undirected", ab+`<edge id="0" source="a" target="b"/><edge id="0" source="b" target="a"/>`),
		want: "a b | a-b{id=0} b-a{id=0}", says: "some repeat"},
	{name: "directed", file: graphml("", "directed", ab+`<edge id="e0" source="a" target="b"/><edge id="e1" source="b" target="a"/>`), want: "a b | e0:a-b", says: "already linked"},
	{name: "mixed", file: graphml("", "undirected", ab+`<edge source="a" target="b"/><edge source="a" target="b" directed="true"/><edge source="b" target="a" directed="true"/>`),
		want: "a b | a-b a-b", says: "already linked"},
	{name: "yEd", file: graphml(`<key id="g" yfiles.type="nodegraphics"/>`, "directed",
		`<node id="box"><graph><node id="a"><data key="g"><y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Roof`+"\n"+`A<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node>`),
		want: "a{drawing_x=1 drawing_y=2 label=Roof A} |", says: "groups, which only hold"},
	{name: "Gephi", file: graphml(`<key id="r"/><key id="g"/><key id="b"/><key id="size"/><key id="x"/><key id="y"/>`, "undirected",
		`<node id="a"><data key="x">1</data><data key="y">2</data></node>`), want: "a{drawing_x=1 drawing_y=2} |", says: "not metres"},
	{name: "Latin-1", file: graphml("", "undirected", "<node id=\"K\xf6ln\"/>"), want: "Köln |"},
	{name: "node file by label", file: graphml("", "undirected", `<node id="0"><data key="label">Roof</data><data key="availability">0.9</data></node>`),
		nodes: "id,mttf\nRoof,5", want: "0{label=Roof mttf=5} |"},
	{name: "directions disagree", file: graphml("", "directed", ab+`<edge source="a" target="b"><data key="mttf">1</data></edge>`+"\n"+`<edge source="b" target="a"><data key="mttf">2</data></edge>`),
		err: `f:3: the link from "b" to "a" has mttf 2 here but mttf 1 at line 2`},
	{name: "unknown end", file: graphml("", "undirected", ab+`<edge source="a" target="c"/>`), err: `f:2: a link ends at "c"`},
	{name: "hyperedge", file: graphml("", "undirected", ab+`<hyperedge/>`), err: "f:2: a hyperedge"},
	{name: "two graphs", file: graphml("", "undirected", ab+`</graph><graph>`), err: "f:2: a second graph"},
	{name: "cut short", file: "<graphml><graph>\n" + ab, err: "f:2: the XML is malformed"},
	{name: "other XML", file: "<svg/>", err: "f:1: XML that begins with"},
}

func TestGraphML(t *testing.T) { checkQuirks(t, "graphml", graphMLQuirks) }

const gmlAB = "graph [ node [ id 0 ] node [ id 1 ]\n"

var gmlQuirks = []quirk{
	{name: "creator and brackets", file: "# map\nCreator \"x [y]\"\nVersion 2.2\ngraph\n[\nnode\n[\nid 7 label \"K&#246;ln &amp; R&copy\"]node[id 8]edge[source 7 target 8]]",
		want: "7{label=Köln & R&copy} 8 | 7-8"},
	{name: "repeated edges", file: gmlAB + `edge [ source 0 target 1 id "e0" ] edge [ source 0 target 1 id "e0" ] ]`, want: "0 1 | 0-1{id=e0} 0-1{id=e0}", says: "parallel"},
	{name: "directed, said last", file: gmlAB + `edge [ source 0 target 1 ] edge [ source 1 target 0 ] directed 1 ]`, want: "0 1 | 0-1", says: "already linked"},
	{name: "plane as degrees", file: `graph [ stats [ nodes 1 ] node [ id 0 lon 21.2 lat 476.49 ] ]`, want: "0@21.2,476.49 |", says: "read as x and y"},
	{name: "lists", file: `graph [ node [ id 0 pos 1 pos 2 radio [ band 5 ] ] ]`, want: "0@1,2{radio.band=5} |"},
	{name: "yEd", file: `graph [ node [ id 0 graphics [ x 1 y 2 ] LabelGraphics [ text "A" ] ] node [ id 1 isGroup 1 ] ]`, want: "0{drawing_x=1 drawing_y=2 label=A} |", says: "groups"},
	{name: "cut short", file: gmlAB + "edge [ source 0", err: "f:2: this list is never closed"},
	{name: "no value", file: gmlAB + "edge [ source 0 target ] ]", err: `f:2: the key "target" has no value`},
	{name: "two sources", file: gmlAB + "edge [ source 0 source 1 target 1 ] ]", err: "f:2: this edge has more than one source"},
}

func TestGML(t *testing.T) { checkQuirks(t, "gml", gmlQuirks) }

var dotQuirks = []quirk{
	{name: "chains and ports", file: "// map\ngraph G { a:eth0 -- b:p:n -- \"c\" [k=v] } // end", want: "a b c | a-b{k=v} b-c{k=v}"},
	{name: "subgraphs", file: "graph { z; a -- {b c b}; subgraph s {d} subgraph s {e} -- a }", want: "z a b c d e | a-b a-c d-a e-a"},
	{name: "defaults", file: `graph { a; node [k=1, label="\N"]; { edge [mttf="5h"]; a -- b } b -- c; c [k=2] }`, want: "a b{k=1} c{k=2} | a-b{mttf=5h} b-c"},
	{name: "repeated edges", file: "graph { a -- b [id=x]; b -- a }", want: "a b | x:a-b b-a", says: "parallel"},
	{name: "strict", file: "STRICT graph { a -- b; b -- a }", want: "a b | a-b", says: "already linked"},
	{name: "strings", file: "graph { /** c **/ \"a\" +\n \"b\" -- \"q\\\"\\\nr\" -- <x<b>#</b>> }", want: `ab q"r x<b>#</b> | ab-q"r q"r-x<b>#</b>`},
	{name: "layout", file: `graph { a [pos="1,2!"] }`, want: "a{drawing_x=1 drawing_y=2} |", says: "not metres"},
	{name: "olsrd", file: "digraph topology\n{\na -> b[label=\"1.0\"];\nb -> a[label=\"2.0\"];\nb -> c[label=\"INFINITE\"];\na -> \"10.0.0.0/29\"[label=\"HNA\"];\n\"10.0.0.0/29\"[shape=diamond];\n}",
		want: "a b c | a-b{label=1.0}", says: "broken: 1 (first at f:5)"},
	{name: "line of a value", file: "graph {\n/* a -- b\n*/ a -- c\na -- b [availability=2]\n}", err: "f:4: availability 2"},
	{name: "syntax", file: "graph {\na -- ;\n}", err: "f:2: the DOT is malformed"},
	{name: "two graphs", file: "graph {a} graph {b}", err: "f:1: a second graph"},
	{name: "lists of nodes", file: "graph { a, b [mttf=5]; a -- b, c }", want: "a{mttf=5} b{mttf=5} c | a-b a-c"},
	{name: "backslashes in names", file: `graph { "a\\b" -- "a\b" -- "a\nb" }`, want: `a\\b a\b a\nb | a\\b-a\b a\b-a\nb`},
	{name: "keys", file: "graph { edge [key=z]; a -- b [key=x m=1]; b -- a [key=x n=2]; a -- c; a -- c }", want: "a b c | a-b{key=x m=1 n=2} a-c a-c", says: "amend an edge"},
	{name: "strict amends", file: "strict graph { edge [d=1]; a -- b [mttf=1]; edge [d=2]; b -- a [mttf=2]; a -- b [key=y mttf=3] }", want: "a b | a-b{d=1 mttf=2}", says: "further edges"},
	{name: "reopened subgraph", file: "graph { subgraph s { edge [p=1] } edge [p=2, q=3]; subgraph s { a -- b } subgraph t { subgraph s { c -- d } } }",
		want: "a b c d | a-b{p=1 q=3} c-d{p=2 q=3}"},
	{name: "attributes after a subgraph", file: "graph g /* c */ { x = y; {a} [k=1]; <b> + \"c\" [k=1][m=2; n=3,] }", want: "a bc{k=1 m=2 n=3} |"},
	{name: "address without quotes", file: "graph {\n10.0.0.1 -- b }", err: `f:2: the DOT is malformed: "10.0.0.1" is neither a number nor a name; put it in quotes`},
	{name: "arrow in a graph", file: "graph { a -> b }", err: "f:1: the DOT is malformed: an undirected graph has ->"},
	{name: "open string", file: "graph {\na -- \"b\n}", err: "f:2: the DOT is malformed: this string is never closed"},
}

func TestDOT(t *testing.T) { checkQuirks(t, "dot", dotQuirks) }

const (
	sndlibNodes = "?SNDlib native format; type: network; version: 1.0\n# NODES (\nMETA (\n unit = MBITPERSEC\n)\nNODES (\n A ( 6.0 50.5 )\n B\n)\n"
	sndlibWant  = "A@6,50.5 B | L1:A-B*10{capacity=10 module_capacity=40, 80 module_cost=3, 5 routing_cost=2} L2:A-B A>B=34 geographic"
)

var sndlibQuirks = []quirk{
	{name: "native", file: sndlibNodes + "LINKS (\n L1 ( A B ) 10.00 0.00 2.00 0.00 ( 40.00 3 80 5 )\n L2 ( A B ) 0 0 0 0 ( )\n)\nDEMANDS (\n D ( A B ) 1 34.00 UNLIMITED\n)\nADMISSIBLE_PATHS ( \n D (\n P ( L1 )\n )\n)",
		want: sndlibWant, says: "not modelled"},
	{name: "XML", file: `<network><networkStructure><nodes coordinatesType="geographical"><node id="A"><coordinates><x>6</x><y>50.5</y></coordinates></node><node id="B"/></nodes>
		<links><link id="L1"><source>A</source><target>B</target><routingCost>2.0</routingCost><preInstalledModule><capacity>10.0</capacity><cost>0.0</cost></preInstalledModule>
		<additionalModules><addModule><capacity>40.0</capacity><cost>3</cost></addModule><addModule><capacity>80</capacity><cost>5</cost></addModule></additionalModules></link>
		<link id="L2"><source>A</source><target>B</target></link></links></networkStructure>
		<demands><demand id="D"><source>A</source><target>B</target><demandValue> 34.0 </demandValue></demand></demands></network>`, want: sndlibWant, says: "parallel"},
	{name: "pixels", file: `<network><nodes coordinatesType="pixel"><node id="A"><x>6</x><y>5</y></node></nodes></network>`, want: "A@6,5 |", says: "pixel"},
	{name: "cut short", file: sndlibNodes + "LINKS (\n L1 ( A B )\n", err: `f:10: the section "LINKS" is never closed`},
	{name: "short link", file: sndlibNodes + "LINKS (\n L1 ( A B ) 1\n)", err: "f:11: this is not a link"},
	{name: "unknown node", file: sndlibNodes + "DEMANDS (\n D ( A C ) 1 2 UNLIMITED\n)", err: `f:11: a demand names the unknown node "C"`},
}

func TestSNDlib(t *testing.T) { checkQuirks(t, "", sndlibQuirks) }

func gexfOf(direction, attributes, nodes, edges string) string {
	return `<gexf xmlns:viz="v"><graph ` + direction + `>` + attributes + "<nodes>" + nodes + "</nodes>\n<edges>" + edges + "</edges></graph></gexf>"
}

var gexfQuirks = []quirk{
	{name: "attributes and defaults", file: gexfOf("", `<attributes class="node"><attribute id="0" title="weight"/></attributes>
		<attributes class="edge"><attribute id="0" title="MTTF"><default>5</default></attribute></attributes>`,
		`<node id="a" label="Hill"><attvalues><attvalue for="0" value="3"/></attvalues></node><node id="b"/>`,
		`<edge id="e" source="a" target="b"/><edge source="b" target="a"><attvalues><attvalue for="0" value="7"/></attvalues></edge>`),
		want: "a*3{label=Hill weight=3} b | e:a-b{mttf=5} b-a{mttf=7}", says: "parallel"},
	{name: "directed", file: gexfOf(`defaultedgetype="directed"`, "", ab, `<edge source="a" target="b"/><edge source="b" target="a"/>`), want: "a b | a-b", says: "already linked"},
	{name: "drawing and group", file: gexfOf("", "", `<node id="box"><nodes><node id="a"><viz:position x="1" y="2"/></node></nodes></node>`, ""),
		want: "a{drawing_x=1 drawing_y=2} |", says: "groups"},
	{name: "dynamic", file: gexfOf(`mode="dynamic"`, "", ab, `<edge source="a" target="b" start="1"/>`), err: "f:2: this edge of a dynamic GEXF graph"},
	{name: "unknown end", file: gexfOf("", "", ab, `<edge source="a" target="c"/>`), err: `f:2: a link ends at "c"`},
}

func TestGEXF(t *testing.T) { checkQuirks(t, "gexf", gexfQuirks) }

var dimacsQuirks = []quirk{
	{name: "edges from both ends", file: "c a path\nc\np edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2", want: "1 2 3 4 | 1-2 2-3", says: "already linked"},
	{name: "flow", file: "p max 2 1\nn 1 s\nn 2 t\na 1 2 7", want: "1{role=s} 2{role=t} | 1-2*7{capacity=7}"},
	{name: "PACE", file: "p tw 2 1\n1 2", want: "1 2 | 1-2"},
	{name: "cut short", file: "p edge 3 3\ne 1 2", err: "f:1: the file announces 3 links and has 1"},
	{name: "unknown node", file: "p edge 2 1\ne 0 2", err: `f:2: "0" is not a node from 1 to 2`},
	{name: "size out of proportion", file: "p edge 3000000 0", err: "f:1: the file expands beyond"},
}

func TestDIMACS(t *testing.T) { checkQuirks(t, "dimacs", dimacsQuirks) }

const coordinate = "%%MatrixMarket matrix coordinate "

var matrixMarketQuirks = []quirk{
	{name: "symmetric", file: coordinate + "pattern symmetric\n% c\n3 3 1\n2 1", want: "1 2 3 | 2-1"},
	{name: "general", file: coordinate + "real general\n3 3 3\n1 2 .5\n2 1 .5\n1 3 0.0", want: "1 2 3 | 1-2{value=.5}", says: "entries of zero: 1"},
	{name: "not square", file: coordinate + "real general\n2 3 0", err: "f:2: this Matrix Market matrix is not square"},
	{name: "dense", file: "%%MatrixMarket matrix array real general\n1 1\n0", err: "f:1: this Matrix Market file is dense"},
	{name: "cut short", file: coordinate + "pattern symmetric\n3 3 2\n2 1", err: "f:2: the file announces 2 links and has 1"},
}

func TestMatrixMarket(t *testing.T) { checkQuirks(t, "matrix-market", matrixMarketQuirks) }
