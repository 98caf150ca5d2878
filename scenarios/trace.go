package scenarios

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/trace"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// Layout returns the network of the scenario's first point, for drawing. It
// is nil if the network is too large to draw.
func (s *Scenario) Layout() *result.Layout {
	layout := trace.Layout(s.first.Network)
	if layout != nil && s.varies() {
		return trace.Start(s.replication())
	}
	return trace.MarkCandidates(layout, s.first.Absent)
}

// varies reports whether the described network leaves positions or links open.
func (s *Scenario) varies() bool {
	return s.first.Traits().Rewires || slices.ContainsFunc(s.first.Network.Nodes, func(n network.Node) bool { return n.Random })
}

// Replay returns the start of the replication that [Scenario.WriteTrace]
// writes, bounded in size. It is nil if the network is too large to draw.
func (s *Scenario) Replay(ctx context.Context) (*result.Trace, error) {
	if trace.Layout(s.first.Network) == nil {
		return nil, nil
	}
	t, err := trace.Record(ctx, s.replication())
	if t != nil && s.Points() > 1 {
		t.Note += " This is the sweep's first point."
	}
	if t != nil {
		t.Beside, t.Unjudged = t.Beside || !s.first.Replayed(), !s.first.Judged()
	}
	return t, err
}

// WriteTrace streams every event of one replication of the first point as CSV.
//
// The replication starts with everything up. It ends at run.horizon, else at
// the last of run.times, else after 100,000 events. The result reports whether
// it ended by itself, rather than at that limit or at run.max_events.
func (s *Scenario) WriteTrace(ctx context.Context, w io.Writer) (whole bool, err error) {
	const endless = 100_000
	p, r := s.first, s.replication()
	for _, activity := range p.Activities {
		r.World.Add(activity(r.World))
	}
	events := p.Run.MaxEvents
	if times := p.Run.Times; p.Run.Horizon == 0 && len(times) > 0 {
		r.Until = times[len(times)-1]
	}
	if math.IsInf(r.Until, 1) {
		events = min(events, endless)
	}
	return trace.WriteCSV(ctx, w, r, events)
}

func (s *Scenario) replication() trace.Replication {
	p := s.first.Again()
	return trace.Replication{
		World: p.NewWorld(), Seeds: sim.Seeds{Seed: uint64(p.Seed)}.Derive("trace"),
		Until: cmp.Or(p.Run.Horizon, math.Inf(1)), TimeUnit: p.Root.TimeUnit(),
		Clockless: p.Traits().Drawn, PerFrame: p.SendsFrames(), Varies: s.varies(), Absent: p.Absent, Strikes: p.Does(study.Strikes),
	}
}
