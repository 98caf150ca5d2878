package study

import (
	"slices"

	"dessim.example/dessim.git/sim/stats"
)

// evidence is all that a stopping rule may know. Rules only read it, and it
// holds no time, worker or shard, so neither does their decision.
type evidence struct {
	effort Run
	// end is the number of replications if the effort is fixed, and else 0.
	// The budget is this experiment's share of the events.
	end, budget int64

	replications, events int64
	// cut says that the last replication was ended early.
	cut bool
	// The run observes some curves, and the verdicts of the judged rest on it.
	observed, judged []*curve
	judge            judge
}

// The names of the rules, as results give them. docs/reference/results.md lists them.
const (
	byReplications      = "replications"
	byBudget            = "budget"
	byLeastReplications = "least-replications"
	byLeastEffort       = "least-effort"
	byPrecision         = "precision"
	byRareStates        = "rare-states"
	byVerdict           = "verdict"
)

// A rule returns the share done of what it asks for, and 1 or more once it is
// met.
type rule struct {
	name     string
	progress func(evidence) float64
}

// towards returns the share done of narrowing an interval that is still too
// wide, whose width falls as the root of the effort.
func towards(wanted, halfWidth float64) float64 {
	const nearly = 0.999
	if ratio := wanted / halfWidth; ratio > 0 {
		return min(nearly, ratio*ratio)
	}
	return 0
}

// A run stops when every rule of its list is met, or on its budget.
var (
	fixedRules      = []rule{{byReplications, statedReplications}}
	sequentialRules = []rule{
		{byLeastReplications, enoughReplications},
		{byLeastEffort, enoughEffort},
		{byPrecision, relativePrecision},
	}
	// finalRules cost more to ask, so each waits until all before it are met.
	finalRules = []rule{{byRareStates, rareStatesMet}, {byVerdict, verdictsGiven}}
)

// A decision names the rule that a run waits for or, if it stops, that ended it.
type decision struct {
	stop     bool
	rule     string
	progress float64
}

// decide applies the rules. A run that meets them all was ended by the one
// that it awaited at the last decision, which was then the furthest from met.
func decide(e evidence, last decision) decision {
	rules, final := sequentialRules, finalRules
	if e.end > 0 {
		rules, final = fixedRules, nil
	}
	d := decision{progress: 1}
	for i, r := range slices.Concat(rules, final) {
		if i >= len(rules) && d.rule != "" {
			break
		}
		if progress := r.progress(e); progress < d.progress {
			d.rule, d.progress = r.name, progress
		}
	}
	switch {
	case e.cut, d.rule != "" && e.events >= e.budget:
		return decision{true, byBudget, 1}
	case d.rule != "":
		return decision{false, d.rule, max(d.progress, float64(e.events)/float64(e.budget))}
	case e.end > 0:
		return decision{true, byReplications, 1}
	case last.stop || last.rule == "": // stored work that was already enough
		return decision{true, byPrecision, 1}
	}
	return decision{true, last.rule, 1}
}

// statedReplications is the fixed-sample-size procedure. Its number owes
// nothing to the samples, so stopping biases neither value nor interval.
func statedReplications(e evidence) float64 { return float64(e.replications) / float64(e.end) }

// leastReplications is a convention, and has no derivation.
const leastReplications = 100

// enoughReplications is the first stage of the sequential procedure. It keeps
// a variance that is small by chance from ending the run, and tries even a
// value that the exact side calls certain.
func enoughReplications(e evidence) float64 { return float64(e.replications) / leastReplications }

// enoughEffort guards against samples that hardly vary, which meet any
// precision at once though a rare outcome among them may be far off.
//
// An outcome that n samples all missed has a chance under 3/n, at 95% (the rule
// of three). After 100/precision samples it moves the mean by less than the
// precision, unless it is over 33 times the mean. Dear replications are let off
// after 10⁴/precision events or a quarter of the budget. Those two limits only
// bound the wait, and have no derivation.
func enoughEffort(e evidence) float64 {
	replications := leastReplications / e.effort.Precision
	events := min(1e4/e.effort.Precision, float64(e.budget)/4)
	return max(float64(e.replications)/replications, float64(e.events)/events)
}

// relativePrecision is the sequential procedure of Chow and Robbins with a
// relative width: it is met when each half-width is within the precision of
// its curve's size. The coverage tends to the stated one as the precision tends to 0.
func relativePrecision(e evidence) float64 {
	goal, progress := stats.Goal{Precision: e.effort.Precision, Confidence: e.effort.Confidence}, 1.0
	var open []*stats.Tally
	for _, c := range e.observed {
		open = open[:0]
		for _, row := range c.rows {
			if row.fixed == nil && !row.certain() && !row.excused() {
				open = append(open, &row.Tally)
			}
		}
		progress = min(progress, goal.Progress(c.measure.Scale, open...))
	}
	return progress
}

// rareStatesMet waits until the intervals are within the precision also when
// they allow for what the run may not have met. See [Risks].
func rareStatesMet(e evidence) float64 {
	progress := 1.0
	for _, c := range e.observed {
		for _, w := range c.widenings(e.effort) {
			if w.imprecise {
				progress = min(progress, towards(w.wanted, w.wide.HalfWidth()))
			}
		}
	}
	return progress
}

// verdictsGiven waits until the intervals are narrow enough for their verdicts.
// It goes by their widths alone, and never by where the analytic value lies, so
// each verdict stays one test however many blocks the wait takes.
func verdictsGiven(e evidence) float64 {
	progress := 1.0
	for _, c := range e.judged {
		progress = min(progress, e.judge.towardsVerdicts(c))
	}
	return progress
}
