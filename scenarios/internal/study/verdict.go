package study

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
	"dessim.example/dessim.git/validate"
)

// ulp is the spacing of numbers near 1.
const ulp = 0x1p-52

// A judge gives verdicts.
type judge struct {
	// wide is their confidence, with Bonferroni's correction for their number.
	wide, tolerance float64
}

func (r *Row) verdictDue() bool {
	return r.Answer != nil && r.Answer.Kind != result.Approximation
}

// refutable reports whether a simulation can disagree with the analytic value.
func (r *Row) refutable() bool { return r.verdictDue() || r.Answer != nil && r.Answer.Bounded() }

// reference returns the analytic value on the side that is observed.
func (r *Row) reference(confidence float64) validate.Reference {
	a, value := r.Answer, r.observedAnswer()
	ref := validate.Reference{Low: value, High: value, Error: a.Error}
	if a.Stderr > 0 {
		ref.Error += a.Stderr * mathext.NormalQuantile((1+confidence)/2)
	}
	ref.Error += r.lostDigits()
	if a.Bounded() {
		ref.Low, ref.High = a.Low, a.High
		if r.Complement() {
			// Bounds near 1 have lost digits that their complements need.
			ref.Low, ref.High = 1-a.High-ulp, 1-a.Low+ulp
		}
	}
	return ref
}

// lostDigits returns the error of a mirrored row's analytic value, if that may have
// been worked out as 1 minus a sum near 1. Thousands of terms may each have been rounded.
func (r *Row) lostDigits() float64 {
	if r.mirrored && inHalfUlps(r.observedAnswer()) {
		return 4096 * ulp
	}
	return 0
}

// inHalfUlps reports whether x is a whole number of them, as is whatever lies near 1
// or was worked out as 1 minus that.
func inHalfUlps(x float64) bool {
	steps := x / (ulp / 2)
	return steps == math.Round(steps)
}

// verdict judges a row by its estimate at the widened confidence.
func (j judge) verdict(r *Row, wide stats.Estimate, size float64) string {
	if r.certain() && r.fixed == nil && wide.Censored == 0 {
		// No interval closes on a certainty, and one sighting refutes it.
		seen, want := wide.Value, r.observedAnswer()
		if r.Complement() && r.Answer.Value == 0 {
			want = 1 // a rest that is a sum may miss it by rounding
		}
		if math.IsNaN(seen) {
			seen = wide.High
		}
		if seen == want || math.Abs(seen-want) <= r.lostDigits() {
			return result.Agrees
		}
		if r.Measure.Scale != stats.Real && !math.IsNaN(wide.Value) {
			return result.Disagrees
		}
	}
	verdict := j.cautious(r, wide, func(e stats.Estimate) string { return validate.Judge(e, r.reference(j.wide), j.tolerance*size) })
	if !r.verdictDue() && verdict != result.Disagrees {
		return "" // an approximation's bounds are too wide to confirm anything
	}
	return verdict
}

// cautious withholds a disagreement that outcomes too rare to have been seen
// could explain. Far out in its tails, an interval from few samples owes more to
// the normal law than to them.
//
// Such outcomes have a chance of up to [unseenChance]. They are taken to lie as
// far out as the farthest of n normal samples, √(2 ln n) deviations, but within
// the range. This is the second term of Bernstein's inequality, with that
// distance for the bound on a sample. It fades beside the first as n grows.
func (j judge) cautious(r *Row, wide stats.Estimate, verdict func(stats.Estimate) string) string {
	plain := verdict(wide)
	if plain != result.Disagrees || wide.Sightings == 0 || wide.Low == wide.High {
		return plain
	}
	// Equal samples of an unbounded quantity say nothing of its other outcomes.
	const convincing = 10_000
	if wide.Stderr == 0 && r.Measure.Scale != stats.Probability && r.Measure.Observe != nil && wide.Samples < convincing {
		return result.Inconclusive
	}
	if !(wide.Stderr > 0) {
		return plain
	}
	n, chance := float64(wide.Sightings), unseenChance(wide.Samples, j.wide)
	shift := unseenChance(wide.Sightings, j.wide) * wide.Stderr * math.Sqrt(2*n*math.Log(n))
	down, up := shift, shift
	if r.Measure.Scale != stats.Real {
		down = min(down, chance*wide.Low)
	}
	if r.Measure.Scale == stats.Probability {
		up = min(up, chance*(1-wide.High))
	}
	wide.Low, wide.High = wide.Low-down, wide.High+up
	if verdict(wide) != result.Disagrees {
		return result.Inconclusive
	}
	return plain
}

// towardsVerdicts is under 1 while one of the curve's intervals is still too wide
// to agree with anything. To stop at the first disagreement would be to test
// after every block, with a new chance of a false alarm each time.
func (j judge) towardsVerdicts(c *curve) (progress float64) {
	progress = 1
	if !c.hasVerdicts() {
		return progress
	}
	estimates, size := c.estimates(j.wide)
	tolerance := j.tolerance * size
	for i, r := range c.rows {
		wide := estimates[i]
		if r.fixed != nil || r.certain() || r.misread(wide) || wide.Censored > 0 || wide.Value == 0 && math.IsInf(wide.High, 1) {
			continue
		}
		if len(r.claims) > 0 && !r.isExact() && wide.HalfWidth() > tolerance {
			progress = min(progress, towards(tolerance, wide.HalfWidth()))
		}
		if !r.verdictDue() {
			continue
		}
		// No number of samples makes up for a reference that is too vague.
		ref := r.reference(j.wide)
		if max(ref.Error/0.9, (ref.High-ref.Low)/2) > tolerance {
			continue
		}
		itself := validate.Reference{Low: wide.Value, High: wide.Value, Error: ref.Error}
		if validate.Judge(wide, itself, tolerance) == result.Inconclusive {
			progress = min(progress, towards(tolerance-ref.Error, wide.HalfWidth()))
		}
	}
	return progress
}

func (c *curve) hasVerdicts() bool {
	for _, r := range c.rows {
		if r.refutable() || len(r.claims) > 0 {
			return true
		}
	}
	return false
}

// claimVerdict judges a user's claim: by the exact value if there is one,
// else by the simulation, else by whatever bounds the value.
func (j judge) claimVerdict(r *Row, c claim, wide stats.Estimate, simulated bool, size float64) string {
	claimed := c.values[r.Key]
	allowed := c.allowance(claimed)
	switch {
	case c.impossible(claimed):
		return result.Disagrees
	case r.isExact():
		return exactVerdict(r, claimed, allowed)
	case !simulated && !r.refutable():
		return result.Inconclusive
	case !simulated:
		ref := r.reference(j.wide)
		wide = stats.Estimate{Value: r.observedAnswer(), Low: ref.Low - ref.Error, High: ref.High + ref.Error}
		size = r.Measure.Scale.Size(wide.Value)
	}
	// Near 1, only the complements differ by more than rounding.
	if r.Complement() {
		claimed, allowed = 1-claimed, allowed+ulp
	}
	return j.cautious(r, wide, func(e stats.Estimate) string {
		verdict := validate.JudgeBand(e.Low, e.High, claimed, allowed)
		if verdict != result.Inconclusive || c.within > 0 {
			return verdict
		}
		// The claim is of one value, which the interval has not ruled out.
		return validate.Judge(e, validate.Reference{Low: e.Value, High: e.Value}, j.tolerance*size)
	})
}

// exactVerdict judges a claim by an exact value. A probability is compared on
// the side where it is smaller, since only that has digits to tell them apart.
func exactVerdict(r *Row, claimed, allowed float64) string {
	value := r.Answer.Value
	if r.Measure.Scale == stats.Probability {
		if claimed != 0 && inHalfUlps(claimed) {
			allowed += nearOne
		}
		if value > 0.5 {
			value, claimed = r.Answer.Rest, 1-claimed
		}
	}
	return validate.JudgeBand(value-r.Answer.Error, value+r.Answer.Error, claimed, allowed+2*r.Answer.Error)
}

func complement(e stats.Estimate) stats.Estimate {
	e.Value, e.Low, e.High = 1-e.Value, 1-e.High, 1-e.Low
	return e
}
