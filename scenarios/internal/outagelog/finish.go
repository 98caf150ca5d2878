package outagelog

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/quantity"
)

// An outage that is still open ends at infinity.
type outage struct {
	from, to float64
	line     int
}

// finish turns the records into each series' changes.
func (r *reader) finish() error {
	log := r.log
	if log.Records == 0 && r.skipped[otherProblem] > 0 {
		return fault(0, "none of the problems says that a host is unreachable; among them is "+r.otherProblems[0], `name those that are outages, as in history.problems = ["Link down"]`)
	}
	if log.Records == 0 && (log.Kind == "" || log.Kind == Lives || len(r.skipped) > 0) {
		return fault(0, "the log has no record of a part's being up or down", "export outages, changes of state or lives, and check any history.problems")
	}
	switch log.Kind {
	case Outages:
		r.mergeOutages()
	case Changes:
		r.orderChanges()
	}
	r.doubtRepeats()
	if count := r.skipped[bareLengths]; count > 0 {
		r.doubt("The log's lengths have no unit, and are taken in %s. Put the unit in their heading, as in \"duration (s)\".", r.Unit)
	}
	if count := r.skipped[otherProblem]; count > 0 {
		r.doubt("Of the problems, %d do not say that a host is unreachable, and are left out, such as %s. history.problems lists those that are outages.",
			count, strings.Join(r.otherProblems, ", "))
	}
	for _, reason := range slices.Sorted(maps.Keys(r.skipped)) {
		if reason != bareLengths && reason != otherProblem {
			r.note("Left out %s: %d.", reason, r.skipped[reason])
		}
	}
	// Spreadsheets count days from 1900, which puts these between 2009 and 2050.
	first, last := quantity.Duration{Amount: log.First, Unit: "s"}.In(r.Unit), quantity.Duration{Amount: log.Last, Unit: "s"}.In(r.Unit)
	if r.timed && !log.Dated && r.Unit != "d" && first > 40_000 && last < 55_000 {
		r.doubt("The log's times are taken as numbers in %s, but look like a spreadsheet's dates. Format them as dates, or put (d) in their headings.", r.Unit)
	}
	return nil
}

func (r *reader) mergeOutages() {
	var overlapping, empty, swallowed int
	for _, s := range r.log.Series {
		slices.SortFunc(s.outages, func(a, b outage) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
		current := outage{to: math.Inf(-1)}
		for _, o := range s.outages {
			switch {
			case o.from == o.to:
				empty++
			case o.from > current.to:
				current = o
				s.Changes = append(s.Changes, Change{o.from, Down}, Change{o.to, Up})
			case math.IsInf(current.to, 1) && o.from > current.from && !math.IsInf(o.to, 1):
				if swallowed++; swallowed == 1 {
					r.doubt("The outage of %s at line %d has no end, so it lasts to the end of the log, over later ones that did end. Give it its end, or remove it.", s.Name, current.line)
				}
			default:
				overlapping++
				if o.to > current.to {
					current.to, current.line, s.Changes[len(s.Changes)-1].At = o.to, o.line, o.to
				}
			}
		}
		s.outages = nil
	}
	if overlapping+swallowed > 0 {
		r.note("Merged outages that overlap or touch another of the same part: %d.", overlapping+swallowed)
	}
	if empty > 0 {
		r.note("Left out outages of no length: %d.", empty)
	}
}

func (r *reader) orderChanges() {
	var newestFirst int
	for _, s := range r.log.Series {
		if n := len(s.Changes); n > 1 && (!r.repeats.has(s.Changes[0].At) || !r.repeats.has(s.Changes[n-1].At)) {
			newestFirst += cmp.Compare(s.Changes[0].At, s.Changes[n-1].At)
		}
	}
	for _, s := range r.log.Series {
		if newestFirst > 0 { // so that of two records at one time the later still wins
			slices.Reverse(s.Changes)
		}
		for i := 1; i < len(s.Changes) && r.repeats.count > 0; i++ {
			s.Changes[i].At = r.repeats.after(s.Changes[i-1].At, s.Changes[i].At)
			r.log.Last = max(r.log.Last, s.Changes[i].At)
		}
		slices.SortStableFunc(s.Changes, func(a, b Change) int { return cmp.Compare(a.At, b.At) })
		for i, c := range s.Changes {
			if c.State == Excused && !r.sawDown { // "unreachable" is then the monitor's word for down
				s.Changes[i].State = Down
			}
		}
	}
	steps := r.findSteps()
	late := 0
	for i, s := range r.log.Series {
		switch {
		case len(s.Changes) == 0:
		case steps != nil:
			s.Changes = sampled(s.Changes, cmp.Or(steps[i], r.log.Step))
		case s.Changes[0].State == Up:
			// It may have been down until then, or not yet watched.
			if s.Changes[0].At > r.log.First {
				late++
			}
			s.Changes = slices.Insert(s.Changes, 0, Change{math.Inf(-1), Unknown})
		}
		s.Changes = compact(s.Changes)
	}
	if late > 0 {
		r.note("The first record of %s is no failure, so the time before it is unobserved.", report.Count(late, "part"))
	}
}

// findSteps returns each series' usual time between samples, or 0 if it has too
// few. It returns nil if the records are changes: samples mostly repeat that a
// part is up, at a steady pace.
func (r *reader) findSteps() (steps []float64) {
	var pairs, steady int
	var gaps []float64
	for _, s := range r.log.Series {
		gaps = gaps[:0]
		for i := 1; i < len(s.Changes); i++ {
			if gap := s.Changes[i].At - s.Changes[i-1].At; gap > 0 {
				gaps = append(gaps, gap)
			}
		}
		step := median(gaps)
		steps, pairs = append(steps, step), pairs+len(gaps)
		for i := 1; i < len(s.Changes); i++ {
			a, b := s.Changes[i-1], s.Changes[i]
			if a.State == Up && b.State == Up && math.Abs(b.At-a.At-step) <= step/4 {
				steady++
			}
		}
	}
	// Changes have no such pairs, but for a monitor's restarts, which keep no pace.
	if r.sampling < 0 || r.sampling == 0 && (steady < 3 || 3*steady < pairs) || pairs == 0 {
		return nil
	}
	r.log.Kind, r.log.Step = Samples, median(slices.DeleteFunc(slices.Clone(steps), func(step float64) bool { return step == 0 }))
	return steps
}

// median sorts the values, and returns the lower of two in the middle, or 0.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[(len(values)-1)/2]
}

// sampled lets each sample hold until the next. If two or more are missing in
// between, it holds for one step, and the rest is unobserved.
func sampled(samples []Change, step float64) []Change {
	changes := []Change{{math.Inf(-1), Unknown}}
	for i, c := range samples {
		if c.State != changes[len(changes)-1].State {
			changes = append(changes, c)
		}
		if i == len(samples)-1 || samples[i+1].At-c.At > 2.5*step {
			changes = append(changes, Change{c.At + step, Unknown})
		}
	}
	return changes
}

// compact keeps the last change at each time, if it changes anything.
func compact(changes []Change) []Change {
	kept, state := changes[:0], Up
	for i, c := range changes {
		if c.State != state && (i == len(changes)-1 || changes[i+1].At > c.At) {
			kept, state = append(kept, c), c.State
		}
	}
	return kept
}
