package formats

import "testing"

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
