package gateway_test

import (
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

// A home a hangs between two gateways, b hangs from a, and x and y are an island.
const mesh = `
measures = ["node_availability", "served_share"]
[network]
links = [["g", "a"], ["a", "h"], ["a", "b"], ["x", "y"]]
nodes = [{ id = "g", weight = 0 }, { id = "h", weight = 0 }, { id = "b", weight = 3 }]
gateways = ["g", "h"]
[run]
precision = 0.03
tolerance = 0.1
`

func exact(t *testing.T, r result.Row, want float64) {
	t.Helper()
	if r.Analytic == nil || r.Analytic.Kind != result.Exact || !(math.Abs(float64(r.Analytic.Value)-want) <= 1e-13) {
		t.Errorf("%s %s = %+v, want exactly %v", r.Measure, r.Of, r.Analytic, want)
	}
	scenariotest.Near(t, r, want)
}

func TestServiceByEveryWayOfObserving(t *testing.T) {
	for law, p := range map[string]float64{
		"availability = 0.9":   0.9,   // snapshots
		"mttf = 499\nmttr = 1": 0.998, // following each change
		"mttf = 1\nmttr = 1":   0.5,
		"lifetime = { dist = 'weibull', shape = 2, mean = 4 }\nmttr = 1": 0.8,
	} {
		doc := scenariotest.Run(t, mesh+"[failure.links]\n"+law, "measures=['served_share']")
		a := 1 - (1-p)*(1-p)
		exact(t, scenariotest.Row(t, doc, "served_share"), (a+3*a*p)/4)
		scenariotest.AllAgree(t, doc)
	}
}

func TestCutOffNodesAreListedApart(t *testing.T) {
	doc := scenariotest.Run(t, mesh+"[failure.links]\navailability = 0.9", "run.replications=100000")
	if !slices.Equal(doc.Network.CutOff, []string{"x", "y"}) {
		t.Errorf("cut off: %v", doc.Network.CutOff)
	}
	for node, want := range map[string]float64{"g": 1, "a": 0.99, "b": 0.891, "x": 0} {
		exact(t, scenariotest.Row(t, doc, "node_availability", node), want)
	}
}

func TestFailingGatewaysAndSharedRisks(t *testing.T) {
	scenariotest.AllAgree(t, scenariotest.Run(t, `
measures = ["node_availability", "served_share"]
[network]
grid = [4, 4]
gateways = [1, 16]
[failure]
links = { mttf = 10, mttr = 2 }
nodes = { availability = 0.95 }
groups = [{ name = "power", nodes = [1, 6, 16], mttf = 30, mttr = 3, holdup = 1 }]
[run]
precision = 0.03
tolerance = 0.1`))
}

func TestBoundsPastTheBudget(t *testing.T) {
	const grid = "measures = ['served_share']\n[network]\ngrid = [9, 9]\ngateways = [1]\n[failure.links]\navailability = 0.95\n[run]\nmethod = 'analytic'"
	want := scenariotest.Run(t, grid).Results[0].Analytic
	got := scenariotest.Run(t, grid, "run.memory=1MiB").Results[0]
	if want.Kind != result.Exact || got.Status != result.Budget || got.Analytic.Kind != result.Bounds || !(*got.Analytic.Low <= want.Value && want.Value <= *got.Analytic.High) {
		t.Errorf("%+v does not bound %+v", got.Analytic, want)
	}
}

func TestRefusals(t *testing.T) {
	scenariotest.Refused(t, "measures = ['served_share']\n[network]\ngrid = [2, 2]", "needs gateways")
	scenariotest.Refused(t, "measures = ['served_share']\n[network]\nlinks = [[1, 2]]\nnodes = [{ id = 1, weight = 0 }, { id = 2, weight = 0 }]\ngateways = [1]", "weight 0")
	scenariotest.Refused(t, mesh+"[failure.links]\nmttf = 10", "no long run")
}

func TestCandidatesLeaveThePopulationAlone(t *testing.T) {
	// Until the candidate c is added, the home "far" counts as unserved.
	doc := scenariotest.Run(t, `
measures = ["served_share", "node_availability"]
network = { links = [["g", "a"], ["a", "c"], ["c", "far"], ["h", "a"]], gateways = ["g", "h"] }
failure.links.availability = 0.9
plan = { objective = "served_share", candidates = ["c", "h"] }
run = { precision = 0.03, tolerance = 0.1 }`)
	exact(t, scenariotest.Row(t, doc, "served_share"), (1+0.9+0)/3)
	exact(t, scenariotest.Row(t, doc, "node_availability", "h"), 0)
}

// A weighted sample of the unserved share may exceed 1, and must not be cut to it.
func TestForcedServedShareOfAPoorNetwork(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["served_share"]
network = { links = [["g", "a"], ["a", "b"], ["b", "c"]], gateways = ["g"], nodes = [{ id = "g", weight = 0 }] }
failure.links = { mttf = 1, mttr = 3 }
run = { rare_events = "on", replications = 5000 }`)
	exact(t, doc.Results[0], (1.0/4+1.0/16+1.0/64)/3)
}

// One warm-up of these crews would take 10¹¹ events, which no budget could cut short.
func TestForcingDeclinesAWarmUpBeyondItsBudget(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["served_share"]
network.links = [{ from = "g", to = "a", mttf = 1e-4, mttr = 1e-8 }, { from = "g", to = "a", mttf = 1e9, mttr = 1e5 }]
network.gateways = ["g"]
failure.crews = 1
run = { rare_events = "on", max_events = 1e5 }`)
	if r := doc.Results[0]; r.Status != result.Budget {
		t.Errorf("the run ended %s (%s)", r.Status, r.Note)
	}
}
