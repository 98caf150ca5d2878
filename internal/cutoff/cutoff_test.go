package cutoff

import (
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

func TestTerminalsOfALine(t *testing.T) {
	for name, c := range map[string]struct {
		gateways []int
		maxHops  int
		failed   world.Part
		want     []bool
	}{
		"the first terminal is the odd one out": {nil, 0, world.Link(0), []bool{true, false, false, false}},
		"a tie goes to the first":               {nil, 0, world.Link(1), []bool{false, false, true, true}},
		"a failed node is not cut off":          {nil, 0, world.Node(0), []bool{false, false, false, false}},
		"a gateway outweighs a majority":        {[]int{0}, 0, world.Link(0), []bool{false, true, true, true}},
		"too many hops":                         {[]int{0}, 1, world.Node(3), []bool{false, false, true, false}},
	} {
		w := world.New(&network.Network{
			Nodes: make([]network.Node, 4), Links: []network.Link{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}},
			Terminals: []int{0, 1, 2, 3}[len(c.gateways):], Gateways: c.gateways, Requirements: network.Requirements{MaxHops: c.maxHops},
		})
		w.Begin(sim.Seeds{}, false)
		w.Hold(c.failed)
		if got := Terminals(w); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
