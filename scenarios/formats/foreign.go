package formats

import (
	"regexp"

	"dessim.example/dessim.git/internal/text"
)

// A foreign file is one that is known by name, and is not read as a network.
type foreign struct{ name, remedy string }

func (b *builder) refuseForeign(line int, f foreign) error {
	return b.errorf(line, f.remedy, "the file seems to be %s", f.name)
}

const (
	asGraphML  = "export it as GraphML, or list its links under the header source,target"
	orAsLinks  = "; if it is a list of links, add the header source,target"
	asContacts = `name it as mobility.file, with mobility.model = "contacts"`
)

var nodeList = foreign{"a list of nodes, not of links", "give it as node_file or --node-file, beside the links" + orAsLinks}

var traces = map[text.TraceKind]foreign{
	text.Movement:    {"a movement trace, not a network", `name it as mobility.file, with mobility.model = "trace"` + orAsLinks},
	text.ONEContacts: {"a trace of contacts, as the ONE writes it, not a network", asContacts},
	text.ONEMessages: {"the ONE's list of messages, not a network", "state traffic under [traffic], and name the ONE's contacts as mobility.file"},
	text.ONEMovement: {"the ONE's movement file, not a network", "export the movement for ns-2 or BonnMotion, and name that as mobility.file"},
}

// foreignTexts would otherwise pass for tables without a header.
var foreignTexts = []struct {
	start *regexp.Regexp
	foreign
}{
	{regexp.MustCompile(`(?i)^(?:\s|%.*\n)*\*(?:vertices|network)\b`),
		foreign{"a Pajek network, which is not read", "save it as GraphML or GEXF in Gephi, or with NetworkX's read_pajek and write_graphml"}},
	{regexp.MustCompile(`(?i)^dl[\s,]+(?:n|nr|nm|format)\s*=`), foreign{"UCINET's DL, which is not read", asGraphML}},
	{regexp.MustCompile(`^(?:\s|#.*\n)*LEDA\.GRAPH`), foreign{"a LEDA graph, which is not read", asGraphML}},
	{regexp.MustCompile(`^\(tlp\b`), foreign{"a Tulip graph, which is not read", asGraphML}},
	{regexp.MustCompile(`(?i)^nodedef>`), foreign{"GUESS's GDF, which is not read", asGraphML}},
	{regexp.MustCompile(`^Topology: \(`), foreign{"a BRITE topology, which is not read", asGraphML}},
	{regexp.MustCompile(`(?i)^33D32945`), foreign{"a SteinLib instance, which is not read", asGraphML}},
	{regexp.MustCompile(`^NAME\s*:.*\n(?:.*\n){0,9}DIMENSION\s*:`), foreign{"a TSPLIB instance, which is not read", asGraphML}},
	{regexp.MustCompile(`^\d+(?: \D.*)?\n(?:\d.*\n)*# *\n\d+ \d`), foreign{"in the Trivial Graph Format, which is not read", asGraphML}},
	{regexp.MustCompile(`^(?:MULTI)?(?:LINESTRING|POINT) ?\(`), foreign{"a map in well-known text, as the ONE uses, not a network", "export it as GeoJSON if its lines are links"}},
	{regexp.MustCompile(`^Table: (?:Links|Topology|Neighbors)\s`), foreign{"olsrd's txtinfo, which is not read", "use the output of its netjson or dot_draw plugin"}},
}

// foreignXML is by the root element.
var foreignXML = map[string]foreign{
	"cnml":       {"CNML, as guifi.net writes it, which is not read", "convert it to NetJSON with netdiff's CnmlParser"},
	"kml":        {"KML, which is not read", "export it as GeoJSON"},
	"osm":        {"an OpenStreetMap extract, which is not read", "export its lines as GeoJSON"},
	"fcd-export": {"SUMO's floating car data, not a network", "convert it with traceExporter.py --ns2mobility-output, and name that as mobility.file"},
	"html":       {"a web page, not a network", "download the raw file, and not the page that shows it"},
	"Workbook":   {"a spreadsheet in XML", "save the sheet as CSV"},
}
