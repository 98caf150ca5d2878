package exact

import (
	"context"
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
)

// grid is served from one corner.
func grid(rows, columns int32, law *network.Law) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, rows*columns), Gateways: []int{0}}
	for v := range rows * columns {
		if (v+1)%columns != 0 {
			net.Links = append(net.Links, network.Link{From: v, To: v + 1, Law: law})
		}
		if v+columns < rows*columns {
			net.Links = append(net.Links, network.Link{From: v, To: v + columns, Law: law})
		}
		net.Terminals = append(net.Terminals, int(v))
	}
	return net
}

func TestProgressOnlyRises(t *testing.T) {
	law := repaired(99, 1)
	square, hubs, small, crewed, serviced, near := grid(7, 7, law), mesh(600, 5, law), grid(3, 4, law), grid(2, 3, law), grid(7, 7, law), grid(5, 5, law)
	crewed.Crews, near.Requirements.MaxHops = 1, 9
	serviced.Maintenance = []network.Maintenance{{Links: []int{0, 9, 20}, Every: 10, Duration: 1, Stagger: 2}}
	weights, times := slices.Repeat([]float64{1}, 49), []float64{1, 2, 3, 4, 5}
	for name, c := range map[string]struct {
		net *network.Network
		ask func(*Solver, context.Context) error
	}{
		"a tree":            {hubs, func(s *Solver, ctx context.Context) error { return errorOf(s.Availability(ctx)) }},
		"a curve":           {square, func(s *Solver, ctx context.Context) error { return errorOf(s.PointAvailability(ctx, times)) }},
		"cut counts":        {square, func(s *Solver, ctx context.Context) error { return errorOf(s.CutCounts(ctx)) }},
		"outage sizes":      {square, func(s *Solver, ctx context.Context) error { return errorOf(s.UnservedAtLeast(ctx)) }},
		"outages of nodes":  {square, func(s *Solver, ctx context.Context) error { return errorOf(s.ServedFrequency(ctx)) }},
		"slopes":            {square, func(s *Solver, ctx context.Context) error { return errorOf(s.Gradient(ctx, nil, nil)) }},
		"slopes of service": {square, func(s *Solver, ctx context.Context) error { return errorOf(s.Gradient(ctx, weights, nil)) }},
		"a hop limit":       {near, func(s *Solver, ctx context.Context) error { return errorOf(s.Served(ctx)) }},
		"maintenance":       {serviced, func(s *Solver, ctx context.Context) error { return errorOf(s.Criticality(ctx)) }},
		"a chain of sets":   {small, func(s *Solver, ctx context.Context) error { return errorOf(s.MTFF(ctx)) }},
		"a chain of queues": {crewed, func(s *Solver, ctx context.Context) error { return errorOf(s.Served(ctx)) }},
		"beyond the chain":  {square, func(s *Solver, ctx context.Context) error { return errorOf(s.Reliability(ctx, times)) }},
	} {
		var heard []float64
		err := c.ask(must(New(c.net, Options{})), progress.With(t.Context(), func(done float64) {
			if n := len(heard); n > 0 && done < heard[n-1]-1e-12 {
				t.Errorf("%s: progress falls from %g to %g", name, heard[n-1], done)
			}
			heard = append(heard, done)
		}))
		if rises := len(slices.Compact(heard)); err != nil || rises < 3 {
			t.Errorf("%s: progress rises %d times, and %v", name, rises, err)
		}
	}
}
