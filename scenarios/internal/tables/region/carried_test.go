package region_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

func TestCarriedBesideOffered(t *testing.T) {
	all := measures("offered_traffic", "carried_traffic", "carried_share")
	doc := scenariotest.Run(t, sixNodes, all, "demands.capacity=100")
	scenariotest.AllAgree(t, doc)
	exactly(t, scenariotest.Row(t, doc, "offered_traffic"), 20, 0)
	exactly(t, scenariotest.Row(t, doc, "carried_traffic"), 20, 0)
	exactly(t, scenariotest.Row(t, doc, "carried_share"), 0.858014, 2e-6)

	// The best splittable routing carries 13.0634 on average, and Rak's 11.5966. The
	// upper bound must say more than connectivity does.
	doc = scenariotest.Run(t, sixNodes, all)
	share := scenariotest.Row(t, doc, "carried_share")
	scenariotest.Near(t, share, 11.5966/20)
	if a := share.Analytic; a.Kind != result.Bounds || *a.Low > 11.5966/20 || *a.High < 13.0634/20 || *a.High > 0.85 {
		t.Errorf("the bounds are %v to %v", *a.Low, *a.High)
	}
	if got := scenariotest.Row(t, doc, "carried_traffic").Simulated.Value; got != 14 {
		t.Errorf("the overloaded network carries %v, want 14", got)
	}
}

func TestTheRouterKeepsWithinTheFlowBounds(t *testing.T) {
	random, met := rand.New(rand.NewPCG(1, 2)), 0
	for range 150 {
		var links, demands []string
		for i := range 9 { // a ring, and chords
			a, b := i%6, (i+1+i/6*random.IntN(4))%6
			links = append(links, fmt.Sprintf("{ from = %d, to = %d, capacity = %g }", a, b, 0.5+float64(random.IntN(8))))
		}
		for range 1 + random.IntN(6) {
			a := random.IntN(6)
			demands = append(demands, fmt.Sprintf("[%d, %d, %d]", a, (a+1+random.IntN(5))%6, 1+random.IntN(9)))
		}
		source := fmt.Sprintf("network.links = [%s]\ndemands.list = [%s]", strings.Join(links, ", "), strings.Join(demands, ", "))
		r := scenariotest.Row(t, scenariotest.Run(t, source, measures("carried_traffic")), "carried_traffic")
		if r.Verdict != result.Agrees && r.Verdict != result.Inconclusive {
			t.Errorf("%s\ncarries %v against %+v", source, r.Simulated.Value, r.Analytic)
		}
		if r.Analytic.Kind == result.Exact {
			met++
		}
	}
	if met < 10 {
		t.Errorf("the bounds met only %d times", met)
	}
}
