package study

import (
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/sim/stats"
)

// blur returns the share by which the clock can misread a time average, or 0 if
// that is too little to matter. Each spell is misread by up to one step of the
// clock, and the briefest that add up to anything have the least mean of any law.
func (p *Point) blur(s Setup) float64 {
	if s.Watched == 0 || s.Once {
		return 0
	}
	briefest := renewal.Scales(p.Network, nil).Briefest
	step := ulp * (s.Watched + p.Traits().Warmup)
	// A tenth of the precision is a fifth of a standard error.
	if briefest == 0 || step < briefest*p.Run.Precision/10 {
		return 0
	}
	return step / briefest
}

// watch says over how long the row's samples average, and with what blur.
func (r *Row) watch(time, blur float64) {
	r.watched, r.blur = time, blur
	if blur > 0 && r.fixed == nil {
		r.Warn(Unseen, "the clock cannot resolve the briefest spells over a run this long, so the interval of %s is widened by a factor of %.3g; "+
			"shorten run.horizon or run.times, or lengthen the briefest life or repair", r.Measure.Name, 1+blur)
	}
}

// allowForClock widens an interval by the row's blur.
func (r *Row) allowForClock(e stats.Estimate) stats.Estimate {
	switch factor := 1 + r.blur; {
	case r.blur == 0 || r.Measure.Scale == stats.Real:
	case r.Measure.Scale == stats.Probability && e.Value > 0.5:
		e.Low, e.High = 1-(1-e.Low)*factor, 1-(1-e.High)/factor
	default:
		e.Low, e.High = e.Low/factor, e.High*factor
	}
	return e
}
