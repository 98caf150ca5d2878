package engine

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/scenarios/result"
)

var axisSetting = regexp.MustCompile(`^(log )?axis (\S+) to (\S+)$`)

// readSettings reads what follows "Lab:".
func (l *Lesson) readSettings(list string) {
	for setting := range strings.SplitSeq(list, ";") {
		setting = strings.TrimSpace(setting)
		if setting != "" && !l.set(setting) {
			l.doubts = append(l.doubts, fmt.Sprintf(`The setting %q after "Lab:" is not understood; use figure NAME, `+
				"axis LOW to HIGH, log axis LOW to HIGH, read at X, misses, chain or no replay, with semicolons between.", setting))
		}
	}
}

func (l *Lesson) set(setting string) (understood bool) {
	if name, ok := strings.CutPrefix(setting, "figure "); ok {
		l.figure = strings.ReplaceAll(name, " ", "-")
		return true
	}
	if place, ok := strings.CutPrefix(setting, "read at "); ok {
		at := number(place)
		if !math.IsNaN(at) {
			l.ReadAt = &at
		}
		return !math.IsNaN(at)
	}
	if m := axisSetting.FindStringSubmatch(setting); m != nil {
		log, low, high := m[1] != "", number(m[2]), number(m[3])
		understood = low < high && (!log || low > 0)
		if understood {
			l.view.Log, l.view.Low, l.view.High = log, low, high
		}
		return understood
	}
	flag := map[string]*bool{"misses": &l.view.Misses, "chain": &l.chain, "no replay": &l.still}[setting]
	if flag != nil {
		*flag = true
	}
	return flag != nil
}

// number returns NaN for anything but a finite number.
func number(word string) float64 {
	x, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// arrange puts the lesson's figure first, in the lesson's view.
func (l Lesson) arrange(figures []figure.Figure) []figure.Figure {
	i := slices.IndexFunc(figures, func(f figure.Figure) bool { return l.figure == "" || f.Name == l.figure })
	if i < 0 {
		return figures
	}
	return slices.Concat([]figure.Figure{figures[i].With(l.view)}, figures[:i], figures[i+1:])
}

// withNamedCases returns results in which each point goes by its name, if the
// sweep is nothing but cases that all have one.
func withNamedCases(doc *result.Document, names []string) *result.Document {
	sweep, _ := doc.Scenario["sweep"].(map[string]any)
	cases, _ := sweep["cases"].([]any)
	distinct := slices.Compact(slices.Sorted(slices.Values(names)))
	if len(sweep) != 1 || len(cases) != len(names) || len(distinct) != len(names) || slices.Contains(names, "") {
		return doc
	}
	const key = "case"
	named := *doc
	named.Swept, named.Results = []string{key}, slices.Clone(doc.Results)
	i, values := -1, ""
	for k, row := range doc.Results {
		if now := fmt.Sprint(row.Point); now != values {
			i, values = i+1, now
		} else if sameQuantity(row, doc.Results[0]) {
			i++ // two cases are alike
		}
		if i >= len(names) {
			return doc
		}
		named.Results[k].Point = map[string]any{key: report.Case(names[i])}
	}
	return &named
}

func sameQuantity(a, b result.Row) bool {
	return a.Measure == b.Measure && a.Of == b.Of && a.Check == b.Check && (a.At == nil || b.At != nil && *a.At == *b.At)
}
