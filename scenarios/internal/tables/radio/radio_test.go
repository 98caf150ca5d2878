package radio_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

// agree runs each variant, and requires every row that is not an approximation
// to have the verdict "agrees".
func agree(t *testing.T, source string, variants map[string][]string) {
	t.Helper()
	for name, overrides := range variants {
		t.Run(name, func(t *testing.T) {
			doc := scenariotest.Run(t, source, overrides...)
			scenariotest.AllAgree(t, doc)
			for _, r := range doc.Results {
				if r.Verdict == "" && (r.Analytic == nil || r.Analytic.Kind != result.Approximation) {
					t.Errorf("%s has no verdict: %s", r.Measure, r.Note)
				}
			}
		})
	}
}

const scattered = `
measures = ["mean_degree"]
network = { area = [1000, 500], random_nodes = 12 }
radio = { model = "disk", range = 200 }
run = { precision = 0.02, tolerance = 0.1 }
`

func TestGeometryAgreesWithFormulas(t *testing.T) {
	const (
		isolated  = `measures=["mean_degree", "isolated_nodes"]`
		masts     = `network.nodes=[{ id = "a", x = 0, y = 0 }, { id = "b", x = 200, y = 0 }, { id = "c", x = 900, y = 400 }]`
		direction = `mobility={ model = "random-direction", speed = 10 }`
	)
	agree(t, scattered, map[string][]string{
		"a rectangle":       {isolated},
		"a torus":           {isolated, "network.torus=true"},
		"a range over half": {"network.torus=true", "radio.range=400"},
		"fixed nodes":       {masts},
		"listed links":      {masts, `network.links=[["a", "c"], ["c", "a"]]`},
		"moving":            {isolated, direction},
		"moving past masts": {masts, direction, `mobility.fixed=["a", "b", "c", "n1"]`},
		"wrapping": {
			`measures=["link_changes", "link_survival"]`, "network.torus=true", direction, "mobility.wall=wrap",
			"time_unit=min", "run.horizon=1", "run.times=[0, 0.1, 0.3, 1]",
		},
		"shadowing": {`measures=["mean_link_outage", "mean_degree"]`, masts, "radio.model=shadowing", "radio.psi=1.5"},
	})
}

func TestConnectivityOfKnownGraphs(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["connected", "k_connected", "mean_degree"]
network = { grid = [3, 3] }`)
	for k, want := range map[float64]float64{1: 1, 2: 1, 3: 0} {
		scenariotest.Near(t, scenariotest.Row(t, doc, "k_connected", k), want)
	}
	scenariotest.Near(t, scenariotest.Row(t, doc, "mean_degree"), 24.0/9)
}

// Rounding makes 0.8 − 0.7 a little more than the range.
const chain = `
measures = ["availability"]
network = { nodes = [{ id = 1, x = 0, y = 0.7 }, { id = 2, x = 0, y = 0.8 }, { id = 3, x = 0, y = 0.9 }] }
radio = { model = "disk", range = 0.1 }
failure = { links = { mttf = 9, mttr = 1 } }
run = { precision = 0.03, tolerance = 0.1 }
`

func TestFixedNodesAreSolvedExactly(t *testing.T) {
	doc := scenariotest.Run(t, chain)
	scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), 0.81)
	if doc.Network.Links != 2 {
		t.Errorf("%d links, want 2", doc.Network.Links)
	}
	shadowing := []string{"radio.model=shadowing", "radio.range=0.15", "radio.sigma_db=4", "radio.path_loss_exponent=2"}
	agree(t, chain, map[string][]string{
		"shadowing beside failures": append([]string{`measures=["availability", "link_outage", "mean_link_outage"]`}, shadowing...),
		"no shadowing at all":       {"radio.model=shadowing", "radio.psi=0", `measures=["availability", "link_outage"]`},
		"outages with a clock":      append([]string{`measures=["availability", "mtbf", "mean_down_time", "link_outage"]`, "radio.outage_time=2"}, shadowing...),
	})
}

func TestRowsThatRestOnTheOutageFormulaSaySo(t *testing.T) {
	for overrides, want := range map[string]string{
		"run.rare_events=off":                                               "",
		"run.rare_events=on":                                                "availability",
		"radio.outage_time=2":                                               "availability",
		"radio.outage_time=2 run.method=simulate":                           "",
		"radio.outage_time=2 run.method=analytic":                           "",
		`radio.outage_time=2 measures=["mtbf","link_outage","mean_degree"]`: "mtbf",
	} {
		doc := scenariotest.Run(t, chain, strings.Fields(`radio.model=shadowing radio.psi=1 run.max_events=100000 measures=["availability","link_outage"] `+overrides)...)
		for _, r := range doc.Results {
			if noted := strings.Contains(string(r.Note), "rest on one formula"); noted != (r.Measure == want) {
				t.Errorf("%s: %s has the note %q", overrides, r.Measure, r.Note)
			}
		}
		warned := slices.ContainsFunc(doc.Warnings, func(w result.Warning) bool { return w.Code == "shared-formula" })
		if warned != (want != "") {
			t.Errorf("%s: the warnings are %v", overrides, doc.Warnings)
		}
	}
}

func TestOutageSparesLinksWithTheirOwnLaw(t *testing.T) {
	doc := scenariotest.Run(t, chain, "radio.model=shadowing", "radio.psi=1", "network.links=[[1, 2], { from = 2, to = 3, availability = 0.8 }]")
	scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), 0.5*0.9*0.8)
}

func TestAbsentPartsAreLeftOut(t *testing.T) {
	doc := scenariotest.Run(t, chain, `measures=["link_outage", "mean_link_outage", "mean_degree"]`, "radio.model=shadowing", "radio.psi=1",
		`plan={ objective = "mean_degree", candidates = [2] }`, "radio.range=0.2")
	scenariotest.AllAgree(t, doc)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mean_link_outage"), 0.5)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mean_degree"), 1)
	if len(doc.Results) != 3 {
		t.Errorf("%d rows, want one for each measure", len(doc.Results))
	}
}

// A pair of nodes is up when in range, unfaded and not failed, which are
// independent. On a torus the first two have simple chances.
func TestMovementFadesAndFailuresCompose(t *testing.T) {
	const pair = `
time_unit = "s"
measures = ["availability"]
network = { area = [100, 100], torus = true, random_nodes = 2 }
radio = { model = "disk", range = 30 }
mobility = { model = "random-direction", speed = 10, wall = "wrap" }
failure = { links = { mttf = 8, mttr = 2 }, nodes = { mttf = 45, mttr = 5 } }
run = { precision = 0.02 }
`
	inRange, working := math.Pi*0.09, 0.8*0.81
	doc := scenariotest.Run(t, pair, `measures=["availability", "failure_frequency"]`)
	scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), inRange*working)
	partings := 2 * 30 * (40 / math.Pi) / 1e4
	scenariotest.Near(t, scenariotest.Row(t, doc, "failure_frequency"), working*(partings+inRange*(1.0/8+2.0/45)))

	// Shadowing makes the range log-normal, which enlarges the mean disc.
	const deviation = 0.5 * math.Ln10 / 10
	shadowed := inRange * math.Exp(2*deviation*deviation)
	for _, overrides := range [][]string{nil, {"mobility="}, {"mobility=", "radio.outage_time=3"}} {
		doc = scenariotest.Run(t, pair, append(overrides, "radio.model=shadowing", "radio.psi=0.5")...)
		scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), shadowed*working)
	}
}

func TestListedPairGetsNoSecondLink(t *testing.T) {
	doc := scenariotest.Run(t, scattered, `measures=["availability"]`, "network.random_nodes=2", "radio.range=600",
		`network.links=[["n1", "n2"]]`, "failure.links.availability=0.5", `mobility={ model = "random-waypoint", speed = 10 }`)
	scenariotest.Near(t, scenariotest.Row(t, doc, "availability"), 0.5)
}

const station = `
measures = ["link_outage", "availability"]
[network]
nodes = [{ id = 1, x = 0, y = 0, interferer_distances = [1500] }, { id = 2, x = 600, y = 0, interferer_distances = [2500] }]
links = [{ from = 1, to = 2, shadow_db = [1.32, -4.25] }]
[radio]
model = "802.16"
terrain = "C"
frequency_mhz = 3500
antenna_height = 7
power_dbm = 35
gain_dbi = 8
sensitivity_dbm = -89
protection_db = 3
[run]
precision = 0.04
tolerance = 0.1
`

func TestWiMAXAgreesWithRealFades(t *testing.T) {
	const plain, crowd = "network.links=[[1, 2]]", "radio.interferers=[[0, 900], { x = 1500, y = 200 }, [-4000, 0]]"
	agree(t, station, map[string][]string{
		"the worked example":   nil,
		"many interferers":     {crowd, "radio.season=winter", "radio.beamwidth=120", "radio.terrain=A", "radio.protection_db=8"},
		"random shadowing":     {plain, crowd, "radio.random_shadowing=true"},
		"a random Rice factor": {"radio.rice_spread_db=8"},
		"both, with no list":   {"network.links=", "radio.random_shadowing=true", "radio.rice_spread_db=8"},
		"a clock":              {"radio.outage_time=0.1", `measures=["availability", "mtbf", "mtff"]`},
	})
}

func TestTooManyOutagesAreOnlySimulated(t *testing.T) {
	doc := scenariotest.Run(t, station, "network={ area = [9e3, 9e3], random_nodes = 12, placement_seed = 1 }", "radio.interferers=[[-500, 0]]",
		"radio.rice_spread_db=8", "radio.random_shadowing=true", "run.max_events=2000", `measures=["availability", "mean_link_outage"]`)
	for _, r := range doc.Results {
		if r.Analytic != nil || r.Simulated == nil || !strings.Contains(string(r.Note), "so many 802.16 outages") {
			t.Errorf("%s: analytic %+v, note %q", r.Measure, r.Analytic, r.Note)
		}
	}
}

func TestWiMAXReferences(t *testing.T) {
	const loss = `measures=["path_loss"]`
	for _, c := range []struct {
		overrides []string
		want      float64
	}{
		{[]string{`measures=["link_outage"]`}, 0.025344261576790407},
		{[]string{`measures=["link_outage_independent"]`}, 0.025855641447893554},
		{[]string{loss}, 127.40182163939576},
		{[]string{loss, "radio.terrain=A"}, 128.30458814012545},
		{[]string{loss, "radio.terrain=B"}, 128.69255212067387},
		{[]string{loss, "radio.terrain=A", `radio.height_correction="-20lg(h/2)"`}, 123.29916213210291},
		{[]string{loss, `radio.height_correction="-10.8lg(h/2)"`}, 128.88542246630468},
		{[]string{loss, "radio.height_correction=none"}, 134.76135734528765},
	} {
		r := scenariotest.Run(t, station, append(c.overrides, "run.method=analytic")...).Results[0]
		if got := float64(r.Analytic.Value); !(math.Abs(got-c.want) < 1e-9*c.want) {
			t.Errorf("%v: %.15g, want %.15g", c.overrides, got, c.want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range []struct{ source, overrides, words string }{
		{chain, "radio.psi=1", "psi means nothing with the disk model"},
		{chain, "radio.outage_time=1", "means nothing with the disk model"},
		{chain, "radio.model=shadowing", "how much shadowing"},
		{chain, "radio.model=shadowing radio.psi=1 radio.sigma_db=4", "means nothing beside radio.psi"},
		{chain, `radio.model=shadowing radio.psi=1 measures=["mtff"]`, "outage_time"},
		{chain, "network.links=[[1,9]]", "node 9 has no position"},
		{chain, "network.links=[{from=1,to=2,shadow_db=[1,1]}]", "shadow_db means nothing"},
		{chain, `measures=["link_outage"]`, "needs a radio that fades"},
		{scattered, `measures=["link_changes"] mobility={model="random-waypoint",speed=1}`, "run.horizon"},
		{scattered, `radio.model=shadowing radio.psi=1 radio.outage_time=1 mobility={model="random-waypoint",speed=1}`, "means nothing with [mobility]"},
		{scattered, "network.random_nodes=100000", "over the limit"},
		{station, "network.nodes.2.x=60", "the length of link 1-2 is 60 m"},
		{station, "network.nodes.2.interferer_distances=[99]", "100 m or more"},
		{station, "radio.interferers=[[600,50]]", "to node 2 is 50 m"},
		{station, "radio.protection_db=", "protection_db is missing"},
		{station, "radio.frequency_mhz=3.5", "out of range"},
		{station, "radio.range=100", "range means nothing"},
		{station, "network.links.1.availability=0.9", "law of its own"},
	} {
		_, err := scenariotest.Try(t, scenariotest.Write(t, c.source), strings.Fields(c.overrides)...)
		if err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%s: got %v, want %q", c.overrides, err, c.words)
		}
	}
}
