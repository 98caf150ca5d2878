package importance_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const bridge = `
measures = ["birnbaum", "removal_loss"]
[network]
links = [["s", "a"], ["s", "b"], ["a", "b"], ["a", "t"], ["b", "t"]]
terminals = ["s", "t"]
[run]
precision = 0.03
tolerance = 0.1
`

func exact(t *testing.T, r result.Row, want float64) {
	t.Helper()
	if r.Analytic == nil || !(math.Abs(float64(r.Analytic.Value)-want) <= 1e-12*want) {
		t.Errorf("%s %s = %+v, want %v", r.Measure, r.Of, r.Analytic, want)
	}
}

func TestBridge(t *testing.T) {
	for law, q := range map[string]float64{"availability = 0.9": 0.1, "mttf = 49\nmttr = 1": 0.02, "mttf = 1\nmttr = 3": 0.75} {
		doc := scenariotest.Run(t, bridge+"[failure.links]\n"+law)
		p := 1 - q
		availability := 2*p*p + 2*p*p*p - 5*p*p*p*p + 2*p*p*p*p*p
		exact(t, scenariotest.Row(t, doc, "birnbaum", "a-b"), 2*p*p*q*q)
		exact(t, scenariotest.Row(t, doc, "removal_loss", "a"), availability-p*p)
		exact(t, scenariotest.Row(t, doc, "removal_loss", "s"), availability)
		scenariotest.AllAgree(t, doc)
	}
}

func TestTinyImportance(t *testing.T) {
	doc := scenariotest.Run(t, bridge+"[failure.links]\nunavailability = 1e-18", "run.method=analytic")
	exact(t, scenariotest.Row(t, doc, "birnbaum", "a-b"), 2e-36)
}

func TestFailingNodesAndGateways(t *testing.T) {
	scenariotest.AllAgree(t, scenariotest.Run(t, `
measures = ["birnbaum", "removal_loss"]
[network]
grid = [3, 4]
gateways = [1, 4]
terminals = [4, 10]
[failure]
links = { mttf = 10, mttr = 2 }
nodes = { mttf = 20, mttr = 1 }
rules = [{ links = [[6, 10]], availability = 0 }]
[run]
precision = 0.03
tolerance = 0.1`))
}

func TestSharedRisk(t *testing.T) {
	doc := scenariotest.Run(t, bridge+`
[failure]
links = { availability = 0.9 }
groups = [{ name = "mast", nodes = ["a"], links = [["b", "t"]], availability = 0.8 }]`)
	row := scenariotest.Row(t, doc, "birnbaum", "a-b")
	exact(t, row, 0.8*0.0162)
	if row.Simulated != nil || !strings.Contains(string(row.Note), "shared risk") {
		t.Errorf("birnbaum was simulated, or did not say why not: %+v", row)
	}
	exact(t, scenariotest.Row(t, doc, "removal_loss", "a"), 0.8*(0.97848-0.81))
	scenariotest.AllAgree(t, doc)
}

func TestDisconnectedNetworkIsNotSampled(t *testing.T) {
	doc := scenariotest.Run(t, "measures = ['birnbaum']\n[network]\nlinks = [[1, 2], [3, 4]]\n[failure.links]\navailability = 0.9", "run.method=simulate")
	if r := doc.Results[0]; r.Simulated.Value != 0 || doc.Cost.Events != 0 {
		t.Errorf("got %+v after %d events", r.Simulated, doc.Cost.Events)
	}
}

func TestRadioOutagesAreALinksOwn(t *testing.T) {
	// At its range a shadowed link is out half the time.
	doc := scenariotest.Run(t, `
measures = ["birnbaum"]
network = { grid = [1, 3] }
radio = { model = "shadowing", range = 1, psi = 2 }
failure.links.availability = 0.9
run = { precision = 0.03, tolerance = 0.1 }`)
	exact(t, scenariotest.Row(t, doc, "birnbaum", "1-2"), 0.9*0.5)
	scenariotest.AllAgree(t, doc)
}

// The population is fixed, so removing a poorly served home never looks helpful.
func TestARemovedHomeCountsAsUnserved(t *testing.T) {
	const source = `
measures = ["removal_loss"]
network = { links = [["g", "a"], ["a", "b"], ["g", "b"]], gateways = ["g"] }
failure.links.availability = 0.9
run.replications = 100`
	for _, method := range []string{"simulate", "analytic"} {
		if r := scenariotest.Row(t, scenariotest.Run(t, source, "run.method="+method), "removal_loss", "a"); !strings.Contains(string(r.Note), "to rank relays") {
			t.Errorf("%s: note = %q", method, r.Note)
		}
	}
	exact(t, scenariotest.Row(t, scenariotest.Run(t, source), "removal_loss", "a"), 0.972)
	relay := scenariotest.Row(t, scenariotest.Run(t, source, `network.terminals=["b"]`), "removal_loss", "a")
	exact(t, relay, 0.981-0.9)
	if strings.Contains(string(relay.Note), "to rank relays") {
		t.Errorf("a relay has the note %q", relay.Note)
	}
}

// Homes a and b are on a ring with the gateway, c hangs from b, and x and y are an island.
const homes = `
measures = ["served_share_loss"]
run = { precision = 0.05, tolerance = 0.15 }
[network]
links = [["g", "a"], ["a", "b"], ["g", "b"], ["b", "c"], ["x", "y"]]
nodes = [{ id = "g", weight = 0 }, { id = "c", weight = 2 }]
gateways = ["g"]
`

func TestServedShareLoss(t *testing.T) {
	for law, p := range map[string]float64{"availability = 0.9": 0.9, "mttf = 99\nmttr = 1": 0.99, "mttf = 1\nmttr = 1": 0.5} {
		doc := scenariotest.Run(t, homes+"[failure.links]\n"+law)
		ring := p + (1-p)*p*p
		served := (2*ring + 2*ring*p) / 4
		for part, left := range map[string]float64{"g": 0, "b": p / 4, "a": (p + 2*p*p) / 4, "b-c": ring / 2, "g-b": (p + p*p + 2*p*p*p) / 4} {
			exact(t, scenariotest.Row(t, doc, "served_share_loss", part), served-left)
		}
		exact(t, scenariotest.Row(t, doc, "served_share_loss", "x-y"), 0)
		scenariotest.AllAgree(t, doc)
	}
	scenariotest.AllAgree(t, scenariotest.Run(t, homes+`
[failure]
links = { mttf = 10, mttr = 2 }
nodes = { mttf = 20, mttr = 2 }
groups = [{ name = "mast", nodes = ["a"], links = [["b", "c"]], mttf = 9, mttr = 1 }]`, `network.gateways=["g", "c"]`, "network.nodes.g.weight=1"))
}

func TestServedShareLossIsTheSameForAnyWorkers(t *testing.T) {
	for _, law := range []string{"availability = 0.9", "mttf = 99\nmttr = 1"} {
		s, err := scenarios.Load(scenariotest.Write(t, homes+"[failure.links]\n"+law))
		if err != nil {
			t.Fatal(err)
		}
		var values [2][]result.Number
		for i, workers := range []int{1, 5} {
			doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: workers})
			if err != nil {
				t.Fatal(err)
			}
			for _, r := range doc.Results {
				values[i] = append(values[i], r.Simulated.Value)
			}
		}
		if !reflect.DeepEqual(values[0], values[1]) {
			t.Errorf("one worker: %v\nfive: %v", values[0], values[1])
		}
	}
}

func TestServedShareLossPastTheBudgetIsBounded(t *testing.T) {
	const source = `
measures = ["served_share_loss"]
network = { grid = [7, 7], gateways = [1] }
failure.links.availability = 0.99
run.method = "analytic"`
	whole, bounded := scenariotest.Run(t, source), scenariotest.Run(t, source, "run.memory=1MiB")
	for i, r := range bounded.Results {
		want := whole.Results[i].Analytic
		if a := r.Analytic; want.Kind != result.Exact || a.Kind != result.Bounds || !(*a.Low <= want.Value && want.Value <= *a.High && *a.High-*a.Low < 0.5) {
			t.Errorf("%s: %+v, want bounds on %+v", r.Of, a, want)
		}
	}
}

func TestAQuorumCanSpareATerminal(t *testing.T) {
	const star = `
measures = ["removal_loss"]
failure.links.availability = 0.9
run.method = "analytic"
[network]
links = [["g", "a"], ["g", "b"]]
gateways = ["g"]
`
	for key, want := range map[string]float64{"at_least = 1": 0.09, "at_least_share = 0.5": 0.09, "at_least = 2": 0.81} {
		row := scenariotest.Row(t, scenariotest.Run(t, star+key), "removal_loss", "a")
		exact(t, row, want)
		if strings.Contains(string(row.Note), "any one terminal") != (key == "at_least = 2") {
			t.Errorf("%s: the note is %q", key, row.Note)
		}
	}
}
