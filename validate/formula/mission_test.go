package formula_test

import (
	"errors"
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/formula"
)

func TestMissionOfTwoStillNodes(t *testing.T) {
	net := &network.Network{Nodes: []network.Node{{Random: true}, {Random: true}}, Width: 10, Height: 10, Torus: true}
	m := formula.Mission{MaxHops: 1, Packets: 3, HopTime: 0.1, Reservation: 0.3, Range: 3, PathLossExponent: 3, SIRThreshold: 1}
	s, err := m.Solve(t.Context(), net, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	got := []formula.Estimate{s.Reliability(), s.MeanDelay(), s.PathProbability(), s.MeanDistance()}
	for i, want := range []float64{1, 0.3, math.Pi * 0.09, 2} {
		if !(math.Abs(got[i].Value-want) < 1e-12) || got[i].Stderr != 0 {
			t.Errorf("value %d is %v, want exactly %v", i, got[i], want)
		}
	}
	net.Nodes[0].Law = &network.Law{Availability: 0.9, Unavailability: 0.1}
	if _, err := m.Solve(t.Context(), net, 1, 1); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("a node that fails gives error %v, want it declined", err)
	}
}
