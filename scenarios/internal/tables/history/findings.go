package history

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
)

// falseAlarm bounds the chance of any finding of each kind, if the parts of each
// class fail independently at one constant rate. It is shared out by Bonferroni's rule.
const falseAlarm = 0.01

// farMore is how many times the rate of the rest makes a part worth naming.
const farMore = 2

// findOutliers describes and returns the parts that fail far more than their class. Given the class's
// failures, a part's are binomial, with its share of the up time as the chance.
//
// Failures that come in bursts spread the counts more than that. So a suspect
// must also stand out once all counts are divided by the others' dispersion,
// which can only lower the chance of a false alarm.
func (h *history) findOutliers() (parts []world.Part) {
	found, tests := []result.FitOutlier{}, 0
	for _, c := range h.classes {
		if c.failures > 0 {
			tests += len(c.parts)
		}
	}
	for _, c := range h.classes {
		test := func(part world.Part, dispersion float64) (expected float64, standsOut bool) {
			own, share := float64(len(h.watches[part].failures)), h.inUnit(h.watches[part].up)/c.up
			rest := float64(c.failures) - own
			expected = rest * share / (1 - share)
			return expected, own > farMore*expected && share > 0 && share < 1 &&
				mathext.RegIncBeta(own/dispersion, rest/dispersion+1, share) < falseAlarm/float64(tests)
		}
		var suspects, others []world.Part
		for _, part := range c.parts {
			if _, standsOut := test(part, 1); standsOut {
				suspects = append(suspects, part)
			} else if h.watches[part].up > 0 {
				others = append(others, part)
			}
		}
		dispersion := h.dispersionAmong(others)
		for _, part := range suspects {
			if expected, standsOut := test(part, dispersion); standsOut {
				found = append(found, result.FitOutlier{Part: h.name(part), Class: c.name, Failures: len(h.watches[part].failures), Expected: result.Number(expected)})
				parts = append(parts, part)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b result.FitOutlier) int { return cmp.Compare(b.Failures, a.Failures) })
	h.outliers = found
	return parts
}

// dispersionAmong returns Pearson's statistic of some parts' failures over its degrees of freedom, or 1 if that is more.
func (h *history) dispersionAmong(parts []world.Part) float64 {
	var failures, up, pearson float64
	for _, part := range parts {
		failures, up = failures+float64(len(h.watches[part].failures)), up+h.watches[part].up
	}
	if failures == 0 || len(parts) < 2 {
		return 1
	}
	for _, part := range parts {
		expected := failures * h.watches[part].up / up
		excess := float64(len(h.watches[part].failures)) - expected
		pearson += excess * excess / expected
	}
	return max(1, pearson/float64(len(parts)-1))
}
