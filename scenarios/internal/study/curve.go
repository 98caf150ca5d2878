package study

import (
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

// A curve is all the rows of one measure, which share one scale of precision.
type curve struct {
	measure *Measure
	rows    []*Row
	// from is the curve that the estimates derive from, if any.
	from *curve
	// once says that a single sample told all.
	once   bool
	unseen *unseen
	// stoppedBy names the rule that ended its run.
	stoppedBy string
}

func newCurve(p *Point, m *Measure) *curve {
	c := &curve{measure: m}
	var remarks []string
	if m.Remark != nil {
		remarks = slices.DeleteFunc([]string{m.Remark(p)}, func(remark string) bool { return remark == "" })
	}
	for _, key := range m.keys(p) {
		r := &Row{Measure: m, Key: key, status: result.Complete, notes: slices.Clip(remarks)}
		if m.Ceiling != nil {
			r.ceiling = new(m.Ceiling(p, key))
		}
		c.rows = append(c.rows, r)
	}
	return c
}

// estimate returns a row's estimate on the side that is observed. It reports
// false if nothing was simulated.
func (c *curve) estimate(r *Row, confidence float64) (stats.Estimate, bool) {
	if r.fixed != nil && math.IsNaN(*r.fixed) {
		return stats.Estimate{}, false
	}
	if r.fixed != nil {
		v := *r.fixed
		if r.Complement() {
			v = 1 - v
		}
		return stats.Estimate{Value: v, Low: v, High: v}, true
	}
	if c.from != nil {
		if len(c.from.rows) == 0 {
			return stats.Estimate{}, false
		}
		if _, simulated := c.from.estimate(c.from.rows[0], confidence); !simulated {
			return stats.Estimate{}, false
		}
		return c.measure.Scale.Confine(c.measure.Derive(r, c.from.rows, confidence)), true
	}
	e := r.Tally.Estimate(c.measure.Scale, confidence)
	if nothingSeen(e) && c.measure.Scale == stats.Positive && !(c.measure.Counts && r.watched > 0) {
		e.Low, e.High = 0, r.boundOnZeros(e, confidence)
	}
	if c.once && e.Censored == 0 && !math.IsNaN(e.Value) {
		e.Stderr, e.Low, e.High = 0, e.Value, e.Value
	}
	if c.once && e.Censored > 0 && c.measure.Scale != stats.Probability {
		e.Low = r.Tally.Reached()
	}
	e = r.allowForClock(e)
	return c.measure.Scale.Confine(c.unseen.widen(r, e, confidence)), e.Samples > 0
}

// nothingSeen reports whether the samples all ended, and none showed the rarer outcome.
func nothingSeen(e stats.Estimate) bool {
	return e.Sightings == 0 && e.Censored == 0 && e.Low < e.High
}

// boundOnZeros returns the most that a mean can be whose samples were all 0: the
// chance of one that is not, times the most that such a one can be.
func (r *Row) boundOnZeros(e stats.Estimate, confidence float64) float64 {
	if r.ceiling == nil || e.Value != 0 {
		return math.Inf(1)
	}
	return *r.ceiling * unseenChance(e.Samples, confidence)
}

// unseenChance bounds the chance of an outcome that n samples did not show. It
// is the Clopper–Pearson limit for no hits.
func unseenChance(n int64, confidence float64) float64 {
	return -math.Expm1(math.Log((1-confidence)/2) / float64(n))
}

// stoppingRule names the rule that ended the sampling of a row, if any did.
func (c *curve) stoppingRule(r *Row) string {
	switch {
	case r.fixed != nil:
		return ""
	case c.from != nil:
		return c.from.stoppedBy
	}
	return c.stoppedBy
}

// estimates returns every row's estimate, and the size that precision and
// tolerance are relative to.
func (c *curve) estimates(confidence float64) (all []stats.Estimate, size float64) {
	for _, r := range c.rows {
		e, simulated := c.estimate(r, confidence)
		if s := c.measure.Scale.Size(e.Value); simulated && s > size && !math.IsInf(s, 0) {
			size = s
		}
		all = append(all, e)
	}
	return all, size
}
