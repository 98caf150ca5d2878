package region

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// A pilot is what routing one demand set, intact and damaged, has shown.
type pilot struct {
	// router is only to be cloned.
	router *region.Router
	// events is the work of a routing with a tenth of the nodes down.
	events int64
}

// pilotOf makes the pilot once. If ctx ends first, the error is that of ctx.
func pilotOf(ctx context.Context, p *study.Point) (pilot, error) {
	return study.Memo(p, func() (out pilot, err error) {
		out.router = study.Get[traffic](p).NewRouter()
		// Each of the two routings may take the budget, but one that does is the last.
		budget := max(1, p.Run.MaxEvents/4)
		routing := progress.Next(ctx, 1)
		out.router.Spend = func(events int64) bool {
			out.events += events
			progress.Report(routing, float64(out.events)/float64(budget))
			return out.events < budget && ctx.Err() == nil
		}
		// A set of which nothing is carried shows the work as well as any.
		_ = out.router.Begin(new(sim.Seeds{}.Stream("pilot", 0)))
		if !out.router.Stopped {
			out.events, routing = 0, progress.Next(ctx, 1)
			out.router.Carried(slices.DeleteFunc(allNodes(p.Network), func(v world.Part) bool { return v.Index()%10 != 5 }))
		}
		if out.router.Stopped {
			return out, cmp.Or(ctx.Err(), errors.New("a single routing takes too much of run.max_events"))
		}
		return out, nil
	})
}

// routerUntil returns a router for a few routings, each of which is about as much
// work as the pilot and so needs no budget. Once ctx ends, it gives nonsense.
func (p pilot) routerUntil(ctx context.Context) *region.Router {
	router := p.router.Clone()
	router.Spend = func(int64) bool { return ctx.Err() == nil }
	return router
}
