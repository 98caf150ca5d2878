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
	if a.Bounded() {
		ref.Low, ref.High = a.Low, a.High
		if r.Measure.Complement {
			// Bounds near 1 have lost digits that their complements need.
			ref.Low, ref.High = 1-a.High-ulp, 1-a.Low+ulp
		}
	}
	return ref
}

// verdict judges a row by its estimate at the widened confidence.
func (j judge) verdict(r *Row, wide stats.Estimate, size float64) string {
	if r.certain() && r.fixed == nil && wide.Censored == 0 {
		// No interval closes on a certainty, and one sighting refutes it.
		seen, want := wide.Value, r.observedAnswer()
		if math.IsNaN(seen) {
			seen = wide.High
		}
		if seen == want {
			return result.Agrees
		}
		if r.Measure.Scale != stats.Real && !math.IsNaN(wide.Value) {
			return result.Disagrees
		}
	}
	verdict := cautious(r, wide, validate.Judge(wide, r.reference(j.wide), j.tolerance*size))
	if !r.verdictDue() && verdict != result.Disagrees {
		return "" // an approximation's bounds are too wide to confirm anything
	}
	return verdict
}

// cautious withholds a disagreement that rests on a few equal samples of an
// unbounded quantity, whose other outcomes may be of any size.
func cautious(r *Row, wide stats.Estimate, verdict string) string {
	const convincing = 10_000
	equal := wide.Stderr == 0 && wide.Low < wide.High && wide.Sightings > 0
	if verdict == result.Disagrees && equal && r.Measure.Scale != stats.Probability && r.Measure.Observe != nil && wide.Samples < convincing {
		return result.Inconclusive
	}
	return verdict
}

// awaitsVerdict reports whether one of the curve's intervals is still too wide
// to agree with anything. To stop at the first disagreement would be to test
// after every block, with a new chance of a false alarm each time.
func (j judge) awaitsVerdict(c *curve) bool {
	if !c.hasVerdicts() {
		return false
	}
	estimates, size := c.estimates(j.wide)
	tolerance := j.tolerance * size
	for i, r := range c.rows {
		wide := estimates[i]
		if r.fixed != nil || r.certain() || wide.Censored > 0 {
			continue
		}
		if len(r.claims) > 0 && !r.isExact() && wide.HalfWidth() > tolerance {
			return true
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
			return true
		}
	}
	return false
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
func (j judge) claimVerdict(r *Row, c *claim, wide stats.Estimate, simulated bool, size float64) string {
	claimed, allowed := c.values[r.Key], 0.0
	if !math.IsInf(claimed, 0) {
		allowed = c.within * math.Abs(claimed)
	}
	if r.isExact() {
		a := r.Answer
		return validate.JudgeBand(a.Value-a.Error, a.Value+a.Error, claimed, allowed+2*a.Error)
	}
	if !simulated {
		if !r.refutable() {
			return result.Inconclusive
		}
		ref := r.reference(j.wide)
		wide = stats.Estimate{Value: r.observedAnswer(), Low: ref.Low - ref.Error, High: ref.High + ref.Error}
		size = r.Measure.Scale.Size(wide.Value)
	}
	// Near 1, only the complements differ by more than rounding.
	ref := validate.Reference{Low: claimed, High: claimed}
	if r.Measure.Complement {
		ref = validate.Reference{Low: 1 - claimed, High: 1 - claimed, Error: ulp}
	}
	if c.within == 0 {
		return cautious(r, wide, validate.Judge(wide, ref, j.tolerance*size))
	}
	return validate.JudgeBand(wide.Low, wide.High, ref.Low, allowed)
}

func complement(e stats.Estimate) stats.Estimate {
	e.Value, e.Low, e.High = 1-e.Value, 1-e.High, 1-e.Low
	return e
}
