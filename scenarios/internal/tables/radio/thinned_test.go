package radio_test

import (
	"math"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/sim"
)

const manyShadowed = `
measures = ["mean_degree"]
network = { area = [400, 400], torus = true, random_nodes = 400, terminals = ["n1", "n2"] }
radio = { model = "shadowing", range = 10, psi = 2, count_fades = true }
`

func TestFarPairsTakeNoMemoryAndStillWork(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, manyShadowed), "radio.psi=3")
	if err != nil {
		t.Fatal(err)
	}
	w, err := s.World(0)
	if err != nil {
		t.Fatal(err)
	}
	// A pair at distance d works with the chance Q(10·log₁₀(d/range)/psi).
	const pairs, placements, observations, from, to = 400 * 399 / 2, 20, 10, 45.0, 200.0
	want, seen, most := 0.0, 0.0, 0
	for d := from + 0.05; d < to; d += 0.1 {
		want += placements * observations * pairs * 2 * math.Pi * d * 0.1 / (400 * 400) * math.Erfc(10*math.Log10(d/10)/3/math.Sqrt2) / 2
	}
	for k := range int64(placements) {
		w.Begin(sim.Seeds{Seed: 1, Replication: k}, true)
		for range observations {
			w.Observe()
			most = max(most, w.Links())
			for link := range w.Links() {
				if !w.Usable(world.Link(link)) {
					continue
				}
				if length := radio.Length(w, link); length > from && length < to {
					seen++
				}
			}
		}
	}
	// The count is all but Poisson, so a false alarm comes once in 10⁶.
	if limit := 4.9 * math.Sqrt(want); math.Abs(seen-want) > limit || limit > want/10 {
		t.Errorf("%g far links worked, want %.0f ± %.0f", seen, want, limit)
	}
	if most > pairs/20 {
		t.Errorf("the world has %d links for %d pairs", most, pairs)
	}
}

func TestAThinnedRadioAgreesWithTheFormula(t *testing.T) {
	scenariotest.AllAgree(t, scenariotest.Run(t, manyShadowed, "run.replications=300"))
}
