package scenarios

import (
	"cmp"
	"context"
	"io"

	"dessim.example/dessim.git/scenarios/internal/movement"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// WriteMovement writes, as an ns-2 movement file, how the nodes move in the
// replication that [Scenario.WriteTrace] writes. It covers the time up to
// run.horizon, else the end of a trace, else the last of run.times. If the
// scenario lacks what that needs, it writes nothing and returns an [*Error].
func (s *Scenario) WriteMovement(ctx context.Context, w io.Writer) error {
	p, places := s.first, mobility.Of(s.first)
	if places.Contacts != nil {
		return p.Root.Get("mobility").Mistake("a trace of contacts has no positions, so there is no movement to write", "use --trace with dessim run for its links")
	}
	if places.Nodes == nil {
		return p.Root.Mistake("no node moves or is placed at random, so there is no movement to write", "add [mobility]")
	}
	run := movement.Run{Model: &places.Model, Seeds: s.replication().Seeds, Until: mobility.Horizon(p), Seconds: p.Root.Seconds()}
	if times := p.Run.Times; len(times) > 0 {
		run.Until = cmp.Or(run.Until, times[len(times)-1])
	}
	if run.Until == 0 && places.Kind != "" {
		return p.Root.Get("run").Mistake("a movement file needs an end, and run.horizon is missing", "add one, as with --set run.horizon=900s")
	}
	for node, n := range p.Network.Nodes {
		run.IDs = append(run.IDs, n.ID)
		if !n.Placed && !places.Loose(node) {
			return p.Root.Get("network").Mistake("node "+n.ID+" has no position, which a movement file needs", "give it x and y under network.nodes")
		}
	}
	return run.WriteNS2(ctx, w)
}

// WriteMovement writes a trace as an ns-2 movement file, or does what
// [Scenario.WriteMovement] does.
func (s *Source) WriteMovement(ctx context.Context, w io.Writer) error {
	switch {
	case s.Scenario != nil:
		return s.Scenario.WriteMovement(ctx, w)
	case s.trace.positions != nil:
		return s.trace.positions.Run().WriteNS2(ctx, w)
	}
	return holdsNoMovement(s.name)
}

func holdsNoMovement(name string) error {
	return &Error{File: name, Problem: "this is a network, and holds no movement", Remedy: "name a scenario or a trace"}
}
