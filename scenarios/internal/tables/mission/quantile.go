package mission

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/mission"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// delayGrid is the delay's distribution, from which its quantiles are read. Each
// row's Index is a number of slots. It has an experiment of its own, because it
// needs far fewer missions than the reliability does, and each costs more.
var delayGrid = &study.Measure{
	Name: gridName, Curve: "time", Scale: stats.Probability, Rows: gridRows,
	Observe: ofSuccesses(gridMissions, func(_ *settings, o *outcome, r *study.Row) float64 {
		return study.Indicator(o.Slots <= int64(r.Index)).Y
	}),
}

var gridMissions = &study.Experiment[outcome]{Name: "mission delays", Design: func(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[outcome] {
	d := design(ctx, p, rows)
	d.Shape = fmt.Sprint(gridGrowth(p))
	worker := d.Worker
	d.Worker = func() func(*study.Trial, func(*outcome)) {
		replicate := worker()
		return func(t *study.Trial, emit func(*outcome)) {
			replicate(t, func(o *outcome) {
				// Leaving failures out makes each row a plain proportion.
				if o.Ending == mission.Success {
					t.Spend(int64(len(rows) / 3))
					emit(o)
				}
			})
		}
	}
	return d
}}

// gridGrowth returns the greatest relative step of the grid, where that is more
// than one slot.
func gridGrowth(p *study.Point) float64 {
	const mostRows = 1000
	f := forecastOf(p)
	return max(min(p.Run.Precision, p.Run.Tolerance/4), math.Log(float64(f.most)/float64(f.fewest))/mostRows)
}

func gridRows(p *study.Point) (keys []study.Key) {
	s, f, growth := study.Get[settings](p), forecastOf(p), gridGrowth(p)
	for slots := f.fewest; slots < f.most; slots += max(1, int64(growth*float64(slots))) {
		keys = append(keys, study.Key{At: s.time(slots), Index: int(slots)})
	}
	return append(keys, study.Key{At: s.time(f.most), Index: int(f.most)})
}

// quantile inverts the distribution and its interval. The result spans whole
// cells of the grid, so it allows for the grid's coarseness.
func quantile(r *study.Row, grid []*study.Row, confidence float64) stats.Estimate {
	// cell returns the first row at which an end of the interval, or the value,
	// reaches the fractile. At the last row the distribution is 1 for certain.
	cell := func(end func(stats.Estimate) float64) int {
		i, _ := slices.BinarySearchFunc(grid[:len(grid)-1], r.At, func(row *study.Row, fractile float64) int {
			if end(row.Observed(confidence)) >= fractile {
				return 1
			}
			return -1
		})
		return i
	}
	// within returns the time a share of the way through a cell's slots.
	within := func(i int, share float64) float64 {
		if i == 0 {
			return grid[0].At
		}
		before, slots := float64(grid[i-1].Index), float64(grid[i].Index)
		return (before + max(1, math.Ceil(share*(slots-before)))) / slots * grid[i].At
	}
	middle := cell(func(e stats.Estimate) float64 { return e.Value })
	below, above := grid[max(0, middle-1)].Observed(confidence).Value, grid[middle].Observed(confidence).Value
	e := stats.Estimate{Value: within(middle, (r.At-below)/(above-below)), Samples: grid[0].Observed(confidence).Samples}
	e.Low = within(cell(func(e stats.Estimate) float64 { return e.High }), 0)
	e.High = grid[cell(func(e stats.Estimate) float64 { return e.Low })].At
	e.Stderr, e.Sightings = e.HalfWidth()/mathext.NormalQuantile((1+confidence)/2), e.Samples
	return e
}
