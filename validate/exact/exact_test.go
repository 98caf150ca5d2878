package exact

import (
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
)

// pair returns two nodes joined by two links with the given law.
func pair(law *network.Law) *network.Network {
	link := network.Link{From: 0, To: 1, Law: law}
	return &network.Network{Nodes: make([]network.Node, 2), Links: []network.Link{link, link}, Terminals: []int{0, 1}}
}

func TestBareLawHasNoFrequency(t *testing.T) {
	r, err := LongRun(t.Context(), pair(&network.Law{Availability: 1, Unavailability: 1e-20}))
	if err != nil || !(math.Abs(r.Unavailability/1e-40-1) < 1e-14) || r.Gap != 0 || !math.IsNaN(r.Frequency) {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestWithoutRepair(t *testing.T) {
	net := pair(&network.Law{Life: &network.Dist{Family: network.Exponential, Mean: 10}})
	r, err := At(t.Context(), net, 5)
	if want := math.Pow(1-math.Exp(-0.5), 2); err != nil || !(math.Abs(r.Unavailability-want) < 1e-14) {
		t.Errorf("got %+v, %v, want an unavailability of %g", r, err, want)
	}
	if _, err := LongRun(t.Context(), net); err == nil {
		t.Error("a network that is never repaired was given a long run")
	}
	if _, err := At(t.Context(), net, -1); err == nil {
		t.Error("a negative time was accepted")
	}
}
