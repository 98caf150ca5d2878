package formats

import (
	"strings"
	"testing"
)

const twice = `"nodes": ["a", "b"], "links": [["a", "b"], ["b", "a"]]}`

var nodeLinkQuirks = []quirk{
	{name: "edges first, ids of both types", file: `{"edges": [{"source": "1", "target": 2.0}], "nodes": [{"id": 1, "pos": [3, 4]}, {"id": "2", "x": 5, "y": 6}]}`, want: "1@3,4 2@5,6 | 1-2"},
	{name: "multigraph", file: `{"multigraph": true, ` + twice, want: "a b | a-b b-a", says: "parallel"},
	{name: "simple graph", file: `{` + twice, want: "a b | a-b", says: "already linked"},
	{name: "directed multigraph", file: `{"multigraph": true, "directed": true, ` + twice, want: "a b | a-b", says: "already linked"},
	{name: "ends by position", file: `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}`, want: "a{label=a name=a} b{label=b name=b} | b-a"},
	{name: "no list of nodes", file: `{"links": [{"from": "a", "to": "b", "radio": {"band": 5}, "l": [1, 2]}]}`, want: "a b | a-b{l=1, 2 radio.band=5}"},
	{name: "Python", file: `{"nodes": [{"id": "NaN", "x": NaN, "mttr": Infinity}, {"id": [0, 1]}], "links": [{"source": [0, 1], "target": "NaN"}]}`, want: "NaN{mttr=inf} 0, 1 | 0, 1-NaN"},
	{name: "no links", file: `{"nodes": []}`, err: `f:1: the JSON has neither "links" nor "edges"`},
	{name: "both lists", file: `{"links": [], "edges": [[1, 2]]}`, err: "f:1: the JSON has both"},
	{name: "list twice", file: "{\"links\": [],\n\"links\": []}", err: `f:2: the key "links" is there twice`},
	{name: "unknown end", file: "{\"nodes\": [\"a\"], \"links\":\n[\n\n[\"a\", \"b\"]]}", err: `f:4: a link ends at "b"`},
	{name: "syntax", file: "{\"links\": [\n{},\n]}", err: "f:3: the JSON is malformed"},
	{name: "cut short", file: "{\"links\": [\n{", err: "f:2: the JSON is malformed"},
	{name: "not a link", file: `{"links": [3]}`, err: "f:1: this is not a link"},
}

func TestNodeLink(t *testing.T) { checkQuirks(t, "node-link", nodeLinkQuirks) }

func netjson(links string) string {
	return `{"type": "NetworkGraph", "nodes": [{"id": "a", "local_addresses": ["a1", "both"]}, {"id": "b", "local_addresses": ["both"]}], "links": [` + links + `]}`
}

const netjsonNodes = "a{local_addresses=a1, both} b{local_addresses=both} "

var netJSONQuirks = []quirk{
	{name: "local addresses", file: netjson(`{"source": "a1", "target": "b"}, {"source": "b", "target": "a", "cost": 28334}, {"source": "a", "target": "a1"}`),
		want: netjsonNodes + "| a-b{cost=28334}", says: "to itself: 1"},
	{name: "broken links", file: netjson(`{"source": "a", "target": "b", "cost": 4194304}, {"source": "a", "target": "b", "cost": 4096.0}, {"source": "a", "target": "b", "cost": 1, "cost_text": "INFINITE"}`),
		want: netjsonNodes + "|", says: "broken: 3"},
	{name: "unlisted end", file: netjson(`{"source": "a", "target": "c"}`), want: netjsonNodes + "c | a-c", says: "not listed"},
	{name: "locations", file: `{"type": "NetworkCollection", "collection": [{"type": "NetworkGraph", "links": [], "nodes": [{"id": "a", "location": {"lat": 1, "lng": 2}},
		{"id": "b", "properties": {"location": {"lat": "3", "lng": "4"}, "contact": {"name": "Ann"}}}]}]}`, want: "a@2,1 b@4,3 | geographic", says: "contact"},
	{name: "OLSRv2", file: `{"type": "NetworkCollection", "collection": [{"type": "NetworkGraph", "protocol": "olsrv2", "nodes": [{"id": "a6"}], "links": []},
		{"type": "NetworkGraph", "protocol": "olsrv2", "nodes": [{"id": "a"}, {"id": "b"}, {"id": "net", "properties": {"type": "lan"}}],
		"links": [{"source": "a", "target": "b", "cost": 4096}, {"source": "a", "target": "net"}, {"source": "b", "target": "far", "properties": {"type": "attached"}}]}]}`,
		want: "a b | a-b{cost=4096}", says: "no more links: 1 (first at f:1) subnets: 1 (first at f:2) links to subnets: 2"},
	{name: "shared address", file: netjson(`{"source": "both", "target": "b"}`), err: `f:1: a link ends at "both", which is a local address of several`},
}

func TestNetJSON(t *testing.T) { checkQuirks(t, "netjson", netJSONQuirks) }

var meshviewerQuirks = []quirk{
	{name: "map", file: `{"nodes": [
		{"node_id": "a", "is_online": true, "is_gateway": true, "clients": 0, "location": {}, "owner": "ann@example.org"},
		{"node_id": "b", "hostname": "roof", "clients": 4, "gateway": "a", "location": {"latitude": 51, "longitude": 12}},
		{"node_id": "c", "is_online": false}],
		"links": [{"source": "a", "target": "b", "type": "vpn"}, {"source": "a", "target": "b", "type": "vpn"}, {"source": "b", "target": "c"}, {"source": "b", "target": "d"}]}`,
		want: "a*0{clients=0 is_gateway=true is_online=true weight=0}! b@12,51*4{clients=4 gateway=a hostname=roof label=roof weight=4} | a-b{type=vpn} a-b{type=vpn} geographic",
		says: "keeps them): 1 (first at f:4) links to offline nodes: 1 (first at f:5) links to nodes that are not listed: 1"},
}

func TestMeshviewer(t *testing.T) { checkQuirks(t, "meshviewer", meshviewerQuirks) }

var jsonListQuirks = []quirk{
	{name: "objects", file: `[{"from": 1, "to": 2, "status": "active"}, {"Node A": 2, "node_b": {"id": 3}, "id": "L"}]`, want: "1 2 3 | 1-2{status=active} L:2-3"},
	{name: "pairs", file: `[["a", "b"], ["b", "c", {"mttf": "1h 30min"}]]`, want: "a b c | a-b b-c{mttf=90min}"},
	{name: "from both ends", file: `[{"src": "a", "dst": "b", "snr": 1}, {"src": "b", "dst": "a", "snr": 2}]`, want: "a b | a-b{snr=1}", says: "already linked"},
	{name: "nodes in a second file", file: `[{"from": 1, "to": 2}]`, nodes: `[{"id": 1, "coordinates": [-74, 40.5, 27]}, {"name": "2", "lat": 41, "lon": -73}]`,
		want: "1@-74,40.5 2@-73,41 | 1-2 geographic"},
	{name: "nodes in a second array", file: `[[{"id": "a"}, {"id": "b"}, {"id": "c"}], [{"from": "a", "to": "b"}]]`, want: "a b c | a-b"},
	{name: "nodes alone", file: `[{"id": 1}]`, err: "f:1: the file seems to be a list of nodes"},
	{name: "missing end", file: "[{\"from\": 1, \"to\": 2},\n{\"from\": 1, \"to\": null}]", err: "f:2: this link does not name both its ends"},
	{name: "outages", file: `[{"node": "a", "start": "2026-01-01T10:00", "end": "2026-01-01T11:00"}]`, err: seems + "a log"},
}

func TestJSONList(t *testing.T) { checkQuirks(t, "json-list", jsonListQuirks) }

const (
	cableHeader = "side_a_device,side_a_type,side_b_device,side_b_type\n"
	onPort      = `[{"object_type": "dcim.interface", "object": {"device": {"name": "sw"}}}]`
)

var netBoxQuirks = []quirk{
	{name: "import", file: cableHeader + "a,dcim.interface,b,dcim.interface\na,dcim.powerport,pdu,dcim.poweroutlet",
		want: "a b | a-b{side_a_type=dcim.interface side_b_type=dcim.interface}", says: "power and console cables: 1"},
	{name: "export", file: "ID,Termination A,Site A,Site B,Device A,Device B,length,length_unit\n1,e1,s,s,a,b,2,km\n2,e2,s,s,b,a,,",
		want: "a b | 1:a-b{Site A=s Site B=s Termination A=e1 length=2000 length_unit=m} 2:b-a{Site A=s Site B=s Termination A=e2}", says: "parallel"},
	{name: "patch panel", file: cableHeader + "a,,p,frontport", want: "a p | a-p{side_b_type=frontport}", says: "patch panels"},
	{name: "API", file: `{"next": null, "results": [{"id": 7, "status": {"value": "planned", "label": "Planned"}, "a_terminations": ` + onPort +
		`, "b_terminations": [{"object": {"circuit": {"cid": "C1"}}}]}, {"a_terminations": ` + onPort + `, "b_terminations": []}]}`,
		want: "sw C1 | 7:sw-C1{status=planned}", says: "loose end: 1"},
	{name: "one page", file: `{"next": "?offset=50", "results": []}`, err: "f:1: the JSON is one page of several"},
	{name: "one name at two sites", file: "side_a_device,side_a_site,side_b_device\na,north,b\na,south,c", err: `f:3: there are devices named "a" at both`},
	{name: "no devices", file: "ID,Termination A,Termination B\n1,e1,e2", err: "f:1: the file seems to be NetBox's list of cables"},
}

func TestNetBox(t *testing.T) { checkQuirks(t, "netbox", netBoxQuirks) }

func featuresOf(features ...string) string {
	return `{"type": "FeatureCollection", "features": [` + "\n" + strings.Join(features, ",\n") + "]}"
}

func shape(kind, coordinates, properties string) string {
	return `{"type": "Feature", "geometry": {"type": "` + kind + `", "coordinates": ` + coordinates + `}, "properties": {` + properties + `}}`
}

var (
	hill, farm = shape("Point", "[8, 50, 120]", `"id": "h", "name": "Hill"`), shape("Point", "[9, 51]", `"name": "Farm"`)
	unnamed    = shape("LineString", "[[8, 50], [8.5, 50], [9, 51]]", "")
)

const hillAndFarm = "h@8,50{label=Hill name=Hill} Farm@9,51{label=Farm name=Farm} "

var geoJSONQuirks = []quirk{
	{name: "ends at points", file: featuresOf(unnamed, hill, farm, shape("Polygon", "[]", "")), want: hillAndFarm + "| h-Farm geographic", says: "neither a point nor a line: 1"},
	{name: "points in a second file", file: featuresOf(unnamed), nodes: featuresOf(hill, farm), want: hillAndFarm + "| h-Farm geographic"},
	{name: "points in a table", file: featuresOf(unnamed), nodes: "id,lat,lon\na,50,8\nb,51,9", want: "a@8,50 b@9,51 | a-b geographic"},
	{name: "ends by label", file: featuresOf(hill, farm, shape("LineString", "[[0, 0], [1, 1]]", `"from": "Farm", "to": "Hill"`)), want: hillAndFarm + "| Farm-h geographic"},
	{name: "ends as objects", file: featuresOf(shape("LineString", "[[8, 50], [9, 51]]", `"id": "s", "start": {"id": 1, "location": {"coordinates": [7, 49]}}, "end": {"id": 2}`)),
		want: "1@7,49 2@9,51 | s:1-2 geographic"},
	{name: "lines that disagree", file: featuresOf(shape("LineString", "[[8, 50], [9, 51]]", `"from": 1, "to": 2`), shape("LineString", "[[7, 49], [9, 51]]", `"from": 2, "to": 3`)),
		want: "1@8,50 2 3@9,51 | 1-2 2-3 geographic", says: "different places"},
	{name: "lines alone", file: featuresOf(unnamed, shape("MultiLineString", "[[[9, 51], [180, 0]], [[-180, 0], [-170, 0]]]", "")),
		want: "8 50@8,50 9 51@9,51 -170 0@-170,0 | 8 50-9 51 9 51--170 0 geographic"},
	{name: "junction", file: featuresOf(hill, unnamed), want: "h@8,50{label=Hill name=Hill} 9 51@9,51 | h-9 51 geographic", says: "end at no point: 1"},
	{name: "passing through", file: featuresOf(hill, farm, shape("Point", "[8.5, 50]", `"id": "m"`), unnamed), want: hillAndFarm + "m@8.5,50 | h-Farm geographic", says: "passes through"},
	{name: "Web Mercator", file: `{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}, ` + featuresOf(shape("Point", "[10018754.171394622, 0]", `"id": "a"`))[1:],
		want: "a@90,0 | geographic", says: "points alone"},
	{name: "not snapped", file: featuresOf(hill, farm, shape("LineString", "[[8.0001, 50], [9, 51]]", "")), err: `f:4: a line ends at 8.0001 50, beside the point "h"`},
	{name: "misspelt end", file: featuresOf(hill, farm, shape("LineString", "[[0, 0], [1, 1]]", `"from": "h", "to": "Fram"`)), err: `f:4: a line ends at "Fram"`},
	{name: "two points in one place", file: featuresOf(hill, shape("Point", "[8, 50]", `"id": "h2"`), unnamed), err: "f:4: a line ends at 8 50, where there are several points"},
	{name: "malformed", file: featuresOf(shape("LineString", "[8, 50]", "")), err: "f:2: the coordinates of this feature are malformed"},
}

func TestGeoJSONReading(t *testing.T) { checkQuirks(t, "geojson", geoJSONQuirks) }
