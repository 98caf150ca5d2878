package formula_test

import (
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/formula"
)

func TestCarriedBounds(t *testing.T) {
	// The shortest path 0-1-2-3 blocks both others, so a maximum flow must undo it.
	var links []network.Link
	for _, ends := range [][2]int32{{0, 1}, {1, 2}, {2, 3}, {0, 4}, {4, 5}, {5, 2}, {1, 6}, {6, 7}, {7, 3}} {
		links = append(links, network.Link{From: ends[0], To: ends[1], Capacity: 1.5})
	}
	for name, c := range map[string]struct {
		demands   []network.Demand
		low, high float64
	}{
		"two paths":       {[]network.Demand{{From: 0, To: 3, Amount: 9}}, 1.5, 3},
		"one target":      {[]network.Demand{{From: 0, To: 3, Amount: 9}, {From: 5, To: 3, Amount: 9}}, 1.5, 3},
		"room, or no way": {[]network.Demand{{From: 0, To: 3, Amount: 1}, {From: 0, To: 8, Amount: 9}}, 1, 1},
	} {
		if low, high := formula.CarriedBounds(9, links, c.demands); low != c.low || high != c.high {
			t.Errorf("%s: %v to %v, want %v to %v", name, low, high, c.low, c.high)
		}
	}
	if low, _ := formula.CarriedBounds(3, links, nil); !math.IsNaN(low) {
		t.Errorf("links outside the network give %v", low)
	}
}
