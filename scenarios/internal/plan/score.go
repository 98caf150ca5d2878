// Package plan chooses among designs: what each choice gains alone, the order in
// which to take them, the best set within a budget, and the best setting of some numbers.
// It knows no network. It is handed a function that scores designs, exactly or
// with noise, and it never ranks two that the scores cannot tell apart.
package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/scenarios/result"
)

// A Score is the objective's value for one design. A Value of NaN marks a
// design that has none, and is worse than any other.
type Score struct {
	// Rest is 1 − Value, for a probability.
	Value, Rest float64
	// Kind, Stderr and Slack are as in [result.Quality].
	Kind          string
	Stderr, Slack float64
	// Noise splits the sampling error among independent groups of replications,
	// and has length Stderr as a vector. Scores on common random numbers have
	// similar ones, and the error of their difference is the distance between
	// them. Nil means that the error is taken as independent.
	Noise []float64
	// Samples is how many samples Stderr comes from, or 0 if that is not known.
	Samples int
}

// An Objective says how scores compare.
type Objective struct {
	LowerIsBetter, Probability bool
	// BlindTie, if set, is called when the best design ties with another only
	// because a simulation saw too little.
	BlindTie func()
}

const (
	// rounding is the relative difference below which exact values tie.
	rounding = 1e-9
	// falseSplit is the chance that a comparison ranks any designs that are
	// truly equal.
	falseSplit = 0.001
	// vague is the relative difference that a tie may hide without a note.
	vague = 0.1
)

// lead returns by how much a is better than b.
func (o Objective) lead(a, b Score) float64 {
	lead := a.Value - b.Value
	switch {
	case math.IsNaN(a.Value) && math.IsNaN(b.Value):
		return 0
	case math.IsNaN(a.Value):
		return math.Inf(-1)
	case math.IsNaN(b.Value):
		return math.Inf(1)
	case o.Probability && min(a.Value, b.Value) > 0.5:
		lead = b.Rest - a.Rest
	case a.Value == b.Value: // both may be infinite
		return 0
	}
	if o.LowerIsBetter {
		return -lead
	}
	return lead
}

// size is what a score's relative precision refers to.
func (o Objective) size(s Score) float64 {
	if o.Probability {
		return min(s.Value, s.Rest)
	}
	return math.Abs(s.Value)
}

// beats reports whether a is better than b beyond doubt, where they are two of
// so many designs under comparison.
func (o Objective) beats(a, b Score, designs int) bool {
	lead := o.lead(a, b)
	if lead <= 0 || math.IsInf(lead, 1) {
		return lead > 0
	}
	return lead > o.doubt(a, b, designs)
}

// level reports whether two scores differ by no more than rounding.
func (o Objective) level(a, b Score) bool {
	return math.Abs(o.lead(a, b)) <= rounding*min(o.size(a), o.size(b), math.MaxFloat64)
}

// doubt returns the greatest lead that the scores' errors could explain.
func (o Objective) doubt(a, b Score, designs int) float64 {
	return rounding*max(o.size(a), o.size(b)) + margin(a, b, falseSplit/float64(max(1, designs-1)))
}

// margin returns the half-width of an interval for the difference of two
// scores, which misses with the given risk.
func margin(a, b Score, risk float64) float64 {
	half := a.Slack + b.Slack
	if stderr, freedom := pairedError(a, b); stderr > 0 {
		half += stderr * distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(1-risk/2)
	}
	return half
}

// pairedError returns the standard error of a difference, and its degrees of freedom.
func pairedError(a, b Score) (stderr float64, freedom int) {
	stderr, freedom = math.Hypot(a.Stderr, b.Stderr), 30
	if len(a.Noise) > 1 && len(a.Noise) == len(b.Noise) {
		stderr, freedom = floats.Distance(a.Noise, b.Noise, 2), len(a.Noise)-1
	}
	for _, s := range []Score{a, b} {
		if s.Stderr > 0 && s.Samples > 1 {
			freedom = min(freedom, s.Samples-1)
		}
	}
	return stderr, freedom
}

// hidden returns how large a difference a tie between a and b could hide,
// relative to the larger of their sizes.
func (o Objective) hidden(a, b Score, designs int) float64 {
	if share := o.doubt(a, b, designs) / max(o.size(a), o.size(b)); share > 0 {
		return share
	}
	return 0 // also for designs with no value, or with none to speak of
}

// unseen reports whether a simulated score is vague for what its run did not
// see, as when the design never failed.
func (o Objective) unseen(s Score) bool {
	return s.Kind == result.BySimulation && (s.Slack > vague*o.size(s) || math.IsInf(s.Slack, 1))
}

// blind reports whether two scores tie only for lack of sight. Such a tie is no
// evidence that the designs are as good as each other.
func (o Objective) blind(a, b Score) bool { return o.unseen(a) || o.unseen(b) }

// noteVague warns, once, of a tie that could hide a difference that matters.
func noteVague(plan *result.Plan, hidden float64) {
	const note = "Some designs tie only because their values are rough, and may differ by more than a tenth; " +
		"raise run.replications or the budgets, or lower run.precision."
	if hidden > vague {
		NoteOnce(plan, note)
	}
}

// NoteOnce adds a note that the plan does not have yet.
func NoteOnce(plan *result.Plan, note string) {
	if !slices.Contains(plan.Notes, note) {
		plan.Notes = append(plan.Notes, note)
	}
}

// best returns the place of the first of the best scores.
func (o Objective) best(scores []Score) int {
	best := 0
	for i, s := range scores {
		if o.lead(s, scores[best]) > 0 {
			best = i
		}
	}
	return best
}

// leaders returns the places of the best score and of all that tie with it.
func (o Objective) leaders(scores []Score) (tied []int) {
	best := scores[o.best(scores)]
	for i, s := range scores {
		if !o.beats(best, s, len(scores)) {
			tied = append(tied, i)
		}
	}
	return tied
}

// noteTies notes it if any of the leaders is one only for lack of precision.
func (o Objective) noteTies(plan *result.Plan, scores []Score) {
	best := o.best(scores)
	for _, i := range o.leaders(scores) {
		if i != best {
			o.noteTie(plan, scores[best], scores[i], len(scores))
		}
	}
}

// noteTie notes a rough tie between two of so many designs, and returns what it could hide.
func (o Objective) noteTie(plan *result.Plan, a, b Score, designs int) float64 {
	hidden := o.hidden(a, b, designs)
	noteVague(plan, hidden)
	if o.BlindTie != nil && o.blind(a, b) {
		o.BlindTie()
	}
	return hidden
}

func (o Objective) quality(s Score) result.Quality {
	r := result.Quality{Kind: s.Kind, Stderr: result.Number(s.Stderr), Slack: result.Number(s.Slack)}
	if o.Probability {
		r.Complement = new(result.Number(s.Rest))
	}
	return r
}
