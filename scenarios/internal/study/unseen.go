package study

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/sim/stats"
)

// Risks lists what could move a row's value without showing in its samples.
//
// Frequent short outages give a run its sightings and a narrow interval long
// before a seldom, long one has come at all, although that may make up most of
// the downtime. The samples cannot show this, but the laws do.
//
// Unless sharp is set the list must be cheap, and may overstate. The sharp one
// is asked for only if that would widen the interval.
type Risks func(r *Row, sharp bool) []Risk

// A Risk is a kind of visit, with what it does to a row.
type Risk struct {
	Cause
	Effect
}

// A Cause is a kind of visit that replications make now and then.
type Cause struct {
	Visits *renewal.Spectrum
	// Weight multiplies their sizes. It is negative if they do the opposite of the effect.
	Weight float64
	// Unknown says that only some of them, or none, may have the effect.
	Unknown bool
}

// An Effect is what a visit of size 1 does to a row, on the side that is observed.
type Effect struct {
	// Adds is added to the sums of its samples. Shifts is added to the value of
	// one replication, and so is Scales times the value's size. Clears times
	// the value itself is taken from it.
	Adds                   Sample
	Shifts, Scales, Clears float64
}

// Of returns the risks that the causes have this effect.
func (e Effect) Of(causes ...Cause) (risks []Risk) {
	for _, c := range causes {
		risks = append(risks, Risk{c, e})
	}
	return risks
}

// EitherWay returns the risks that the causes have this effect or its opposite.
func (e Effect) EitherWay(causes ...Cause) []Risk {
	return append(e.Of(causes...), Effect{Shifts: -e.Shifts, Scales: -e.Scales}.Of(causes...)...)
}

// anyEffect returns the risks to a row of which only the scale is known. While
// a cause lasts, a probability may be anything, and another value may be off by itself.
func anyEffect(r *Row, causes ...Cause) []Risk {
	if r.Measure.Scale == stats.Probability {
		return Effect{Shifts: 1}.EitherWay(causes...)
	}
	return Effect{Scales: 1}.EitherWay(causes...)
}

// unseen widens a run's intervals by what it may not have met.
type unseen struct {
	risks Risks
	// seldom is as in [Setup].
	seldom       []float64
	replications float64
}

// slight is the widening that is left out. An interval that is short by a tenth
// on one side covers 94% of the time for a stated 95%.
const slight = 1.1

// widen returns a row's estimate with each end as far out as [renewal.Shortfall]
// puts it. The standard error grows to match, since it too comes from the samples.
func (u *unseen) widen(r *Row, e stats.Estimate, confidence float64) stats.Estimate {
	if u == nil || u.replications == 0 || math.IsInf(e.Value, 0) {
		return e
	}
	if u.allow(r, e, confidence, false).HalfWidth() == e.HalfWidth() && !math.IsInf(e.High, 1) {
		return e
	}
	return u.allow(r, e, confidence, true)
}

func (u *unseen) allow(r *Row, e stats.Estimate, confidence float64, sharp bool) stats.Estimate {
	scale, tail := r.Measure.Scale, (1-confidence)/2
	risks := u.seldomRisks(r, tail)
	if u.risks != nil {
		risks = append(risks, u.risks(r, sharp)...)
	}
	y, x := r.Tally.Sums()
	if x == 0 {
		// Nothing was counted, so the value is at least y over what may have been.
		missed := renewal.Shortfall(u.jumps(risks, tail, func(f Effect) float64 { return f.Adds.X }), 0, tail)
		if low := 1 / (1/e.Low + missed/y); y > 0 && slight*low < e.Low {
			e.Low = low
		}
		return e
	}
	z, own := -mathext.NormalQuantile(tail), 0.0
	if e.Stderr > 0 {
		own = z * e.Stderr
	}
	reach := func(sign, side float64) float64 {
		if own > 0 || math.IsInf(side, 0) {
			side = own
		}
		return renewal.Shortfall(u.jumps(risks, tail, func(f Effect) float64 {
			return sign * ((f.Adds.Y-e.Value*f.Adds.X)/x + (f.Shifts+f.Scales*scale.Size(e.Value)-f.Clears*e.Value)/u.replications)
		}), side, tail)
	}
	// Samples with no spread have only the bound that their number gives.
	up, down := reach(1, e.High-e.Value), reach(-1, e.Value-e.Low)
	switch {
	case scale == stats.Probability:
		up, down = min(up, 1-e.Value), min(down, e.Value)
	case scale == stats.Positive && e.Value > 0:
		down = e.Value - e.Value/(1+down/e.Value) // as for a larger divisor
	case scale == stats.Positive:
		down = 0
	}
	widest := own
	if up > slight*max(own, e.High-e.Value) {
		e.High, widest = e.Value+up, up
	}
	if down > slight*max(own, e.Value-e.Low) {
		e.Low, widest = e.Value-down, max(widest, down)
	}
	if widest > own && own > 0 {
		e.Stderr = widest / z
	}
	return e
}

// roughness is the margin on the expected visits. Parts are weighed in classes
// whose lengths, and whose harms, differ by up to the fourth root of 2.
const roughness = math.Sqrt2

// jumps returns the risks' visits that the samples may not show, and that make
// a positive change.
func (u *unseen) jumps(risks []Risk, tail float64, change func(Effect) float64) (all []renewal.Jump) {
	for _, risk := range risks {
		unit := risk.Weight * change(risk.Effect)
		if !(unit > 0) {
			continue
		}
		var jumps []renewal.Jump
		if risk.Unknown {
			jumps = risk.Visits.Unmet(u.replications, tail)
		} else {
			jumps, _ = risk.Visits.Seldom(u.replications)
		}
		for _, j := range jumps {
			all = append(all, renewal.Jump{Size: unit * j.Size, Count: roughness * j.Count})
		}
	}
	return all
}

// seldomRisks returns those of the failures that no replication may have met.
func (u *unseen) seldomRisks(r *Row, tail float64) []Risk {
	unmet := 0.0
	for _, chance := range u.seldom {
		if u.replications*math.Log1p(-chance) > math.Log(tail) {
			unmet += (1 - unmet) * chance
		}
	}
	if unmet == 0 {
		return nil
	}
	visits := &renewal.Spectrum{}
	visits.Add(1, unmet)
	return anyEffect(r, Cause{visits, 1, true})
}

// A widening is a row's interval before and after it allows for the unseen.
type widening struct {
	row       *Row
	own, wide stats.Estimate
	// imprecise says that it misses the run's precision, which is the wanted half-width.
	imprecise bool
	wanted    float64
}

// widenings returns those of the curve's intervals that the unseen changes.
func (c *curve) widenings(effort Run) (changed []widening) {
	if c.unseen == nil {
		return nil
	}
	size := 0.0
	for _, r := range c.rows {
		if r.fixed != nil || r.certain() {
			continue
		}
		own := r.Observed(effort.Confidence)
		if s := c.measure.Scale.Size(own.Value); s > size {
			size = s
		}
		if wide := c.unseen.widen(r, own, effort.Confidence); wide.Low < own.Low || wide.High > own.High {
			changed = append(changed, widening{row: r, own: own, wide: wide})
		}
	}
	for i, w := range changed {
		changed[i].wanted = effort.Precision * size
		changed[i].imprecise = w.own.Censored == 0 && !(w.wide.HalfWidth() <= effort.Precision*size)
	}
	return changed
}

// decisive reports whether the unseen at least doubles the error that the
// samples show. The interval then rests on the laws more than on the samples.
func (w widening) decisive() bool {
	if w.own.Stderr > 0 {
		return w.wide.Stderr > 2*w.own.Stderr
	}
	if math.IsNaN(w.own.Value) {
		return w.wide.Low < w.own.Low/2
	}
	return w.wide.HalfWidth() > 2*w.own.HalfWidth()
}

// reportUnseen notes the decisive widenings of a run that has ended, and warns
// if one of them also misses the precision.
func (r *run) reportUnseen() {
	var names []string
	var first *Row
	for _, c := range r.observed {
		for _, w := range c.widenings(r.p.Run) {
			if !w.decisive() {
				continue
			}
			w.row.Note("the run was too short to meet enough of the rare states or long spells that the scenario allows, and the interval is widened for them")
			if w.imprecise && !slices.Contains(names, c.measure.Name) {
				names, first = append(names, c.measure.Name), w.row
			}
		}
	}
	if first != nil {
		first.Warn(Unseen, "The run was too short to meet enough of the rare states or long spells that could change %s. "+
			"The values may be far off, and the intervals are widened by an estimate of that; raise run.max_events or run.replications.", strings.Join(names, ", "))
	}
}
