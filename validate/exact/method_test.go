package exact

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
)

// mesh returns a network of that treewidth whose hubs make every frontier wide:
// each node joins all of a clique of earlier ones.
func mesh(nodes, width int, law *network.Law) *network.Network {
	r := rand.New(rand.NewPCG(1, 1))
	net := &network.Network{Nodes: make([]network.Node, nodes), Gateways: []int{0}}
	cliques := [][]int32{nil}
	for v := range int32(nodes) {
		clique := slices.Clone(cliques[r.IntN(len(cliques))])
		for _, w := range clique {
			net.Links = append(net.Links, network.Link{From: v, To: w, Law: law})
		}
		if len(clique) < width {
			cliques[0] = append(clique, v)
		} else {
			clique[r.IntN(width)] = v
			cliques = append(cliques, clique)
		}
		net.Terminals = append(net.Terminals, int(v))
	}
	return net
}

func TestAnswersNameTheEngineThatGaveThem(t *testing.T) {
	plain := func(law *network.Law) *network.Network {
		net := pair(law)
		net.Gateways = []int{0}
		return net
	}
	for engine, build := range map[string]func(*network.Law) *network.Network{
		"frontier":           plain,
		"tree decomposition": func(law *network.Law) *network.Network { return mesh(120, 4, law) },
	} {
		net, serviced := build(repaired(9, 1)), build(repaired(9, 1))
		serviced.Maintenance = []network.Maintenance{{Links: []int{0}, Every: 10, Duration: 1}}
		ctx, s, m := t.Context(), must(New(net, Options{})), must(New(serviced, Options{}))
		mortal := must(New(build(&network.Law{Life: repaired(9, 1).Life}), Options{}))
		weights := slices.Repeat([]float64{1}, len(net.Nodes))
		for name, c := range map[string][2]string{
			"availability":            {must(s.Availability(ctx)).Method, engine},
			"importance":              {must(s.Importance(ctx)).Method, engine},
			"criticality":             {must(s.Criticality(ctx)).Method, engine},
			"outage shares":           {must(s.OutageShares(ctx)).Method, engine},
			"gradient":                {must(s.Gradient(ctx, weights, nil)).Method, engine},
			"interval availability":   {must(s.IntervalAvailability(ctx, []float64{1}))[0].Method, "integral of " + engine},
			"downtime in a window":    {must(s.WindowDowntime(ctx, Window{Length: 1})).Method, "integral of " + engine},
			"MTFF":                    {must(mortal.MTFF(ctx)).Method, "integral of " + engine},
			"maintained availability": {must(m.Availability(ctx)).Method, engine + ", over the schedule"},
			"maintained importance":   {must(m.Importance(ctx)).Method, engine + ", over the schedule"},
			"maintained service":      {must(m.ServedShare(ctx, weights)).Method, engine + ", over the schedule"},
		} {
			if c[0] != c[1] {
				t.Errorf("%s: %q, want %q", name, c[0], c[1])
			}
		}
	}
	flow := pair(repaired(9, 1))
	flow.Requirements.MinFlow = 2
	if got := must(must(New(flow, Options{})).Importance(t.Context())).Method; got != "state-space decomposition" {
		t.Errorf("importance under a least flow: %q", got)
	}
}
