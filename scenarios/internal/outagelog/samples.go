package outagelog

import (
	"math"
	"slices"
)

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
	if r.statedKind == Changes || r.statedKind == "" && (steady < 3 || 3*steady < pairs) || pairs == 0 {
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
