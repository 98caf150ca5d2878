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
	// Tally holds what has been observed: 1 minus the measure, if the row is a
	// [Row.Complement].
	Tally stats.Tally
	// IfEmpty, if set, is the row's note while it has nothing to take a ratio
	// over, as with a link that carries no frame. The run does not wait for it then.
	IfEmpty string

	// fixed is NaN if the structure leaves nothing to take the mean of.
	fixed    *float64
	ceiling  *float64
	claims   []*claim
	method   string
	status   string
	notes    []string
	warnings result.Warnings
	// watched is as in [Setup], and clockError is how far the clock can misread the value.
	watched, clockError float64
	// formulas names those of the analytic side that the simulation uses.
	formulas []string
	// mirrored says that its samples are of the other side than its measure's usual
	// one. scale, unless 0, multiplies both their sums.
	mirrored bool
	scale    float64
}

// Complement reports whether the row's samples are of 1 minus its measure.
func (r *Row) Complement() bool { return r.Measure.Complement != r.mirrored }

// Mirror says that a probability will be sampled on the other side than usual,
// because that is the smaller. An experiment calls it while it is designed.
func (r *Row) Mirror() { r.mirrored = true }

// Mirrored reports whether [Row.Mirror] has been called.
func (r *Row) Mirrored() bool { return r.mirrored }

// Expect says that the lesser of a sample's Y and X will be about so large. If that
// is tiny both are scaled, to keep their squares within the range of a float64.
func (r *Row) Expect(least float64) {
	if least > 0 && least < 1e-100 {
		r.scale = 1 / math.Sqrt(max(least, 1e-290)) // and its own square, should the guess be far too low
	}
}

func (r *Row) tally(t *stats.Tally, s Sample) {
	if s.Censored {
		t.AddCensored(s.Y)
	} else if r.scale == 0 {
		t.AddRatio(s.Y, s.X)
	} else {
		t.AddRatio(r.scale*s.Y, r.scale*s.X)
	}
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
// the outage length of a network that never fails, has no value.
func (r *Row) fixAt(s Sample, why string) {
	value := s.Y / s.X
	if math.IsNaN(value) {
		r.fixed = &value
		r.Note("there is nothing to take the mean of: %s", why)
		return
	}
	if r.Complement() {
		value = 1 - value
	}
	r.Fix(value, why)
}

// OverBudget marks a row whose analytic side a budget cut short.
func (r *Row) OverBudget() { r.status = result.Budget }

// IsOverBudget reports whether the row is so marked.
func (r *Row) IsOverBudget() bool { return r.status == result.Budget }

// Unsolved notes on each row why it has no analytic value.
func Unsolved(rows []*Row, why string) {
	for _, r := range rows {
		r.Note("no analytic value: %s", why)
	}
}

// excused reports whether the row may be empty, and is so far.
func (r *Row) excused() bool {
	return r.IfEmpty != "" && math.IsNaN(r.Tally.Estimate(stats.Real, 0.5).Value)
}

func (r *Row) isExact() bool { return r.Answer != nil && r.Answer.Kind == result.Exact }

// observedAnswer returns the analytic value on the side that is observed.
func (r *Row) observedAnswer() float64 {
	if r.Complement() {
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

// Observed returns a row's estimate on the side that is observed, whether it
// was sampled or fixed by structure. It is for a measure's Derive.
func (r *Row) Observed(confidence float64) stats.Estimate {
	e, _ := (&curve{measure: r.Measure}).estimate(r, confidence)
	return e
}
