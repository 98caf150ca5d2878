package frontier

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Served is itself checked against enumeration.
func TestServedImportanceAgainstTryingEachPart(t *testing.T) {
	for seed := range cases(1500) {
		r := rand.New(rand.NewPCG(seed, 2))
		net, parts := randomCase(r, 30)
		weights := make([]float64, len(net.Nodes))
		for v := range weights {
			weights[v] = float64(r.IntN(4))
		}
		s := prepare(t, net, Budget{})
		lostWith := func(part *Part, state Part) (lost float64) {
			defer func(own Part) { *part = own }(*part)
			*part = state
			served, err := s.Served(t.Context(), parts)
			if err != nil {
				t.Fatal(err)
			}
			for v, a := range served {
				lost += weights[v] * a.Down
			}
			return lost
		}
		importance, served, err := s.ServedImportance(t.Context(), parts, weights)
		if err != nil {
			t.Fatal(err)
		}
		want, err := s.Served(t.Context(), parts)
		if err != nil || !slices.EqualFunc(served, want, func(a, b Answer) bool { return a.Up == b.Up && a.Down == b.Down }) {
			t.Fatalf("seed %d: served %+v, want %+v, %v", seed, served, want, err)
		}
		nodes, links := importance.Nodes, importance.Links
		for i, got := range importance.all() {
			kind, index := parts.Nodes, i
			if i >= len(nodes)+len(links) {
				kind, index = parts.Groups, i-len(nodes)-len(links)
			} else if i >= len(nodes) {
				kind, index = parts.Links, i-len(nodes)
			}
			down, up := lostWith(&kind[index], Part{Down: 1}), lostWith(&kind[index], Part{Up: 1})
			if !(math.Abs(got-(down-up)) <= 1e-12*down) {
				t.Fatalf("seed %d: importance of part %d = %g, want %g", seed, i, got, down-up)
			}
		}
	}
}
