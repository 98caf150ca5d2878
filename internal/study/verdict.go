package study

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
	"dessim.example/dessim.git/validate"
)

func (r *Row) verdictDue() bool {
	return r.Answer != nil && r.Answer.Kind != result.Approximation
}

// reference returns the analytic value on the side that is observed.
func (r *Row) reference(confidence float64) validate.Reference {
	a, value := r.Answer, r.observedAnswer()
	ref := validate.Reference{Low: value, High: value, Error: a.Error}
	if a.Stderr > 0 {
		ref.Error += a.Stderr * mathext.NormalQuantile((1+confidence)/2)
	}
	if a.Kind == result.Bounds {
		if ref.Low, ref.High = a.Low, a.High; r.Measure.Complement {
			// Bounds near 1 have lost digits that their complements need.
			const ulp = 0x1p-52
			ref.Low, ref.High = 1-a.High-ulp, 1-a.Low+ulp
		}
	}
	return ref
}

// verdict judges a row by its estimate at the widened confidence.
func (e *evaluation) verdict(r *Row, wide stats.Estimate, size float64) string {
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
	return validate.Judge(wide, r.reference(e.wide), e.p.Run.Tolerance*size)
}

// awaitsVerdict reports whether more samples would let one of the curve's
// verdicts be given.
func (e *evaluation) awaitsVerdict(c *curve) bool {
	if !c.hasVerdicts() {
		return false
	}
	estimates, size := c.estimates(e.wide)
	tolerance := e.p.Run.Tolerance * size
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
		ref := r.reference(e.wide)
		if max(ref.Error/0.9, (ref.High-ref.Low)/2) <= tolerance && e.verdict(r, wide, size) == result.Inconclusive {
			return true
		}
	}
	return false
}

func (c *curve) hasVerdicts() bool {
	for _, r := range c.rows {
		if r.verdictDue() || len(r.claims) > 0 {
			return true
		}
	}
	return false
}

// claimVerdict judges a user's claim: by the exact value if there is one,
// else by the simulation, else by whatever bounds the value.
func (e *evaluation) claimVerdict(r *Row, c *claim, wide stats.Estimate, simulated bool, size float64) string {
	claimed := c.values[r.Key]
	if r.isExact() {
		a := r.Answer
		return validate.JudgeBand(a.Value-a.Error, a.Value+a.Error, claimed, c.within+2*a.Error/max(math.Abs(claimed), math.SmallestNonzeroFloat64))
	}
	if r.Measure.Complement {
		wide = complement(wide)
	}
	if !simulated {
		if !r.verdictDue() {
			return result.Inconclusive
		}
		ref := r.reference(e.wide)
		if wide = (stats.Estimate{Low: ref.Low - ref.Error, High: ref.High + ref.Error}); r.Measure.Complement {
			wide = complement(wide)
		}
		wide.Value, size = r.Answer.Value, r.Measure.Scale.Size(r.Answer.Value)
	}
	if c.within > 0 {
		return validate.JudgeBand(wide.Low, wide.High, claimed, c.within)
	}
	return validate.Judge(wide, validate.Reference{Low: claimed, High: claimed}, e.p.Run.Tolerance*size)
}

func complement(e stats.Estimate) stats.Estimate {
	e.Value, e.Low, e.High = 1-e.Value, 1-e.High, 1-e.Low
	return e
}
