package exact_test

import (
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/exact"
)

// The slope of a link that is not built gives what building it would gain.
func TestGradientPredictsEachGain(t *testing.T) {
	law := &network.Law{Availability: 0.9, Unavailability: 0.1}
	net := &network.Network{Nodes: make([]network.Node, 5), Gateways: []int{0}, Terminals: []int{2, 4}}
	net.Nodes[1].Law = law
	for _, l := range [][2]int32{{0, 1}, {1, 2}, {2, 3}, {1, 4}, {0, 3}, {3, 4}, {0, 2}} {
		net.Links = append(net.Links, network.Link{From: l[0], To: l[1], Law: law})
	}
	net.Groups = []network.Group{{Law: law, Links: []int{1, 5}}}
	solver, err := exact.New(net, exact.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var unbuilt []exact.Chance
	for l := 4; l < len(net.Links); l++ {
		unbuilt = append(unbuilt, exact.Chance{Part: exact.Part{Kind: exact.Link, Index: l}, Down: 1})
	}
	for _, weights := range [][]float64{nil, {0, 1, 2, 3, 4}} {
		before, err := solver.Gradient(t.Context(), weights, unbuilt)
		if err != nil {
			t.Fatal(err)
		}
		for _, candidate := range unbuilt {
			built := *net
			built.Links = append(net.Links[:4:4], net.Links[candidate.Index])
			built.Groups = []network.Group{{Law: law, Links: []int{1}}}
			if candidate.Index == 5 {
				built.Groups[0].Links = []int{1, 4}
			}
			other, _ := exact.New(&built, exact.Options{})
			after, err := other.Availability(t.Context())
			if weights != nil {
				after, err = other.ServedShare(t.Context(), weights)
			}
			got, want := law.Availability*before.Links[candidate.Index], after.Value-before.Value
			if err != nil || !(math.Abs(got-want) < 1e-14) {
				t.Errorf("weights %v: link %d gains %g, want %g (%v)", weights, candidate.Index, got, want, err)
			}
		}
	}
	if _, err := solver.Gradient(t.Context(), nil, []exact.Chance{{Up: 0.5}}); err == nil {
		t.Error("chances that do not sum to 1 were accepted")
	}
}

func TestServedFrequencyIsThatOfEachNodeAlone(t *testing.T) {
	law := &network.Law{Life: &network.Dist{Family: network.Exponential, Mean: 50}, Repair: &network.Dist{Family: network.Exponential, Mean: 2}}
	net := &network.Network{Nodes: make([]network.Node, 5), Gateways: []int{0}}
	net.Nodes[1].Law = law
	for _, l := range [][2]int32{{0, 1}, {1, 2}, {2, 3}, {0, 3}, {3, 4}, {1, 3}} {
		net.Links = append(net.Links, network.Link{From: l[0], To: l[1], Law: law})
	}
	solver, _ := exact.New(net, exact.Options{})
	got, err := solver.ServedFrequency(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for v, a := range got {
		alone := *net
		alone.Terminals = []int{v}
		want, err := exact.LongRun(t.Context(), &alone)
		if err != nil || a.Kind != exact.Exact || !(math.Abs(a.Value-want.Frequency) <= 1e-12*want.Frequency) {
			t.Errorf("node %d: %+v, want %g (%v)", v, a, want.Frequency, err)
		}
	}
	net.Links[0].Law = &network.Law{Availability: 0.9, Unavailability: 0.1}
	solver, _ = exact.New(net, exact.Options{})
	if _, err := solver.ServedFrequency(t.Context()); err == nil {
		t.Error("a link with no clock was given a frequency")
	}
}
