package region

import (
	"context"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// hits counts strikes, and how many of them brought down each node.
type hits struct {
	strikes float64
	of      []float64
}

var hitting = &study.Experiment[hits]{Name: "hits", Design: designHits}

func designHits(_ context.Context, p *study.Point, rows []*study.Row) (d study.Design[hits]) {
	h, roams := study.Get[hazard](p), roaming(p) != ""
	var window study.Window
	if roams {
		window = study.LongRun(p, rows)
		d.Shape = window.Setup().Shape
	}
	d.Method, d.Basis = "strikes", study.OnPositions
	d.Worker = func() func(*study.Trial, func(*hits)) {
		w, seen := p.StillWorld(), hits{of: make([]float64, len(p.Network.Nodes))}
		w.Begin(sim.Seeds{}, false)
		if roams {
			w = p.NewWorld()
		}
		var victims []world.Part
		forget := func() {
			seen.strikes = 0
			clear(seen.of)
		}
		return func(t *study.Trial, emit func(*hits)) {
			random := t.Seeds.Stream("strikes", 0)
			forget()
			strike := func() {
				victims = h.AppendVictims(victims[:0], h.Draw(&random), w, &random)
				for _, v := range victims {
					seen.of[v.Index()]++
				}
				seen.strikes++
				t.Spend(2 * h.Events())
			}
			if !roams {
				strike()
				emit(&seen)
				return
			}
			window.Sample(t, w, strike, func() {
				emit(&seen)
				forget()
			})
		}
	}
	return d
}
