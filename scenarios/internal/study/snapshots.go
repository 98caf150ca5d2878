package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim/stats"
)

// A SnapshotLook appends the conditions that hold in a snapshot. It may also
// return a rate, whose mean is then estimated.
type SnapshotLook func(held []int) (_ []int, rate float64)

// Snapshots describes an experiment on [rare.Snapshots], to stand in for a plain
// long run that its slowest parts, or its rare states, would keep from its precision.
type Snapshots[O any] struct {
	// Exposure is that of the plain run, and Events the work of one of its replications.
	Exposure *Exposure
	Events   float64

	Conditions int
	// Cost is the events of a look.
	Cost    int64
	NewLook func(*rare.SnapshotSampler) SnapshotLook
	// Outcome makes one from a sample. The rate is times the shares' Total.
	Outcome func(shares *Shares, rate float64) *O
	// Weighted says that some row is not the share of one condition. It may then
	// owe much to a state that only balanced draws would meet.
	Weighted bool
	// Within says that the rows are shares of the time in a condition, not of all time.
	Within bool
}

// snapshotPilotEvents take some ten milliseconds. They choose a method, and move no interval.
const snapshotPilotEvents = 200_000

// Design returns the design, if it applies and plain simulation falls short. It
// goes by a pilot and by the laws, and never by the analytic side. Once chosen it
// withdraws any word on the rows that no method applies.
func (s Snapshots[O]) Design(ctx context.Context, p *Point, rows []*Row) (_ Design[O], chosen bool) {
	asked, traits := p.Run.RareEvents == "on", p.Traits()
	rows = slices.DeleteFunc(slices.Clone(rows), (*Row).Fixed)
	if p.Run.RareEvents == "off" || !asked && p.Run.Replications > 0 || len(rows) == 0 ||
		traits.Deterministic || traits.Rewires || len(p.Absent) > 0 || p.Described().Network == nil {
		return Design[O]{}, false
	}
	parts := int64(len(p.Network.Nodes) + len(p.Network.Links))
	snapshots, err := rare.NewSnapshots(p.Described().Network, float64(RareBudget(p)/(s.Cost+1+parts/2)))
	if err != nil || !snapshots.Balanced && (s.Weighted || !traits.Clock) {
		return Design[O]{}, false
	}
	run := &snapshotRun[O]{Snapshots: s, snapshots: snapshots, scale: 1, mostly: make([]bool, s.Conditions)}
	tallies, events := run.pilot(ctx, p, rows)
	if (!asked || !snapshots.Balanced) && !run.pays(p, rows, tallies, events) {
		return Design[O]{}, false
	}
	for _, r := range rows {
		r.withdrawUnforced()
	}
	setup := Forced(p, rows)
	if !snapshots.Balanced {
		setup.Method = "snapshots"
	}
	setup.Shape += fmt.Sprint(" snapshots ", snapshots.Draws)
	return Design[O]{Setup: setup, Worker: run.worker}, true
}

// InSnapshots returns the design on snapshots of a plain one's conditions, if the
// choice falls on it. Its arguments are as for [DesignShares].
func (plain SharesDesign) InSnapshots(ctx context.Context, p *Point, rows []*Row, conditions int, cost int64, newLook func(*world.World) Look) (_ Design[Shares], chosen bool) {
	return Snapshots[Shares]{
		Exposure: plain.Exposure, Events: plain.Events, Conditions: conditions, Cost: cost,
		Weighted: slices.ContainsFunc(rows, func(r *Row) bool { return r.Measure.Each == "" && r.Measure.Curve == "" }),
		NewLook: func(s *rare.SnapshotSampler) SnapshotLook {
			look := newLook(s.World())
			return func(held []int) ([]int, float64) { return look(held), 0 }
		},
		Outcome: func(shares *Shares, _ float64) *Shares { return shares },
	}.Design(ctx, p, rows)
}

type snapshotRun[O any] struct {
	Snapshots[O]
	snapshots *rare.Snapshots
	// mostly marks the conditions that hold over half of the time. The weights of
	// the draws in which they do not are summed instead, which has less noise.
	mostly []bool
	// scale multiplies both sides of the shares, which keeps their squares in range.
	scale float64
	// size is the greatest share that a pilot found a condition, or its absence, to have.
	size float64
	// observe, if set, is given each sample.
	observe func(*Shares)
}

func (r *snapshotRun[O]) worker() func(*Trial, func(*O)) {
	sampler, cost := r.snapshots.NewSampler(), r.Cost+r.snapshots.Events()
	look, shares := r.NewLook(sampler), &Shares{Held: make([]float64, r.Conditions)}
	var held, mostly []int
	for condition, is := range r.mostly {
		if is {
			mostly = append(mostly, condition)
		}
	}
	holds, lacking := make([]bool, r.Conditions), make([]float64, r.Conditions)
	return func(t *Trial, emit func(*O)) {
		clear(shares.Held)
		clear(lacking)
		rates := 0.0
		whole := sampler.Sample(t.Seeds, func(weight float64) bool {
			var rate float64
			held, rate = look(held[:0])
			rates += weight * rate
			for _, condition := range held {
				shares.Held[condition], holds[condition] = shares.Held[condition]+weight*r.scale, true
			}
			for _, condition := range mostly {
				if !holds[condition] {
					lacking[condition] += weight
				}
				holds[condition] = false
			}
			return t.Spend(cost)
		})
		if !whole {
			return
		}
		for _, condition := range mostly {
			shares.Held[condition] = (1 - lacking[condition]) * r.scale
		}
		shares.Total = r.scale
		if r.observe != nil {
			r.observe(shares)
		}
		emit(r.Outcome(shares, rates*r.scale))
	}
}

// pilot sets the sides and the scale from a few samples. It then returns the rows'
// tallies of some more, and the events in one.
func (r *snapshotRun[O]) pilot(ctx context.Context, p *Point, rows []*Row) (tallies []stats.Tally, events float64) {
	const firstSamples, mostSamples = 2, 60
	events = float64(int64(r.snapshots.Draws) * (r.Cost + r.snapshots.Events()))
	budget := min(max(snapshotPilotEvents, int64(4*firstSamples*events)), RareBudget(p))
	t, means := NewTrial(ctx, RareSeeds(p), budget), make([]float64, r.Conditions)
	samples := 0.0
	r.observe = func(s *Shares) {
		samples++
		for condition, held := range s.Held {
			means[condition] += (held/s.Total - means[condition]) / samples
		}
	}
	for replicate := r.worker(); t.Seeds.Replication < firstSamples; t.Seeds.Replication++ {
		replicate(t, func(*O) {})
	}
	for condition, mean := range means {
		r.mostly[condition] = mean > 0.5 && !r.Within
	}
	samples, r.scale = 0, rare.Scale(slices.Max(means))
	tallies = make([]stats.Tally, len(rows))
	reads := Readers[O](p, rows)
	for replicate := r.worker(); t.Seeds.Replication < mostSamples && t.Spend(1); t.Seeds.Replication++ {
		replicate(t, func(o *O) {
			for i, row := range rows {
				s := reads[i](o, row)
				tallies[i].AddRatio(s.Y, s.X)
			}
		})
	}
	for _, mean := range means {
		r.size = max(r.size, stats.Probability.Size(mean))
	}
	r.observe = nil
	return tallies, events
}

// pays reports whether a plain run may need more than its patience for the
// precision, and more than the snapshots.
//
// At worst a share p comes in visits as long as the slowest spell, a share s of a
// replication, and n replications then have a relative variance of 2s/(np).
func (r *snapshotRun[O]) pays(p *Point, rows []*Row, tallies []stats.Tally, events float64) bool {
	z := InverseError(p)
	sizes, spreads := map[*Measure]float64{}, map[*Measure]float64{}
	for i, row := range rows {
		if e, m := tallies[i].Estimate(row.Measure.Scale, 0.5), row.Measure; e.Stderr >= 0 {
			sizes[m], spreads[m] = max(sizes[m], m.Scale.Size(e.Value)), max(spreads[m], e.Stderr*math.Sqrt(float64(e.Samples)))
		}
	}
	// A time or a rate is at best as precise as the share of time in a condition.
	least, samples := 0.5, 0.0
	for m, size := range sizes {
		if m.Scale == stats.Probability {
			least = min(least, size)
		} else {
			least = min(least, r.size)
		}
		if size > 0 {
			relative := z * spreads[m] / size
			samples = max(samples, relative*relative)
		}
	}
	if r.Within {
		least *= r.size
	}
	if least == 0 && !r.snapshots.Balanced {
		return false
	}
	plain := z * z * 2 * r.Exposure.slowest() / least * max(r.Events, 1)
	return len(sizes) > 0 && plain > Patience(p) && plain > 4*samples*events
}

// slowest returns the greatest share of a replication for which one state of a
// part, down or up, may decide what is seen.
func (x *Exposure) slowest() float64 {
	if x.span.Length == 0 {
		return 0.5 // one snapshot has the variance p
	}
	slowest := x.suspects().slowest
	for _, law := range renewal.Laws(x.p.Network) {
		if renewal.Timed(law) && duration.HeavyTailed(law.Life) {
			// Its long lives change how often it fails, and so its own share of the time down.
			slowest = max(slowest, duration.Variance(law.Life)/law.Life.Mean*duration.DownShare(law)/x.span.Length)
		}
	}
	return slowest
}
