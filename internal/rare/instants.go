package rare

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// Instants answers a [Question] by [Snapshots], each ask from its own. It is read-only.
//
// Being down at an instant, and a mean share of time, need no more than that. The
// chance of a first outage is the integral of the rate at which the parts would begin
// one in histories that have had none. From the long run, each state is instead followed
// plainly to its first outage, which spares the warm-ups and forces nothing more.
type Instants struct {
	// Trial is what a pilot found of each ask. Events is the work of a sample.
	Trial  []Side
	Events float64

	snapshots *Snapshots
	asks      []Ask
	purpose
}

// A Side is the smaller of an ask's value and 1 minus it.
type Side struct {
	// Mirrored says that it is the latter.
	Mirrored bool
	// Variance is that of a sample, over the square of the Value.
	Value, Variance float64
}

// NewInstants tries the method out within a budget of events. Stationary says that the
// question's time 0 is in the long run. An error says why its answers could not be
// trusted, or is that of ctx.
func NewInstants(ctx context.Context, net *network.Network, q Question, stationary bool, seeds sim.Seeds, budget int64) (*Instants, error) {
	want, err := purposeOf(net, q, stationary)
	if err != nil {
		return nil, err
	}
	const eventsPerDraw = 10
	snapshots, err := newSnapshots(net, want, float64(budget)/eventsPerDraw/float64(len(q.Asks)))
	if err != nil {
		return nil, err
	}
	if want.onward && snapshots.cluster == nil {
		return nil, ErrAlwaysUp
	}
	if !snapshots.Balanced {
		return nil, errTooManyStates
	}
	in := &Instants{snapshots: snapshots, asks: q.Asks, purpose: want}
	return in, in.try(ctx, seeds.Derive("pilot of instants"), budget)
}

func purposeOf(net *network.Network, q Question, stationary bool) (want purpose, _ error) {
	lasting := outagesLast(net)
	for _, a := range q.Asks {
		p := period{q.From, a.To}
		switch {
		case stationary && (a.Kind == DownAt || a.Kind == DownShare):
			p = longRun
		case stationary && (a.Kind == Failed || a.Kind == UpFor):
			p, want.onward = longRun, true
		case a.Kind == DownShare:
		case a.Kind == DownAt, a.Kind == Failed && lasting:
			p.from = a.To
		case a.Kind == Breach && lasting && a.Limit > 0:
			p = period{a.To - a.Limit, a.To - a.Limit}
		case a.Kind == Failed && q.From == 0:
			want.counted, want.first = true, true
		default:
			return want, errors.New("snapshots do not show how long outages last")
		}
		want.periods = append(want.periods, p)
	}
	return want, nil
}

// outagesLast reports whether a network that is down stays so, and goes down at no
// instant by a chance of its own.
func outagesLast(net *network.Network) bool {
	mends := func(law *network.Law) bool {
		return law != nil && (law.Life == nil || law.Repair != nil || !renewal.Diffuse(law.Life))
	}
	for _, law := range renewal.Laws(net) {
		if mends(law) {
			return false
		}
	}
	return len(net.Maintenance) == 0 &&
		!slices.ContainsFunc(net.Groups, func(g network.Group) bool { return mends(g.Law) }) &&
		!slices.ContainsFunc(net.Standby, func(set network.Standby) bool { return !renewal.Interchangeable(net, set) })
}

// try runs a pilot, and fills in what it finds.
func (in *Instants) try(ctx context.Context, seeds sim.Seeds, budget int64) error {
	// A pilot takes some ten milliseconds, unless that gives it too few samples.
	const fewest, most, usualEvents = 8, 60, 200_000
	s, samples, events := in.NewSampler(), 0.0, 0.0
	spend := func(more int64) bool {
		events += float64(more)
		return events < float64(budget)*(1+samples)/AffordedSamples && ctx.Err() == nil
	}
	sides := make([][2]weights, len(in.snapshots.spans))
	for ; samples < fewest || samples < most && events < usualEvents; samples++ {
		progress.Report(ctx, samples/fewest)
		seeds.Replication++
		if !s.sample(seeds, spend) {
			return cmp.Or(ctx.Err(), ErrShortBudget)
		}
		for i, sums := range s.sums {
			sides[i][0].add(sums[0])
			sides[i][1].add(sums[1])
		}
	}
	in.Events = events / samples
	for i, both := range sides {
		side, w := Side{}, both[0]
		if in.asks[i].Kind != UpFor && w.total() > samples/2 {
			if in.first {
				return errors.New("a first outage is likely, and nothing forces its absence")
			}
			side.Mirrored, w = true, both[1]
		}
		if side.Value = w.total() / samples; side.Value > 0 {
			side.Variance = max(0, samples/w.effective()-1)
		}
		in.Trial = append(in.Trial, side)
	}
	return s.snapshots.Check()
}

// An InstantSampler draws the samples of [Instants]. It belongs to one goroutine.
type InstantSampler struct {
	*Instants
	snapshots *SnapshotSampler
	// sums has, for each ask, a sample of its value and one of 1 minus it.
	sums  [][2]float64
	sides []float64
}

// NewSampler returns a sampler for one goroutine.
func (in *Instants) NewSampler() *InstantSampler {
	asks := len(in.snapshots.spans)
	return &InstantSampler{in, in.snapshots.NewSampler(), make([][2]float64, asks), make([]float64, asks)}
}

// Sample returns one of each ask's [Side], which hold until the next call. It tells
// spend of its work, and gives up, reporting false, if that does.
func (s *InstantSampler) Sample(seeds sim.Seeds, spend func(events int64) bool) (sides []float64, ok bool) {
	ok = s.sample(seeds, spend)
	for i, side := range s.Trial {
		s.sides[i] = s.sums[i][0]
		if side.Mirrored {
			s.sides[i] = s.sums[i][1]
		}
	}
	return s.sides, ok
}

func (s *InstantSampler) sample(seeds sim.Seeds, spend func(events int64) bool) bool {
	clear(s.sums)
	for i := range s.sums {
		sums, in := &s.sums[i], &s.snapshots.spans[i]
		watcher := Watcher{Spend: spend, Look: func(weight float64) {
			if s.snapshots.w.Up() {
				sums[1] += weight
			} else if !s.first {
				sums[0] += weight
			}
		}}
		if s.onward {
			watcher.Look = func(weight float64) { s.follow(s.asks[i], weight, sums, spend) }
		}
		if s.first {
			watcher.Begun = func(_ int, rate float64) { sums[0] += rate * in.to }
		}
		seeds = seeds.Derive("next ask")
		if !s.snapshots.sample(seeds, i, watcher) {
			return false
		}
	}
	return true
}

func (s *InstantSampler) follow(a Ask, weight float64, sums *[2]float64, spend func(events int64) bool) {
	switch tied := s.snapshots.tied; {
	case a.Kind == UpFor:
		sums[0] += weight * tied.onward(math.Inf(1), spend)
	case tied.onward(a.To, spend) <= a.To:
		sums[0] += weight
	default:
		sums[1] += weight
	}
}

// Unforced returns the draws whose outcome is left to chance, as visits that a sample
// may make, with their greatest weight as their size. It is nil if there are none.
func (in *Instants) Unforced() *renewal.Spectrum {
	if !in.onward {
		return nil
	}
	return in.snapshots.Visits(float64(len(forcedShares)))
}
