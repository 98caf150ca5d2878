package figure

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// An estimate is a value and its interval. Any of the three may be NaN.
type estimate struct{ value, low, high float64 }

var missing = estimate{math.NaN(), math.NaN(), math.NaN()}

func simulated(row *result.Row) estimate {
	if s := row.Simulated; s != nil {
		return estimate{float64(s.Value), float64(s.Low), float64(s.High)}
	}
	return missing
}

// analytic returns a row's calculated value, or only the bounds on it.
func analytic(row *result.Row) estimate {
	e := missing
	if a := row.Analytic; a != nil && a.Low != nil && a.High != nil && a.Kind == result.Bounds {
		e.low, e.high = float64(*a.Low), float64(*a.High)
	} else if a != nil {
		e.value = float64(a.Value)
	}
	return e
}

func (e estimate) complement() estimate { return estimate{1 - e.value, 1 - e.high, 1 - e.low} }

func complements(values []estimate) []estimate {
	others := make([]estimate, len(values))
	for i, e := range values {
		others[i] = e.complement()
	}
	return others
}

// best returns the value that a scale must hold for a pair of estimates.
func best(simulated, analytic estimate) float64 {
	if finite(analytic.value) {
		return analytic.value
	}
	return simulated.value
}

// A line is one series by both routes.
type line struct {
	label               string
	x                   []float64
	simulated, analytic []estimate
	// kinds holds the kind of each analytic value.
	kinds []string
}

func newLine(label string, s report.Series) line {
	l := line{label: label}
	stride := 1 + len(s.X)/maxPoints
	for i, row := range s.Rows {
		if i%stride != 0 && i != len(s.X)-1 {
			continue
		}
		kind := ""
		if row.Analytic != nil {
			kind = row.Analytic.Kind
		}
		l.x, l.kinds = append(l.x, s.X[i]), append(l.kinds, kind)
		l.simulated, l.analytic = append(l.simulated, simulated(row)), append(l.analytic, analytic(row))
	}
	return l
}

// hides reports whether two lines have all the same marks.
func (l line) hides(other line) bool {
	same := func(a, b estimate) bool {
		return cmp.Compare(a.value, b.value) == 0 && cmp.Compare(a.low, b.low) == 0 && cmp.Compare(a.high, b.high) == 0
	}
	return slices.Equal(l.x, other.x) && slices.Equal(l.kinds, other.kinds) &&
		slices.EqualFunc(l.simulated, other.simulated, same) && slices.EqualFunc(l.analytic, other.analytic, same)
}

func kindsOf(lines ...line) []string {
	var kinds []string
	for _, l := range lines {
		for _, kind := range l.kinds {
			if kind != "" && !slices.Contains(kinds, kind) {
				kinds = append(kinds, kind)
			}
		}
	}
	return kinds
}

// runs returns the indices of each unbroken run of values that pass a test.
func runs(values []estimate, pass func(estimate) bool) [][]int {
	var all [][]int
	for i, e := range values {
		if !pass(e) {
			continue
		}
		if i == 0 || !pass(values[i-1]) {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], i)
	}
	return all
}

// visible returns the line without the values that have no place on an axis.
func (l line) visible(y scale) line {
	l.simulated, l.kinds = slices.Clone(l.simulated), slices.Clone(l.kinds)
	for i := range l.x {
		if e := l.simulated[i]; !y.shows(e.value) && !y.shows(e.high) {
			l.simulated[i] = missing
		}
		if e := l.analytic[i]; !y.shows(e.value) && !y.shows(e.high) {
			l.kinds[i] = ""
		}
	}
	return l
}

// hasStretch reports whether two neighbouring analytic values are of a kind.
func (l line) hasStretch(kind string) bool {
	for i := 1; i < len(l.kinds); i++ {
		if l.kinds[i-1] == kind && l.kinds[i] == kind {
			return true
		}
	}
	return false
}

func anyInterval(values []estimate) bool {
	return slices.ContainsFunc(values, func(e estimate) bool { return e.low <= e.high })
}
