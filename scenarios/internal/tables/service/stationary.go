package service

import "dessim.example/dessim.git/scenarios/internal/study"

// orLongRun is for a curve of availability. After a stationary start every
// instant is like every other, so the long run observes them all at once, with
// one warm-up for many instants and with its own methods for rare outages.
func orLongRun(fromAllUp func(*study.Point) study.Observer) func(*study.Point) study.Observer {
	return func(p *study.Point) study.Observer {
		if p.Run.Stationary {
			return downShare(p)
		}
		return fromAllUp(p)
	}
}
