package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/sim/stats"
)

// A snapshotTrial is what a pilot found.
type snapshotTrial struct {
	// rows are copies, with its tallies.
	rows []Row
	// events is the work of a sample, and size the greatest share of a condition or of its absence.
	events, size float64
}

// pilot sets the sides and scales from a few samples, and tallies some more. An
// error says that they are too dear, or cannot be trusted.
func (r *snapshotRun[O]) pilot(ctx context.Context, p *Point, rows []*Row) (trial snapshotTrial, _ error) {
	// It takes some ten milliseconds, unless that gives it too few samples.
	const first, fewest, most, usualEvents = 2, 8, 60, 200_000
	t, w := NewTrial(progress.With(ctx, nil), RareSeeds(p), RareBudget(p)/rare.AffordedSamples), r.newWorker()
	mean, begun := r.newShares(), slices.Clone(w.begun)
	sample := func() (whole bool) {
		t.Seeds.Replication++
		t.limit += RareBudget(p) / rare.AffordedSamples
		progress.Report(ctx, float64(t.Seeds.Replication)/fewest)
		whole = w.sample(t)
		share := 1 / float64(t.Seeds.Replication)
		for _, pair := range [][2][]float64{{mean.Held, w.shares.Held}, {mean.Lacking, w.shares.Lacking}, {begun, w.begun}} {
			floats.Scale(1-share, pair[0])
			floats.AddScaled(pair[0], share, pair[1])
		}
		return whole
	}
	for range first {
		if !sample() {
			return trial, rare.ErrShortBudget
		}
	}
	reads, usual := Readers[O](p, rows), r.Outcome(&mean, begun)
	for i, row := range rows {
		copied := Row{Measure: row.Measure, Key: row.Key}
		s := reads[i](usual, &copied)
		copied.mirrored = r.snapshots.Balanced && row.Measure.Scale == stats.Probability && s.Y > s.X/2
		s = reads[i](usual, &copied)
		copied.Expect(min(cmp.Or(s.Y, s.X), s.X))
		trial.rows = append(trial.rows, copied)
	}
	for t.Seeds.Replication < fewest || t.Seeds.Replication < most && t.Spent() < usualEvents {
		if !sample() {
			return trial, rare.ErrShortBudget
		}
		outcome := r.Outcome(&w.shares, w.begun)
		for i := range trial.rows {
			row := &trial.rows[i]
			row.tally(&row.Tally, reads[i](outcome, row))
		}
	}
	for condition, held := range mean.Held {
		size := stats.Probability.Size(held)
		if mean.Lacking != nil && !r.Within {
			size = min(held, mean.Lacking[condition])
		}
		trial.size = max(trial.size, size)
	}
	trial.events = float64(t.Spent()) / float64(t.Seeds.Replication)
	return trial, w.sampler.Check()
}

// sizes returns, for each measure, its largest row's size and its rows' greatest deviation in a sample.
func (trial snapshotTrial) sizes() (sizes, spreads map[*Measure]float64) {
	sizes, spreads = map[*Measure]float64{}, map[*Measure]float64{}
	for _, row := range trial.rows {
		if e, m := row.Tally.Estimate(row.Measure.Scale, 0.5), row.Measure; e.Stderr >= 0 {
			sizes[m], spreads[m] = max(sizes[m], m.Scale.Size(e.Value)), max(spreads[m], e.Stderr*math.Sqrt(float64(e.Samples)))
		}
	}
	return sizes, spreads
}

// pays reports whether the snapshots are [WorthSnapshots] beside their rival, or a plain run.
//
// At worst a share p comes in visits as long as the slowest spell, a share s of a
// replication, and n replications then have a relative variance of 2s/(np).
func (r *snapshotRun[O]) pays(p *Point, trial snapshotTrial) bool {
	sizes, spreads := trial.sizes()
	// A time or a rate is at best as precise as the share of time in a condition.
	least, variance := 0.5, 0.0
	for m, size := range sizes {
		if m.Scale == stats.Probability {
			least = min(least, size)
		} else {
			least = min(least, trial.size)
		}
		if size > 0 {
			variance = max(variance, (spreads[m]/size)*(spreads[m]/size))
		}
	}
	rival := r.Rival
	if r.Within && rival > 0 {
		rival /= 2 * least // its effort is for the whole, of which only this share counts
	}
	if r.Within {
		least *= trial.size
	}
	if len(sizes) == 0 || least == 0 && !r.snapshots.Balanced {
		return false
	}
	plain := Effort(p, 2*r.Exposure.Slowest()/least*max(r.Events, 1))
	return WorthSnapshots(p, cmp.Or(rival, plain), Effort(p, variance*trial.events))
}
