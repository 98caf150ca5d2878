package study

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

// A Row is one value of a measure while it is being worked out.
type Row struct {
	Measure *Measure
	Key
	// Answer is the analytic value, if there is one.
	Answer *Answer
	// Tally holds what has been observed: 1 minus the measure, if it is a
	// Complement.
	Tally stats.Tally

	fixed  *float64
	claims []*claim
	method string
	status string
	notes  []string
}

// Note adds a remark to the row.
func (r *Row) Note(format string, arguments ...any) {
	if note := fmt.Sprintf(format, arguments...); !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

// Fix says that the network's structure fixes the row's value, so that there
// is nothing to sample. An experiment calls it while it is designed.
func (r *Row) Fix(value float64, why string) {
	r.fixed = &value
	r.Note("fixed by structure: %s", why)
}

// fixAt fixes the row at an observer's sample. The mean of nothing, such as
// the outage length of a network that never fails, counts as 0.
func (r *Row) fixAt(s Sample, why string) {
	value := 0.0
	if s.Y != 0 {
		value = s.Y / s.X
	}
	if r.Measure.Complement {
		value = 1 - value
	}
	r.Fix(value, why)
}

// OverBudget marks a row whose analytic side a budget cut short.
func (r *Row) OverBudget() { r.status = result.Budget }

// Unsolved notes on each row why it has no analytic value.
func Unsolved(rows []*Row, why string) {
	for _, r := range rows {
		r.Note("no analytic value: %s", why)
	}
}

// An Answer is an analytic value. Start from one of the functions that make
// one, then set any other field.
type Answer struct {
	// Kind is one of the kinds in package result.
	Kind, Method string
	Value        float64
	// Rest is 1 − Value, for a probability.
	Rest float64
	// Stderr is the sampling error of a Sampled value, and Error a bound on
	// any value's numerical error where that is over 1e-9 of it.
	Stderr, Error float64
	// Low and High are the Bounds.
	Low, High float64
	// Truth, if not 0, is the exact value that an Approximation stands for.
	// Otherwise its error is taken against the simulation.
	Truth float64
	// Digits spells out a count beyond 2⁵³.
	Digits string
}

// Exact returns an exact value.
func Exact(method string, value float64) *Answer {
	return &Answer{Kind: result.Exact, Method: method, Value: value, Rest: 1 - value}
}

// ExactProbability returns an exact probability whose complement was also
// computed directly.
func ExactProbability(method string, value, rest float64) *Answer {
	return &Answer{Kind: result.Exact, Method: method, Value: value, Rest: rest}
}

// Approximation returns a value that gets no verdict.
func Approximation(method string, value float64) *Answer {
	return &Answer{Kind: result.Approximation, Method: method, Value: value, Rest: 1 - value}
}

// Sampled returns the value of a formula with a sampled input.
func Sampled(method string, value, stderr float64) *Answer {
	return &Answer{Kind: result.Sampled, Method: method, Value: value, Rest: 1 - value, Stderr: stderr}
}

// Bounds returns rigorous bounds, with their middle as the value.
func Bounds(method string, low, high float64) *Answer {
	middle := low/2 + high/2
	return &Answer{Kind: result.Bounds, Method: method, Value: middle, Rest: 1 - middle, Low: low, High: high}
}

func (r *Row) isExact() bool { return r.Answer != nil && r.Answer.Kind == result.Exact }

// observedAnswer returns the analytic value on the side that is observed.
func (r *Row) observedAnswer() float64 {
	if r.Measure.Complement {
		return r.Answer.Rest
	}
	return r.Answer.Value
}

// certain reports whether the exact value leaves nothing to chance, so that no
// number of samples could give it a relative precision.
func (r *Row) certain() bool {
	if !r.isExact() {
		return false
	}
	a := r.Answer
	return a.Value == 0 || math.IsInf(a.Value, 0) || r.Measure.Scale == stats.Probability && a.Rest == 0
}

// A curve is all the rows of one measure, which share one scale of precision.
type curve struct {
	measure *Measure
	rows    []*Row
	// from is the curve that the estimates derive from, if any.
	from *curve
	// once says that a single sample told all.
	once   bool
	unseen unseen
}

func newCurve(p *Point, m *Measure) *curve {
	c := &curve{measure: m}
	for _, key := range m.keys(p) {
		c.rows = append(c.rows, &Row{Measure: m, Key: key, status: result.Complete})
	}
	return c
}

// estimate returns a row's estimate on the side that is observed. It reports
// false if nothing was simulated.
func (c *curve) estimate(r *Row, confidence float64) (stats.Estimate, bool) {
	if r.fixed != nil {
		v := *r.fixed
		if c.measure.Complement {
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
		return c.measure.Derive(r, c.from.rows, confidence), true
	}
	e := r.Tally.Estimate(c.measure.Scale, confidence)
	if c.once && e.Censored == 0 && !math.IsNaN(e.Value) {
		e.Stderr, e.Low, e.High = 0, e.Value, e.Value
	}
	if c.once && e.Censored > 0 && c.measure.Scale != stats.Probability {
		e.Low = r.Tally.Reached()
	}
	return c.unseen.widen(e, c.measure.Scale), e.Samples > 0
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
