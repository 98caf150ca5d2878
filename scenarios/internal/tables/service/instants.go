package service

import (
	"context"
	"math"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// chooseInstants returns snapshots where neither plain histories nor forced ones,
// which may be nil, would do. Otherwise it returns nil.
func (c historyChoice) chooseInstants(ctx context.Context, forced *rare.Transient, slow bool) *rare.Instants {
	p, asked := c.p, c.p.Run.RareEvents == "on" && forced == nil
	if !slow || !asked && p.Run.Replications > 0 || p.Described().Network == nil || c.excused {
		return nil
	}
	if forced != nil && !study.WorthSnapshots(p, c.effortOf(forced), 0) {
		return nil
	}
	in, err := rare.NewInstants(ctx, p.Described().Network, c.question, p.Run.Stationary, study.RareSeeds(p), study.RareBudget(p))
	if err != nil {
		study.Unsampled(c.rows, err)
		return nil
	}
	own := in.Events * c.samplesFor(func(i int) (mean, variance float64) {
		mean = c.value(in, i)
		return mean, in.Trial[i].Variance * square(in.Trial[i].Value/mean)
	})
	switch {
	case math.IsInf(own, 1) || math.IsNaN(own):
		return nil
	case asked:
		return in
	case forced != nil && study.WorthSnapshots(p, c.effortOf(forced), own):
		return in
	case forced == nil && study.WorthSnapshots(p, c.plainEffort(ctx, in), own):
		return in
	}
	return nil
}

// value returns about what a row observes, as a share.
func (c historyChoice) value(in *rare.Instants, row int) float64 {
	if side := in.Trial[row]; side.Mirrored && isMeanDowntime(c.rows[row]) {
		return 1 - side.Value
	}
	return max(in.Trial[row].Value, math.SmallestNonzeroFloat64)
}

// plainEffort bounds that of plain histories, from the values that a pilot of
// snapshots found. At worst a share of time comes in visits as long as the slowest spell.
func (c historyChoice) plainEffort(ctx context.Context, in *rare.Instants) float64 {
	p, horizon := c.p, 0.0
	for _, a := range c.question.Asks {
		horizon = max(horizon, a.To)
	}
	window := horizon - c.question.From
	slowest := window * study.NewExposure(ctx, p, renewal.Span{Length: window, FromAllUp: !p.Run.Stationary}).Slowest()
	samples := c.samplesFor(func(i int) (mean, variance float64) {
		mean = c.value(in, i)
		variance = 1 / mean
		if a := c.question.Asks[i]; a.Kind == rare.DownShare && a.To > c.question.From {
			variance *= min(1, 2*slowest/(a.To-c.question.From))
		}
		return mean, min(variance, math.MaxFloat64)
	})
	if p.Run.Stationary {
		horizon += p.Traits().Warmup
	}
	return samples * (1 + float64(len(p.Network.Nodes)+len(p.Network.Links))/2 + horizon*p.Traits().EventRate)
}

func (c historyChoice) instantsSetup(in *rare.Instants) study.Setup {
	for i, r := range c.rows {
		r.WithdrawUnforced()
		if in.Trial[i].Mirrored && isMeanDowntime(r) {
			continue
		}
		r.Expect(in.Trial[i].Value)
		if in.Trial[i].Mirrored {
			r.Mirror()
		}
	}
	setup := study.Forced(c.p, nil)
	setup.Shape += " snapshots"
	if visits := in.Unforced(); visits != nil {
		setup.Risks = func(*study.Row, bool) []study.Risk {
			return study.Effect{Shifts: 1}.EitherWay(study.Cause{Visits: visits, Weight: 1, Unknown: true})
		}
	}
	return setup
}

func (c historyChoice) instantsWorker(in *rare.Instants) func() func(*study.Trial, func(func(*study.Row) study.Sample)) {
	places := c.places()
	return func() func(*study.Trial, func(func(*study.Row) study.Sample)) {
		var sides []float64
		sampler := in.NewSampler()
		read := func(r *study.Row) study.Sample {
			i := places[r]
			share := sides[i]
			if in.Trial[i].Mirrored && !r.Mirrored() {
				share = 1 - share
			}
			return study.Value(share * c.unitOf(r, c.question.Asks[i]))
		}
		return func(trial *study.Trial, emit func(func(*study.Row) study.Sample)) {
			var whole bool
			sides, whole = sampler.Sample(trial.Seeds, trial.Spend)
			if whole {
				emit(read)
			}
		}
	}
}

// firstFailureInSnapshots serves a stationary start whose warm-up, which each plain
// replication repeats, would take too long.
func firstFailureInSnapshots(ctx context.Context, p *study.Point, rows []*study.Row) (_ study.Design[study.Sample], chosen bool) {
	// Slow parts and starts that are down spread the times more than an exponential law would.
	const variance = 10
	traits := p.Traits()
	plain := study.Effort(p, variance*traits.Warmup*traits.EventRate)
	if !p.Run.Stationary || p.Run.RareEvents == "off" || p.Run.Replications > 0 || p.Run.Horizon > 0 ||
		!study.WorthSnapshots(p, plain, 0) || p.Described().Network == nil || fateOf(p) != uncertain {
		return study.Design[study.Sample]{}, false
	}
	question := rare.Question{Asks: []rare.Ask{{Kind: rare.UpFor}}}
	in, err := rare.NewInstants(ctx, p.Described().Network, question, true, study.RareSeeds(p), study.RareBudget(p))
	if err != nil {
		study.Unsampled(rows, err)
		return study.Design[study.Sample]{}, false
	}
	if in.Trial[0].Value == 0 || !study.WorthSnapshots(p, plain, study.Effort(p, in.Trial[0].Variance*in.Events)) {
		return study.Design[study.Sample]{}, false
	}
	for _, r := range rows {
		r.WithdrawUnforced()
	}
	setup := study.Forced(p, rows)
	setup.Shape += " snapshots"
	return study.Design[study.Sample]{Setup: setup, Worker: func() func(*study.Trial, func(*study.Sample)) {
		sampler := in.NewSampler()
		return func(t *study.Trial, emit func(*study.Sample)) {
			if times, whole := sampler.Sample(t.Seeds, t.Spend); whole {
				emit(new(study.Value(times[0])))
			}
		}
	}}, true
}
