package formula_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/formula"
)

func TestQuadratureErrorCoversTheClosedForms(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 36 {
		most := []float64{0.01, 150, 450, 3000}[trial/9]
		s := formula.Strike{
			East: 1000, North: 600, MinRadius: []float64{0, most / 2, most}[trial%3], MaxRadius: most,
			Rings: [][]formula.Ring{nil, {{Edge: 1, Chance: 1}}, {{Edge: 0.4, Chance: 0.9}, {Edge: 1, Chance: 0.3}}}[trial/3%3],
		}
		net := &network.Network{Nodes: []network.Node{{Y: 300}, {X: 350}, {X: 420, Y: 600}, {X: 1000 * random.Float64(), Y: 600 * random.Float64()}}}
		d, err := s.Victims(t.Context(), net)
		hits, hitsErr := s.Hits(t.Context(), net)
		if err != nil || hitsErr != nil || d.Rough || len(hits) != 4 {
			t.Fatalf("trial %d: errors %v and %v, rough %v, %d hits", trial, err, hitsErr, d.Rough, len(hits))
		}
		for v, hit := range hits {
			got, want := 0.0, hit.Chance[1]
			for set, p := range d.Chance {
				got += p * float64(set>>v&1)
			}
			if !(math.Abs(got-want) <= d.Error+1e-9*want) {
				t.Errorf("trial %d, node %d: %.12g ± %.2g, want %.12g", trial, v, got, d.Error, want)
			}
		}
	}
}

func TestStandingIsAPoissonMixtureOfUnions(t *testing.T) {
	const mean = 0.7
	one := formula.Distribution{Chance: []float64{0.4, 0.1, 0.2, 0, 0.05, 0.15, 0, 0.1}}
	want, union, weight := make([]float64, 8), formula.Distribution{Chance: []float64{1}}, math.Exp(-mean)
	for n := 1.0; n < 30; n++ {
		for set, p := range union.Chance {
			want[set] += weight * p
		}
		union, weight = union.Union(one), weight*mean/n
	}
	if got := one.Standing(mean).Chance; !slices.EqualFunc(got, want, func(p, q float64) bool { return math.Abs(p-q) < 1e-14 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
