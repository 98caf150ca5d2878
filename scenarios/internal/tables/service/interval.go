package service

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// shares holds the share of the time down up to each of run.times, as far as
// the run got.
type shares struct{ down []float64 }

var sharesDown = &study.Experiment[shares]{Name: "interval", Design: designShares}

func designShares(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[shares] {
	fixEnds(p, rows, false)
	design := study.Design[shares]{Setup: fromAllUp(p)}
	design.Watched = slices.Max(p.Run.Times)
	until := study.ExposuresUntil(ctx, p, design.Watched)
	design.Risks = func(r *study.Row, sharp bool) []study.Risk {
		return study.Effect{Shifts: 1}.Of(until(r.At).Downtime(nil, sharp)...)
	}
	switch fate := fateOf(p); fate {
	case neverUp:
		design.Fixed, design.Why = &shares{slices.Repeat([]float64{1}, len(p.Run.Times))}, fate.String()
	case alwaysUp:
		design.Fixed, design.Why = &shares{make([]float64, len(p.Run.Times))}, fate.String()
	}
	drawn := p.Traits().Drawn
	design.Once = design.Once && !drawn
	design.Worker = func() func(*study.Trial, func(*shares)) {
		w := p.UpWorld()
		downUntil := sampledDowntime
		if !drawn {
			downUntil = countedDowntime(newOutageCounter(w))
		}
		var s shares
		return func(t *study.Trial, emit func(*shares)) {
			t.Begin(w, false)
			s.down = s.down[:0]
			total := 0.0
			for i, at := range p.Run.Times {
				down, reached := downUntil(t, w, i, at)
				if !reached {
					break
				}
				if at > 0 {
					total += down * (at - previous(p.Run.Times, i))
					down = share(total, at).Y / at
				}
				s.down = append(s.down, down)
			}
			emit(&s)
		}
	}
	return forcible(ctx, p, rows, design, slaTerms{}, atTime(rare.DownShare))
}

func previous(times []float64, i int) float64 {
	if i == 0 {
		return 0
	}
	return times[i-1]
}

// A stretch runs the world through the ith stretch of time, to its end. It
// returns the share for which the network was down, or its state if the
// stretch has no length, and whether the trial got that far.
type stretch func(t *study.Trial, w *world.World, i int, end float64) (share float64, reached bool)

func countedDowntime(m *outageCounter) stretch {
	return func(t *study.Trial, w *world.World, _ int, end float64) (float64, bool) {
		start := w.Now()
		m.restart()
		reached := t.Run(w, end, nil)
		if end == start {
			return study.Indicator(m.down).Y, reached
		}
		return m.downtime() / (end - start), reached
	}
}

// sampledDowntime observes once at random in each of a few equal parts, for
// worlds in which something is drawn afresh at each observation.
func sampledDowntime(t *study.Trial, w *world.World, i int, end float64) (share float64, reached bool) {
	const parts = 8
	start, random := w.Now(), w.Stream("observation times", uint64(i))
	for k := range parts {
		if !t.Run(w, min(end, start+(end-start)*(float64(k)+random.Float64())/parts), nil) {
			return 0, false
		}
		t.Observe(w)
		if !w.Up() {
			share += 1.0 / parts
		}
	}
	return share, t.Run(w, end, nil)
}
