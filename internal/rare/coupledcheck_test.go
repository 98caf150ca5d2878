package rare_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/scenariotest"
	model "dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// The last link gives even weights, which would satisfy a pilot long before it met
// the rare and huge ones of the parallel pair.
func TestPartsThatAreMostlyDownAreNotForced(t *testing.T) {
	mean := func(m float64) *model.Dist { return &model.Dist{Family: model.Exponential, Mean: m} }
	for name, c := range map[string]struct {
		life     float64
		crews    int
		declined bool
	}{
		"by its own law": {0.001, 0, true},
		"in a queue":     {20, 1, true},
		"neither":        {20, 0, false},
	} {
		net := &model.Network{
			Nodes: []model.Node{{ID: "s"}, {ID: "t"}, {ID: "x"}}, Terminals: []int{0, 2}, Crews: c.crews, TravelTime: mean(0.7),
			Links: []model.Link{
				{From: 0, To: 1, Law: &model.Law{Life: mean(3e4), Repair: mean(300)}},
				{From: 0, To: 1, Law: &model.Law{Life: mean(c.life), Repair: mean(0.01)}},
				{From: 1, To: 2, Law: &model.Law{Life: mean(5000), Repair: mean(1)}},
			},
		}
		_, err := rare.NewTotalsProposal(t.Context(), net, rare.LongRun, sim.Seeds{}, 3e6)
		if (err != nil) != c.declined || err != nil && !strings.Contains(err.Error(), "mostly down already") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The journey keeps the flapping link down. Forced in time, its outages went unmet.
func TestAFlappingLinkBesideLongOutages(t *testing.T) {
	r := scenariotest.RunFile(t, scenariotest.Write(t, `measures = ["failure_frequency"]
		network.links = [{ from = "s", to = "t", mttf = 400, mttr = 1400 }, { from = "s", to = "t", mttf = 0.0003, mttr = 0.004 },
			{ from = "s", to = "t", mttf = 100, mttr = 14 }, { from = "t", to = "x", mttf = 20, mttr = 1 }]
		failure.travel_time = { dist = "gamma", shape = 2, mean = 0.75 }
		run = { rare_events = "on", precision = 0.03, max_events = 1e6 }`)).Results[0]
	if s := r.Simulated; !(math.Abs(float64(s.Value-r.Analytic.Value)) < 4.9*float64(s.Stderr)) {
		t.Errorf("got %+v, want %g: %s", s, r.Analytic.Value, r.Note)
	}
}
