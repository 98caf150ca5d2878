package study

import (
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/sim/stats"
)

// A clockError is how far the clock can misread a time average. Each event is read to
// within one step of the clock, so a mean spell is off by up to two steps, and a
// share of time by the steps of all the events in it.
type clockError struct{ spell, share float64 }

// clockError is 0 where all spells are known to take many steps on average. The errors
// then cancel, and are lost in the samples' own spread.
func (p *Point) clockError(s Setup) clockError {
	if s.Watched == 0 || s.Once {
		return clockError{}
	}
	const manySteps = 1000
	traits := p.Traits()
	step, briefest := ulp*(s.Watched+traits.Warmup), renewal.Scales(p.Network, nil).Briefest
	unknown := slices.ContainsFunc(p.Processes, func(q Process) bool { return q.Clock && q.BeyondLaws() })
	if !unknown && (briefest == 0 || briefest > manySteps*step) {
		return clockError{}
	}
	return clockError{2 * step, step * traits.EventRate}
}

// watch says over how long the row's samples average, and with what error.
func (r *Row) watch(time float64, b clockError) {
	r.watched = time
	if r.Measure.Scale == stats.Probability {
		r.clockError = b.share
	} else if r.Measure.Unit == Time {
		r.clockError = b.spell
	}
}

// misread reports whether the clock's error counts beside an estimate's own. One
// of a fifth of a standard error lowers a coverage of 95% by under half a point.
func (r *Row) misread(e stats.Estimate) bool {
	return r.clockError > 0 && e.Sightings > 1 && r.clockError > e.Stderr/5
}

// allowForClock widens an interval by the row's clockError.
func (r *Row) allowForClock(e stats.Estimate) stats.Estimate {
	if r.misread(e) {
		e.Low, e.High = e.Low-r.clockError, e.High+r.clockError
	}
	return e
}

func (r *Row) warnOfClock() {
	if r.clockError > 0 && r.misread(r.Tally.Estimate(r.Measure.Scale, 0.5)) {
		r.Warn(Unseen, "the clock cannot resolve the briefest spells over a run this long, so the interval of %s is widened by %.2g; "+
			"shorten run.horizon or run.times, or lengthen those spells", r.Measure.Name, r.clockError)
	}
}
