package region

import (
	"errors"
	"slices"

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

func pilotOf(p *study.Point) (pilot, error) {
	return study.Memo(p, func() (out pilot, err error) {
		out.router = study.Get[traffic](p).NewRouter()
		out.router.Spend = func(events int64) bool {
			out.events += events
			return out.events < p.Run.MaxEvents/4
		}
		// A set of which nothing is carried shows the work as well as any.
		_ = out.router.Begin(new(sim.Seeds{}.Stream("pilot", 0)))
		if !out.router.Stopped {
			out.events = 0
			out.router.Carried(slices.DeleteFunc(allNodes(p.Network), func(v world.Part) bool { return v.Index()%10 != 5 }))
		}
		if out.router.Stopped {
			return out, errors.New("a single routing takes too much of run.max_events")
		}
		return out, nil
	})
}
