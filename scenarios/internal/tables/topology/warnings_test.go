package topology_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

// In the map, the shop has a tunnel that is not drawn, and the shed goes through the shop.
const meshMap = `{"nodes": [{"node_id": "g", "is_gateway": true, "clients": 0},
{"node_id": "hill", "clients": 1, "gateway": "g", "gateway_nexthop": "g"},
{"node_id": "b7", "hostname": "barn", "clients": 1, "is_online": false},
{"node_id": "shed", "clients": 2, "gateway": "g", "gateway_nexthop": "shop"},
{"node_id": "shop", "clients": 5, "gateway": "g"}],
"links": [["g", "hill"], ["hill", "b7"], ["shop", "shed"]]}`

var doubtful = []string{
	"map.json", meshMap,
	"planned.csv", "from,to,Status,capacity\na,b,Planned,1\na,b,active,2\nb,c,active,3\nc,d,out_of_service,4\n",
	"states.csv", "id,state,users\na,Downing,1\n",
	"sites.csv", "id,x,y\na,10.0012,50.0034\nb,10.0012,50.0934\n",
	"island.csv", "id,lat,lon\na,50,10\nb,50.01,10\nc,0,0\n",
	"line.csv", "from,to\na,b\nb,c\n",
	"laws.csv", "from,to,availability\na,b,0.5\nb,c,\n",
	"years.csv", "from,to,mttf,mttr\na,b,2,8\n",
	"headed.csv", "from,to,mttf (y),mttr (h)\na,b,2,8\n",
	"mtbf.csv", "from,to,MTBF\na,b,1000\n",
	"users.csv", "id,Users,is_gateway\na,0,yes\nb,40,\nc,2,\n",
	"arcs.dot", "digraph { a -> b -> a; b -> c }",
	"ends.csv", "from,to,snr\na,b,1\nb,a,2\n",
}

const (
	linkLaw   = "\nfailure.links.availability = 0.9\n"
	served    = "measures = ['served_share']" + linkLaw
	up        = "measures = ['availability']" + linkLaw
	shadowing = "measures = ['availability']\nradio = { model = 'shadowing', range = 5000, psi = 1.3333333333333333 }\n"
	timed     = "network.links = [['a', 'b']]\nfailure.links = { mttf = 9, mttr = 1 }\n"
	worn      = "network.links = [['a', 'b']]\nfailure.links = { lifetime = { dist = 'weibull', shape = 2, mean = 9 }, mttr = 1, age = 3 }\n"
)

func solve(t *testing.T, source string, overrides ...string) *result.Document {
	t.Helper()
	return scenariotest.RunFile(t, scenariotest.Write(t, source, doubtful...), append(overrides, "run.method=analytic")...)
}

// Each case gives one warning, and each of its remedies leaves none.
func TestWarningsAndTheirRemedies(t *testing.T) {
	for _, c := range []struct {
		code, source, says string
		// remedies gives the first row's value for overrides that are separated by semicolons.
		remedies map[string]float64
	}{
		{"one-way", up + "network.file = 'arcs.dot'", "link b-c", map[string]float64{
			"network.directed=false": 0.81, "network.directed=true;network.terminals=['a', 'c']": 0.81}},
		{"both-directions", up + "network.file = 'ends.csv'", "link a-b", map[string]float64{"network.parallel=merge": 0.9, "network.parallel=keep": 0.99}},
		{"new-node", up + "network = { file = 'line.csv', links = [['c', 'B']] }", `Did you mean "b"?`, map[string]float64{
			"network.nodes=[{id='B', new=true}]": 0.729, "plan={objective='availability', candidates=['B']}": 0.81}},
		{"new-node", "accept = ['cut-off']\n" + served + "network = { file = 'map.json', nodes = [{ id = 'barn', weight = 1 }] }", "offline",
			map[string]float64{"network.offline=keep": 0.855}},
		{"new-node", up + "network = { nodes = [{ id = 'Mill', availability = 0.5 }], links = [['hall', 'mill']], terminals = ['hall', 'mill'] }", `"Mill" has no link`,
			map[string]float64{"network.nodes=[{id='mill', availability=0.5}]": 0.45}},
		{"new-node", up + "network.links = [['a', 'hub'], ['Hub', 'b'], ['a', 'b']]", `"hub" and "Hub"`, map[string]float64{"network.nodes=['hub', 'Hub']": 0.729}},
		{"status", up + "network = { file = 'planned.csv', node_file = 'states.csv', terminals = ['a', 'c'] }", `links = { Status = ["Planned", "out_of_service"] }`, map[string]float64{
			"network.exclude={links={status=['planned', 'out_of_service']}}":                   0.81,
			"network.exclude={links=['a-b'], nodes=['d']}":                                     0.81,
			"plan={objective='availability', candidate_links=['a-b'], candidates=['d']}":       0.81,
			"failure.rules=[{links={status=['planned', 'out_of_service']}, availability=0.5}]": 0.855}},
		{"degrees", shadowing + "network = { node_file = 'sites.csv', links = [['a', 'b']] }", "node a", map[string]float64{
			"network.coordinates=degrees": 0.0119049, "network.coordinates=metres": 1}},
		{"no-fix", up + "network = { file = 'line.csv', node_file = 'island.csv' }", "node c", map[string]float64{"network.nodes=[{id='c', lat=50, lon=10.01}]": 0.81}},
		{"no-fix", shadowing + "network = { file = 'line.csv', node_file = 'island.csv', terminals = ['b', 'c'] }", "do not fade", nil},
		{"cut-off", served + "network.file = 'map.json'", "7 of the total weight of 8 (87.5%)", map[string]float64{
			"network.implied_uplinks=true;network.directed=true;network.links=[['hill', 'g']]": (6*0.9 + 2*0.81) / 8,
			"network.implied_uplinks=true": (6*0.9 + 2*0.81) / 8, "network.exclude={nodes=['shop', 'shed']}": 0.9}},
		{"cut-off", up + "network.links = [['a', 'b'], ['b', 'c'], ['x', 'y']]", "2 nodes (x, y)", map[string]float64{"network.terminals=['a', 'b']": 0.9}},
		{"default-gateways", up + "network = { file = 'line.csv', node_file = 'users.csv', terminals = ['b', 'c'] }", "node a", map[string]float64{
			"network.gateways=[]": 0.9, "network.gateways=['a']": 0.81}},
		{"default-gateways", up + "network = { file = 'line.csv', terminals = ['c'] }", "node c", map[string]float64{"network.gateways=['a']": 0.81}},
		{"ignored-column", served + "network = { file = 'line.csv', node_file = 'users.csv' }", `"Users"`, map[string]float64{"measures=['availability']": 0.81}},
		{"ignored-column", up + "network.file = 'mtbf.csv'", "Name it mttf", map[string]float64{"failure.rules=[{links={mtbf=1000}, availability=0.5}]": 0.5}},
		{"no-law", "measures = ['availability']\nnetwork.file = 'laws.csv'", "link b-c", map[string]float64{"failure.links.availability=1": 0.5}},
		{"units", "measures = ['availability']\nnetwork.file = 'years.csv'", "link a-b", map[string]float64{"network.file=headed.csv": 17520.0 / 17528}},
		{"unused", "measures = ['point_availability']\nrun = { times = [1], warmup = 9 }\n" + timed, "run.warmup", map[string]float64{"measures=['availability']": 0.9}},
		{"unused", "measures = ['availability']\n" + worn, "long run forgets", map[string]float64{"measures=['availability', 'mtff']": 0.9}},
		{"unused", "measures = ['mtff']\n" + strings.Replace(timed, "mttr", "age = 3, mttr", 1), "does not wear", map[string]float64{"failure.links.age=": 9}},
		{"unused", "measures = ['availability']\nsla.window = 9\n" + timed, "[sla]", map[string]float64{"measures=;sla.max_downtime=1": 0.9}},
		{"unused", "parameters = { a = 0.5, b = '=a' }\n" + timed, "parameter b", map[string]float64{
			"failure.links={availability='=b'}": 0.5, "sweep={'failure.links.mttr'=[1, '=b']}": 0.9}},
		{"unused", "failure.crews = 1\n" + up + "network.file = 'line.csv'", "failure.crews", map[string]float64{"failure.links={mttf=9, mttr=1};failure.crews=2": 0.81}},
		{"unused", up + "network.file = 'headed.csv'", "failure.links", map[string]float64{"network.links=[['a', 'b']]": 1 - 0.1*8/17528}},
		{"unused", "network.links = [{ from = 'a', to = 'b', availability = 0.9 }]\nfailure.rules = [{ links = ['a-b'], availability = 0.5 }]", "link a-b",
			map[string]float64{"failure.rules=": 0.9}},
		{"unused", "network.file = 'line.csv'\n" + up + "failure.rules = [{ links = ['a-b'], availability = 0.1 }, { links = ['a-b'], availability = 0.5 }]", "failure.rules.1",
			map[string]float64{"failure.rules.1.links=['b-c'];failure.links=": 0.05}},
		{"unused", served + "network = { links = [['g', 'a']], gateways = ['g'], terminals = ['a'] }", "network.terminals", map[string]float64{"network.terminals=": 0.95}},
		{"unused", "measures = ['connected']\nnetwork.grid = [1, 2]\nradio = { model = 'disk', range = 2 }" + linkLaw, "[failure]", map[string]float64{"measures=['availability']": 0.9}},
		{"unused", "measures = ['reliability']\nrun.times = [1]\npublished = [{ measure = 'reliability', at = 2, value = 0.8 }]\n" + timed, "no row at 2",
			map[string]float64{"run.times=[2]": math.Exp(-2.0 / 9)}},
	} {
		t.Run(c.code, func(t *testing.T) {
			warnings := solve(t, c.source).Warnings
			if len(warnings) != 1 || warnings[0].Code != c.code || !strings.Contains(warnings[0].Text, c.says) {
				t.Errorf("warnings %q, want one that says %q", warnings, c.says)
			}
			if left := solve(t, c.source, fmt.Sprintf("accept=['cut-off', %q]", c.code)).Warnings; len(left) > 0 {
				t.Errorf("accepted, and yet: %q", left)
			}
			for remedy, want := range c.remedies {
				doc := solve(t, c.source, strings.Split(remedy, ";")...)
				if got := float64(doc.Results[0].Analytic.Value); len(doc.Warnings) > 0 || math.Abs(got/want-1) > 1e-5 {
					t.Errorf("with %s: %g, want %g; warnings %q", remedy, got, want, doc.Warnings)
				}
			}
		})
	}
}

func TestNoFixNeitherFadesNorLinks(t *testing.T) {
	for network, want := range map[string]result.Number{"file = 'line.csv'": 1, "links = []": 0} {
		doc := solve(t, shadowing+"[network]\nnode_file = 'island.csv'\nterminals = ['b', 'c']\n"+network)
		if got := doc.Results[0].Analytic.Value; got != want {
			t.Errorf("%s: availability %g, want %g", network, got, want)
		}
	}
}

func TestWhatLooksLikeDegrees(t *testing.T) {
	for _, c := range []struct {
		name      string
		positions [][2]float64
		reach     float64
		want      bool
	}{
		{"a town", [][2]float64{{8.412, 49.013}, {8.427, 49.002}}, 2, true},
		{"a town, and a node with no fix", [][2]float64{{8.412, 49.013}, {8.427, 49.002}, {0, 0}}, 900, true},
		{"a continent", [][2]float64{{-122.33, 47.61}, {-74.01, 40.71}, {-95.36, 29.76}}, 5e5, true},
		{"the world", [][2]float64{{-122.3, 47.6}, {151.2, -33.9}}, 5e6, true},
		{"a field", [][2]float64{{3.172, 7.718}, {88.913, 61.204}, {40.117, 2.938}}, 250, false},
		{"a ring round the origin", [][2]float64{{40, 0}, {-20, 34.641}, {-20, -34.641}}, 80, false},
		{"a unit square", [][2]float64{{0.713, 0.822}, {0.901, 0.645}}, 0.3, false},
		{"whole metres", [][2]float64{{100, 50}, {110, 50}}, 5000, false},
		{"typed metres", [][2]float64{{60.5, 40.2}, {62.25, 41.7}}, 10, false},
		{"off the globe", [][2]float64{{8.412, 149.013}, {8.427, 149.002}}, 900, false},
	} {
		source := fmt.Sprintf("radio = { model = 'disk', range = %g }\n", c.reach)
		for i, at := range c.positions {
			source += fmt.Sprintf("[[network.nodes]]\nid = %d\nx = %g\ny = %g\n", i, at[0], at[1])
		}
		s, err := open(t, source)
		if err != nil {
			t.Fatal(err)
		}
		if got := slices.ContainsFunc(s.Inspect().Warnings, func(w result.Warning) bool { return w.Code == "degrees" }); got != c.want {
			t.Errorf("%s: warned %t", c.name, got)
		}
	}
}

func TestExclusionKeepsTheRestInPlace(t *testing.T) {
	const source = links + "node_file = 'nodes.csv'\nnodes = [{ id = 'c', availability = 0.5 }]\nlinks = [['c', 'b'], { from = 'b', to = 'c', availability = 0.8 }]\n"
	for exclude, want := range map[string]string{
		"nodes = ['a']":              "b=0.99 c=0.5 b-c b-c#2 b-c#3=0.8 [0 1] []",
		"links = ['b-c#2', 'a-b']":   "a b=0.99 c=0.5 b-c c-a b-c#3=0.8 [1 2] [0]",
		"links = { type = 'fibre' }": "a b=0.99 c=0.5 a-b=240h/2.5h c-a b-c#2 b-c#3=0.8 [1 2] [0]",
	} {
		s, err := open(t, source+"exclude = { "+exclude+" }")
		if err != nil {
			t.Fatal(err)
		}
		if got := summary(s); got != want {
			t.Errorf("%s:\n got %s\nwant %s", exclude, got, want)
		}
	}
	if _, err := open(t, "[network]\nfile = 'half.csv'\nexclude.nodes = ['a']"); err == nil || !strings.Contains(err.Error(), "half.csv:3:") {
		t.Errorf("a mistake has lost its line: %v", err)
	}
}

func TestInlineGatewayTag(t *testing.T) {
	for nodes, want := range map[string]string{
		"{ id = 'c', tags = { is_gateway = true } }":                                         "[1] [0 2]",
		"{ id = 'c', tags = { is_gateway = 'yes' } }, { id = 'a', tags.is_gateway = false }": "[0 1] [2]",
	} {
		s, err := open(t, both+"nodes = ["+nodes+"]")
		if err != nil {
			t.Fatal(err)
		}
		if got := summary(s); !strings.HasSuffix(got, want) {
			t.Errorf("%s: %s, want the terminals and gateways %s", nodes, got, want)
		}
	}
}

func TestSettlingKeysAreChecked(t *testing.T) {
	for source, words := range map[string]string{
		"file = 'line.csv'\nimplied_uplinks = true":                      "meshviewer",
		"file = 'line.csv'\nnodes = [{ id = 'a', new = true }]":          "the file has",
		"file = 'line.csv'\nexclude.nodes = ['a']\nterminals = ['a']":    "network.exclude leaves it out",
		"file = 'map.json'\nterminals = ['barn']":                        `offline = "keep"`,
		"nodes = [{ id = 'a', x = 9, y = 99 }]\ncoordinates = 'degrees'": "network.nodes.1.y",
		"grid = [2, 2]\ncoordinates = 'degrees'":                         "one metre apart",
	} {
		_, err := scenariotest.Try(t, scenariotest.Write(t, "[network]\n"+source, doubtful...))
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s\nerror %v lacks %q", source, err, words)
		}
	}
}
