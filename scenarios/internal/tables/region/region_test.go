package region_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const sixNodes = `
[network]
nodes = [
  { id = 0, x = 0, y = 300 }, { id = 1, x = 350, y = 0 }, { id = 2, x = 420, y = 600 },
  { id = 3, x = 640, y = 260 }, { id = 4, x = 1000, y = 80 }, { id = 5, x = 930, y = 540 },
]
links = [[0, 1], [0, 2], [1, 3], [2, 3], [1, 4], [3, 4], [2, 5], [3, 5], [4, 5]]
[region]
radii = [100, 500]
fractiles = [0.05, 0.25, 1]
[demands]
capacity = 3
list = [[0, 4, 4], [1, 5, 3], [0, 5, 3], [2, 4, 4], [5, 0, 2], [1, 2, 2], [3, 4, 2]]
[run]
precision = 0.03
`

// square has quarter discs at its corners that do not meet.
const square = `
[network]
nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 10, y = 0 }, { id = "c", x = 10, y = 10 }, { id = "d", x = 0, y = 10 }]
links = [["a", "b"], ["b", "c"], ["c", "d"], ["d", "a"]]
[region]
law = "disc"
radius = 4
[run]
precision = 0.03
`

// cornerHit is the chance that a strike on the square hits a given node.
const cornerHit = math.Pi * 0.4 * 0.4 / 4

func measures(names ...string) string { return `measures=["` + strings.Join(names, `","`) + `"]` }

func exactly(t *testing.T, r result.Row, want, tolerance float64) {
	t.Helper()
	if a := r.Analytic; a == nil || a.Kind != result.Exact || !(math.Abs(float64(a.Value)-want) <= tolerance) {
		t.Errorf("%s %s: analytic %+v (%s), want exactly %v", r.Measure, r.Of, a, r.Note, want)
	}
}

// The values are from a separate program.
func TestSixNodes(t *testing.T) {
	for _, c := range []struct{ capacity, mean, small, large, three, worst float64 }{
		{100, 85.8014, 97.8919, 62.3704, 0.733400, 50},
		{4, 79.0427, 96.7745, 49.6395, 0.597539, 30},
		{3, 82.6967, 97.3814, 56.8840, 0.653789, 35},
	} {
		doc := scenariotest.Run(t, sixNodes, fmt.Sprint("demands.capacity=", c.capacity), "region.fractiles=[0.05, 1]")
		exactly(t, scenariotest.Row(t, doc, "flow_delivered"), c.mean, 2e-4)
		exactly(t, scenariotest.Row(t, doc, "epfd", 100.0), c.small, 2e-4)
		exactly(t, scenariotest.Row(t, doc, "epfd", 500.0), c.large, 2e-4)
		exactly(t, scenariotest.Row(t, doc, "rfs", 75.0), c.three, 2e-6)
		exactly(t, scenariotest.Row(t, doc, "pfrs", 0.05), c.worst, 0)
		exactly(t, scenariotest.Row(t, doc, "pfrs", 1.0), 100, 0)
		scenariotest.AllAgree(t, doc)
	}
}

func TestSimulationAgreesWithQuadrature(t *testing.T) {
	geographic := func(west float64) string {
		var nodes []string
		for id, at := range [][2]float64{{0, 50}, {7, 40}, {9, 70}, {13, 52}, {20, 44}, {19, 66}} {
			nodes = append(nodes, fmt.Sprintf("{id=%d, lon=%v, lat=%v}", id, math.Remainder(west+at[0], 360), at[1]))
		}
		return "network.nodes=[" + strings.Join(nodes, ",") + "]"
	}
	for name, overrides := range map[string][]string{
		"disc":           {"region.law=disc", "region.radius=[100, 400]"},
		"equal rings":    {"region.law=rings", "region.radius=450"},
		"stated rings":   {"region.law=rings", "region.rings=[[0.3, 0.2], [1, 0.7]]", "region.radius=450"},
		"on the globe":   {geographic(5), "region.radii=[900000]"},
		"on the 180th":   {geographic(170), "region.radius=1e6", "region.radii=[900000]"},
		"on a line":      {"network.nodes=[{id=0,x=0,y=5},{id=1,x=90,y=5},{id=2,x=400,y=5},{id=3,x=400,y=5},{id=4,x=700,y=5},{id=5,x=990,y=5}]"},
		"bare failures":  {"failure.links.availability=0.9", "failure.nodes.availability=0.97"},
		"timed failures": {"failure.nodes={mttf=20, mttr=1}", "failure.groups=[{nodes=[1], links=[[4, 5]], mttf=10, mttr=2, holdup=1}]"},
		"rare strikes":   {"region.rate=0.001", "region.mttr=2", "failure.links={mttf=5000, mttr=1}"},
		"many strikes":   {"region.rate=2", "region.mttr=1.5", "failure.nodes.availability=0.95"},
		"a candidate":    {"plan={objective='flow_delivered', candidate_links=[[1, 4]]}"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := scenariotest.Run(t, sixNodes, append(overrides, measures("flow_delivered", "rfs", "epfd", "hit_probability"))...)
			for _, r := range doc.Results {
				if r.Verdict == "" || r.Status != result.Complete {
					t.Fatalf("%s has no verdict, or is %s: %s", r.Measure, r.Status, r.Note)
				}
			}
			scenariotest.AllAgree(t, doc)
		})
	}
}

func TestCrossingTheAntimeridianChangesNothing(t *testing.T) {
	hit := func(west, east float64) float64 {
		source := fmt.Sprintf("region = {}\nnetwork.nodes = [{id=1, lon=%v, lat=-17}, {id=2, lon=%v, lat=-16}]", west, east)
		return float64(scenariotest.Row(t, scenariotest.Run(t, source, "run.method=analytic"), "hit_probability").Analytic.Value)
	}
	if across, away := hit(179, -179), hit(9, 11); math.Abs(across/away-1) > 1e-5 {
		t.Errorf("hit with chance %g across the antimeridian, and %g away from it", across, away)
	}
}

func TestBandsAverageToTheWhole(t *testing.T) {
	doc := scenariotest.Run(t, sixNodes, measures("rfs", "rfs_by_radius"))
	scenariotest.AllAgree(t, doc)
	mean := 0.0
	for _, r := range doc.Results {
		if r.Measure == "rfs_by_radius" && *r.At == 70 {
			mean += float64(r.Analytic.Value) / 10
		}
	}
	exactly(t, scenariotest.Row(t, doc, "rfs", 70.0), mean, 2e-6)
}

func TestOrdinaryFailuresWithNoRegion(t *testing.T) {
	// Two parallel links of capacity 2 carry a demand of 3: all, 66% or nothing.
	const source = `
measures = ["flow_delivered", "rfs"]
network.links = [["a", "b"], ["a", "b"]]
demands = { capacity = 2, list = [["a", "b", 3]] }
run.precision = 0.03`
	for _, law := range []string{"{availability=0.9}", "{mttf=9, mttr=1}", "{lifetime={dist='weibull', shape=2, mean=9}, mttr=1}"} {
		doc := scenariotest.Run(t, source, "failure.links="+law)
		exactly(t, scenariotest.Row(t, doc, "flow_delivered"), 0.81*100+0.18*66, 1e-9)
		scenariotest.AllAgree(t, doc)
	}
	// Tenths are exact, although 0.1 + 0.2 is not 0.3 in floating point.
	doc := scenariotest.Run(t, source, "failure.links.availability=0.9", "demands={capacity=0.3, list=[['a','b',0.1], ['a','b',0.2], ['a','b',0.3]]}")
	exactly(t, scenariotest.Row(t, doc, "flow_delivered"), 0.81*100+0.18*50, 1e-9)

	if r := scenariotest.Row(t, scenariotest.Run(t, source), "flow_delivered"); r.Verdict != result.Agrees || !strings.Contains(string(r.Note), "fixed by structure") {
		t.Errorf("with nothing failing: %+v", r)
	}
}

func TestARareLossIsWaitedForOrBounded(t *testing.T) {
	const source = `
measures = ["flow_delivered"]
network.links = [["a", "b"]]
failure.links.unavailability = 0.001
demands.list = [["a", "b", 1]]
run.precision = 0.2`
	scenariotest.Near(t, scenariotest.Row(t, scenariotest.Run(t, source), "flow_delivered"), 99.9)
	got := scenariotest.Row(t, scenariotest.Run(t, source, "failure.links.unavailability=1e-9", "run.replications=100"), "flow_delivered").Simulated
	if got.High != 100 || got.Low > 97 {
		t.Errorf("100 samples with no loss give %+v", got)
	}
}

func TestDemandsAndCapacitiesOfTheFile(t *testing.T) {
	const file = `{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}],
"links": [{"source": "a", "target": "b", "capacity": 1.5}, {"source": "a", "target": "c", "availability": 0.5}],
"demands": [{"source": "a", "target": "b", "amount": 7}, {"source": "c", "target": "a", "amount": 0.5}]}`
	doc := scenariotest.RunFile(t, scenariotest.Write(t, "measures = ['flow_delivered']\nnetwork.file = 'net.json'", "net.json", file))
	exactly(t, scenariotest.Row(t, doc, "flow_delivered"), 87.5, 1e-9)
}

func TestStrikesInTime(t *testing.T) {
	const rate, mttr, linkLife = 0.5, 2.0, 40.0
	inTime := []string{fmt.Sprint("region.rate=", rate), fmt.Sprint("region.mttr=", mttr)}
	// Every node is a terminal, so the network is up while no strike that hit is in force.
	harmful := rate * 4 * cornerHit
	up := math.Exp(-harmful * mttr)
	doc := scenariotest.Run(t, square, append(inTime, "run.precision=0.01", measures("availability", "mtbf", "mtff"))...)
	scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), up)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mtbf"), 1/(up*harmful))
	scenariotest.Near(t, scenariotest.Row(t, doc, "mtff"), 1/harmful)
	if r := scenariotest.Row(t, doc, "availability"); r.Analytic != nil {
		t.Errorf("an engine that knows no strikes answered %+v", r.Analytic)
	}

	// Only an exact steady start gets the long run from so short a look.
	doc = scenariotest.Run(t, square, append(inTime, "run.horizon=0.01", measures("availability"))...)
	scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), up)

	// Two terminals on a link of their own fail in series with it.
	doc = scenariotest.Run(t, square, append(inTime, "network.links=[['a', 'b']]", "network.terminals=['a', 'b']",
		fmt.Sprintf("failure.links={mttf=%v, mttr=10}", linkLife), measures("availability", "mtbf"))...)
	up = math.Exp(-harmful/2*mttr) * linkLife / (linkLife + 10)
	scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), up)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mtbf"), 1/(up*(harmful/2+1/linkLife)))

	// With no repair, a node that has been hit stays down.
	doc = scenariotest.Run(t, square, inTime[0], "run.times=[5]", measures("point_availability"))
	scenariotest.Near(t, scenariotest.Row(t, doc, "point_availability"), math.Exp(-harmful*5))
}

func TestStrikesFindNodesWhereTheyAre(t *testing.T) {
	// On a torus every position is hit alike.
	const source = `
time_unit = "s"
measures = ["hit_probability", "availability"]
network = { area = [10, 10], torus = true, random_nodes = 2, terminals = ["n1"] }
radio = { model = "disk", range = 3 }
region = { radius = 4, rate = 1, mttr = 2 }
run.precision = 0.04`
	const hit = math.Pi * 16 / 300
	for _, overrides := range [][]string{nil, {"mobility={model='random-direction', speed=1, wall='wrap'}"}} {
		doc := scenariotest.Run(t, source, overrides...)
		exactly(t, scenariotest.Row(t, doc, "hit_probability", "n2"), hit, 1e-12)
		scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), math.Exp(-2*hit))
		scenariotest.AllAgree(t, doc)
	}
	// In a square, a uniform node is within r of a uniform epicentre with this chance.
	const r = 0.4
	doc := scenariotest.Run(t, source, "network.torus=false", "region.law=disc", measures("hit_probability"))
	scenariotest.Near(t, scenariotest.Row(t, doc, "hit_probability"), math.Pi*r*r-8*r*r*r/3+r*r*r*r/2)
}

func TestIntervalsIncludeHowDemandSetsVary(t *testing.T) {
	// One demand in all. Node a is always down, so a set loses all or nothing.
	const source = `
measures = ["flow_delivered"]
network = { complete = 4, nodes = [{ id = 1, availability = 0 }] }
demands = { share = 0.1, sets = 400 }
run.replications = 20000`
	r := scenariotest.Row(t, scenariotest.Run(t, source), "flow_delivered")
	scenariotest.Near(t, r, 50)
	if s := r.Simulated; s.Samples != 400 || math.Abs(float64(s.Stderr)-50/math.Sqrt(400)) > 0.1 {
		t.Errorf("got %+v, want the standard error of 400 tosses", s)
	}
}

// Every set is all the pairs, with room to spare, so it delivers what the list does.
func TestEvenlySpreadStrikesAreUnbiasedAndWorthMore(t *testing.T) {
	const source = `
measures = ["flow_delivered"]
network.nodes = [{ id = 1, x = 0, y = 0 }, { id = 2, x = 70, y = 20 }, { id = 3, x = 100, y = 90 }]
network.links = [[1, 2], [2, 3]]
region.law = "disc"
run.replications = 40000
`
	listed := scenariotest.Row(t, scenariotest.Run(t, source+"demands.list = [[1,2,1], [2,1,1], [1,3,1], [3,1,1], [2,3,1], [3,2,1]]"), "flow_delivered")
	spread := scenariotest.Row(t, scenariotest.Run(t, source+"demands = { share = 1, sets = 200 }"), "flow_delivered")
	scenariotest.Near(t, spread, float64(listed.Analytic.Value))
	if got, independent := spread.Simulated.Stderr, listed.Simulated.Stderr; got > 0.7*independent {
		t.Errorf("the standard error is %v, against %v for as many independent strikes", got, independent)
	}
}

func TestRandomDemandsAreDistinctPairs(t *testing.T) {
	// With all pairs, a hit corner costs exactly half of the demands in every set.
	for _, overrides := range [][]string{nil, {"demands.sets=20"}} {
		doc := scenariotest.Run(t, square, append(overrides, "demands.share=1", measures("rfs", "flow_delivered"))...)
		scenariotest.Near(t, scenariotest.Row(t, doc, "flow_delivered"), 100-50*4*cornerHit)
		if at50, at51, at100 := scenariotest.Row(t, doc, "rfs", 50.0), scenariotest.Row(t, doc, "rfs", 51.0), scenariotest.Row(t, doc, "rfs", 100.0); at50.Simulated.Value != 1 || at51.Simulated.Value != at100.Simulated.Value {
			t.Errorf("some percentage was neither 50 nor 100: %v, %v, %v", at50.Simulated, at51.Simulated, at100.Simulated)
		}
	}
}

func TestResultsDoNotDependOnWorkers(t *testing.T) {
	for _, overrides := range [][]string{
		{"run.max_events=20000"},
		{"demands={capacity=2, share=0.5, sets=30}", "region.map={cells=4, strikes=20}"},
		{"demands={capacity=2, share=0.5, sets=10}", "region.rate=0.01", "region.mttr=1", "run.precision=0.1"},
	} {
		s, err := scenarios.Load(scenariotest.Write(t, sixNodes), append(overrides, "run.method=simulate", measures("flow_delivered", "epfd"))...)
		if err != nil {
			t.Fatal(err)
		}
		var outputs []string
		for _, workers := range []int{1, 3} {
			doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: workers})
			if err != nil {
				t.Fatal(err)
			}
			output := fmt.Sprint(doc.Cost.Events, doc.Maps)
			for _, r := range doc.Results {
				output += fmt.Sprint(r.Simulated, r.Status)
			}
			outputs = append(outputs, output)
		}
		if outputs[0] != outputs[1] {
			t.Errorf("%v:\n%s\n%s", overrides, outputs[0], outputs[1])
		}
	}
}

func TestLossMap(t *testing.T) {
	// All traffic is lost if a or b fails. With both in reach the loss is
	// 1 − d₁d₂/r², so it is certain only on the two nodes.
	const source = `
measures = ["hit_probability"]
network = { nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 33, y = 17 }, { id = "c", x = 100, y = 50 }], links = [["a", "b"], ["b", "c"]] }
demands.list = [["a", "b", 1]]
region.map = { radius = 40, cells = 10, strikes = 1000 }
run.method = "analytic"`
	m := scenariotest.Run(t, source).Maps[0]
	if len(m.X) != 10 || len(m.Y) != 5 || m.Radius != 40 || m.Samples != 1000 {
		t.Fatalf("a map of %d by %d cells, radius %v, %d strikes", len(m.X), len(m.Y), m.Radius, m.Samples)
	}
	for j, y := range m.Y {
		for i, x := range m.X {
			lost := 1 - min(1, math.Hypot(x, y)/40)*min(1, math.Hypot(x-33, y-17)/40)
			if !(math.Abs(m.Values[j][i]-100*lost) <= 4.9*100*math.Sqrt(lost*(1-lost)/1000)+0.3) {
				t.Errorf("at (%v, %v): %v, want %v", x, y, m.Values[j][i], 100*lost)
			}
		}
	}
	if w := m.Worst; w.Value < 99 || min(math.Hypot(w.X, w.Y), math.Hypot(w.X-33, w.Y-17)) > 1 {
		t.Errorf("the worst is %+v", w)
	}

	// A disc takes all traffic only from the small lens in which it covers both
	// a and b, which holds no node and no cell's centre.
	w := scenariotest.Run(t, source, "region.law=disc", "region.map={radius=20, cells=5, strikes=2}",
		"network.nodes=[{id='a',x=0,y=0}, {id='b',x=33,y=17}, {id='c',x=100,y=50}]", "network.links=[['a','c'], ['b','c']]",
		"demands.list=[['a','c',3], ['b','c',2]]", "region.radius=20").Maps[0].Worst
	if w.Value != 100 {
		t.Errorf("the worst is %+v", w)
	}
}

func TestRefusals(t *testing.T) {
	const pair = "[network]\nnodes = [{ id = 'a', x = 0, y = 0 }, { id = 'b', x = 5, y = 5 }, { id = 'c', x = 9, y = 0 }]\nlinks = [['a', 'b']]\n"
	const demand = "[demands]\nlist = [['a', 'b', 1]]\n"
	const random = "[network]\narea = [9, 9]\nrandom_nodes = 3\n[radio]\nmodel = 'disk'\nrange = 5\n"
	for _, c := range [][]string{
		{"network.links = [['a', 'b']]\n[region]", "test.toml:2", "node a", "position"},
		{"network.nodes = [{ id = 'a', x = 1, y = 1 }]\n[region]", "region.radius"},
		{pair + "[demands]\nlist = [['a', 'z', 1]]", "test.toml:5", "z", "not a node"},
		{pair + "[demands]\nlist = [['a', 'a', 1]]", "itself"},
		{pair + "[demands]\nlist = [['a', 'b', -1]]", "-1"},
		{pair + "[demands]\nlist = []", "carries nothing"},
		{pair + "[demands]\nlist = [['a', 'c', 1]]", "carries nothing"},
		{pair + "directed = true\nterminals = ['a', 'b']\n" + demand, "one-way links", "two-way"},
		{pair + demand + "[[failure.standby]]\nnodes = ['b', 'c']", "standby", "leave out"},
		{pair + demand + "capacity = 0", "carries nothing"},
		{pair + demand + "capacity = -2", "test.toml:6", "capacity"},
		{pair + demand + "sets = 3", "sets", "beside demands.list"},
		{pair + "[demands]\ncapacity = 1", "no list or share"},
		{pair + "[demands]\nshare = 0.01", "carries nothing"},
		{pair + "[region]\n[demands]\nshare = 0.2", "random demand sets"},
		{pair + "[region]\nradius = [5, 2]", "[min, max]"},
		{pair + "[region]\nradius = 0", "radius"},
		{pair + "[region]\nradii = [0]", "radii"},
		{pair + "[region]\nfractiles = [0]", "fractile"},
		{pair + "[region]\nrings = 3", "linear law"},
		{pair + "[region]\nlaw = 'rings'\nrings = [[0.5, 1]]", "edge of 1"},
		{pair + "[region]\nlaw = 'rings'\nrings = [[1, 1], [0.5, 1]]", "outwards"},
		{pair + "[region]\nmttr = 1", "without region.rate"},
		{pair + "[region]\nrate = 1e6\nmttr = 1e6", "in force"},
		{pair + "[region]\nmap = true", "no demands"},
		{"measures = ['availability']\n" + pair + "[region]\nrate = 1", "never repaired"},
		{"measures = ['flow_delivered']\n" + pair + "[region]", "no demands"},
		{"measures = ['flow_delivered']\n" + pair + demand + "[failure.links]\nmttf = 1", "no long run"},
		{"measures = ['epfd']\n" + pair + demand, "[region]"},
		{"measures = ['rfs_by_radius']\n" + pair + demand + "[region]\nradius = 2", "fixed"},
		{random + "[demands]\nshare = 1", "placement_seed"},
	} {
		t.Run(c[len(c)-1], func(t *testing.T) { scenariotest.Refused(t, c[0], c[1:]...) })
	}
}
