package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

// results pairs what is known so far.
func (e *evaluation) results() []result.Row {
	var rows []result.Row
	for _, c := range e.asked() {
		var claimRows []result.Row
		wide, size := make([]stats.Estimate, len(c.rows)), 0.0
		if c.hasVerdicts() {
			wide, size = c.estimates(e.wide)
		}
		for i, r := range c.rows {
			r.warnOfClock()
			row := e.resultRow(c, r)
			if row.Simulated != nil && r.refutable() {
				row.Verdict = result.Text(e.verdict(r, wide[i], size))
			}
			rows = append(rows, row)
			for _, claim := range r.claims {
				verdict := e.claimVerdict(r, *claim, wide[i], row.Simulated != nil, size)
				claimRows = append(claimRows, claimRow(row, r, claim, verdict))
				if verdict == result.Agrees && claim.mayFlatter() && e.claimVerdict(r, claim.onSmaller(), wide[i], row.Simulated != nil, size) == result.Disagrees {
					claim.warnOfComplement(r)
				}
			}
		}
		rows = append(rows, claimRows...)
	}
	return rows
}

func (e *evaluation) resultRow(c *curve, r *Row) result.Row {
	m := c.measure
	row := result.Row{Measure: m.Name, Of: result.Text(r.Of), Point: map[string]any{}, Unit: result.UnitIn(m.Unit, e.p.Root.TimeUnit()), Status: r.status}
	if m.Curve != "" {
		row.At = new(result.Number(r.At))
	}
	notes, source := slices.Clone(r.notes), r
	if c.from != nil && len(c.from.rows) > 0 {
		source = c.from.rows[0]
		if source.status != result.Complete {
			row.Status = source.status
		}
	}
	estimate, simulated := c.estimate(r, e.p.Run.Confidence)
	if simulated {
		if r.excused() {
			notes = append(notes, r.IfEmpty)
		} else if m.Observe == nil && estimate.Low == estimate.High && r.fixed == nil {
			notes = append(notes, "the interval holds just this value")
		} else if r.fixed == nil && !c.once && !r.certain() {
			notes = append(notes, caveats(estimate, m.Scale)...)
		}
		bound := nothingSeen(estimate) || estimate.Censored > 0 && math.IsInf(estimate.High, 1) && !math.IsInf(estimate.Low, 1)
		if bound {
			estimate.Stderr = math.NaN()
		}
		if r.Complement() {
			estimate = complement(estimate)
		}
		row.Simulated = &result.Simulated{
			Value: result.Number(estimate.Value), Stderr: result.Number(estimate.Stderr),
			Low: result.Number(estimate.Low), High: result.Number(estimate.High), Bound: bound,
			Samples: estimate.Samples, Censored: estimate.Censored, Method: source.method, StoppedBy: c.stoppingRule(r),
		}
	}
	if r.Answer != nil {
		row.Analytic = r.Answer.result(m.Scale, row.Simulated)
	}
	row.Published = e.p.publishedValue(m, r.Key)
	setNotes(&row, append(notes, e.absences(r, row)...)...)
	return row
}

func setNotes(row *result.Row, notes ...string) {
	row.Notes, row.Note = notes, result.Text(strings.Join(notes, "; "))
}

// caveats explains an estimate that is not an ordinary value with an interval.
func caveats(e stats.Estimate, scale stats.Scale) []string {
	switch {
	case e.Censored > 0 && scale == stats.Probability:
		return []string{fmt.Sprintf("%d of %d runs were cut off (censored), and the interval allows for either outcome", e.Censored, e.Samples)}
	case e.Censored > 0:
		return []string{fmt.Sprintf("%d of %d runs were cut off (censored), so the interval is a lower bound; any value shown is the total time over the runs that ended, which assumes an exponential tail", e.Censored, e.Samples)}
	case math.IsInf(e.Value, 0):
		return []string{"some runs never end, so the mean is infinite"}
	case e.Samples == 1:
		return []string{"one sample gives no interval: raise run.replications or run.horizon"}
	case e.Sightings == 0 && e.Low <= 0 && math.IsInf(e.High, 1):
		return []string{"nothing was seen, and nothing limits what a longer run might see"}
	case e.Sightings == 0:
		return []string{"the rarer outcome was never seen, so the interval is a one-sided bound"}
	case e.Stderr == 0:
		return []string{"every sample gave the same value"}
	case e.Sightings < 10 && e.Sightings < e.Samples:
		return []string{fmt.Sprintf("only %d of %d samples showed the rarer outcome", e.Sightings, e.Samples)}
	}
	return nil
}

// absences says why a side is missing, where no model has said so.
func (e *evaluation) absences(r *Row, row result.Row) (notes []string) {
	m, run := r.Measure, e.p.Run
	switch {
	case row.Status == result.Interrupted:
		notes = append(notes, "interrupted: this is partial")
	case row.Status == result.Budget && r.method != "" && (r.Answer == nil || r.Answer.Kind != result.Bounds):
		notes = append(notes, "a budget ended the work early: raise run.max_events or run.memory")
	}
	switch {
	case row.Simulated != nil:
	case !run.Simulate:
		notes = append(notes, `not simulated: run.method is "analytic"`)
	case m.Observe == nil && m.From == nil:
		notes = append(notes, "not simulated: this measure is only calculated")
	}
	if !run.Solve {
		notes = append(notes, `no analytic value: run.method is "simulate"`)
	}
	if r.certain() && r.fixed == nil && row.Simulated != nil {
		notes = append(notes, "the exact value is certain, and is compared directly")
	}
	return notes
}

func (a *Answer) result(scale stats.Scale, simulated *result.Simulated) *result.Analytic {
	// Rounding, or an approximation, can leave the range.
	confined := scale.Confine(stats.Estimate{Value: a.Value, Low: a.Low, High: a.High})
	out := &result.Analytic{Value: result.Number(confined.Value), Kind: a.Kind, Method: a.Method, Digits: a.Digits}
	if a.Bounded() {
		out.Low, out.High = new(result.Number(confined.Low)), new(result.Number(confined.High))
	}
	switch a.Kind {
	case result.Sampled:
		out.Stderr = new(result.Number(a.Stderr))
	case result.Approximation:
		if a.Truth != 0 {
			out.RelativeError = relativeError(a.Value, a.Truth)
		} else if simulated != nil {
			out.RelativeError = relativeError(a.Value, float64(simulated.Value))
		}
	}
	return out
}

func relativeError(value, truth float64) *result.Number {
	if relative := value/truth - 1; !math.IsNaN(relative) && !math.IsInf(relative, 0) {
		return new(result.Number(relative))
	}
	return nil
}

func claimRow(row result.Row, r *Row, claim *claim, verdict string) result.Row {
	claimed := claim.values[r.Key]
	row.Check, row.Verdict, row.Published = result.Text(claim.name), result.Text(verdict), nil
	row.Analytic = &result.Analytic{Value: result.Number(claimed), Kind: result.Claim, Method: claim.source}
	var value, rest float64
	switch {
	case r.isExact():
		value, rest = r.Answer.Value, r.Answer.Rest
		setNotes(&row, "judged by the exact value")
	case row.Simulated != nil:
		value = float64(row.Simulated.Value)
		rest = 1 - value
		setNotes(&row, "judged by the simulation")
	}
	if claim.impossible(claimed) {
		setNotes(&row, "a probability lies from 0 to 1")
	}
	row.Analytic.RelativeError = relativeError(claimed, value)
	if r.Measure.Scale == stats.Probability {
		row.Analytic.ComplementError = relativeError(1-claimed, rest)
	}
	return row
}
