package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// A Chart is a group's rows arranged for plotting: along the abscissa if the
// measure is a curve, and otherwise along a swept key.
type Chart struct {
	Group
	// XName and XUnit describe the horizontal axis.
	XName, XUnit string
	// XTitle is XName in words.
	XTitle string
	// At says where a curve was read, if it is plotted along a swept key.
	At string
	// Categories names the positions 0, 1, … if the swept values are words.
	Categories []string
	Series     []Series
	// Confidence is the level of the simulated intervals.
	Confidence float64
}

// A Series is one line of a chart, in rising order of X.
type Series struct {
	// Label gives the part and the swept values that set this series apart, if any do.
	// Title is the same in words.
	Label, Title string
	X            []float64
	Rows         []*result.Row
}

// NewChart arranges a group for plotting. It returns false if the group has
// a single row for each part, or no series of two values or more.
func NewChart(doc *result.Document, g Group) (Chart, bool) {
	c := Chart{Group: g, Confidence: doc.Confidence}
	if g.Measure.Each != "" && g.Measure.Curve == "" {
		return c, false
	}
	if g.Measure.Curve != "" {
		c.XName, c.XUnit = g.Abscissa(doc.TimeUnit)
		c.XTitle = cmp.Or(g.Measure.AxisTitle, c.XName)
		if c.arrange(doc, doc.Swept, abscissa) {
			return c, true
		}
		// A curve that is read in one place is a single value.
		if at := g.Rows[0].At; at == nil || slices.ContainsFunc(g.Rows, func(r *result.Row) bool { return r.At == nil || *r.At != *at }) {
			return c, false
		}
		c.At = g.Place(&result.Row{At: g.Rows[0].At}, doc.TimeUnit)
	}
	if len(doc.Swept) == 0 {
		return c, false
	}
	if nameOf(doc, g.Rows[0].Point) != "" {
		c.XName, c.XUnit, c.XTitle = "case", "", "case"
		for _, rows := range ByPoint(g.Rows, doc.Swept) {
			c.Categories = append(c.Categories, nameOf(doc, rows[0].Point))
		}
		ok := c.arrange(doc, nil, func(r *result.Row) float64 { return float64(slices.Index(c.Categories, nameOf(doc, r.Point))) })
		return c, ok
	}
	axis := longestAxis(g.Rows, doc.Swept)
	key := doc.Swept[axis]
	c.XName, c.XUnit = shortKey(key), doc.SweptUnits[key]
	c.XTitle, c.Categories = strings.Replace(cmp.Or(doc.Words.Keys[key], c.XName), ": of ", " of ", 1), categories(g.Rows, key)
	others := slices.DeleteFunc(slices.Clone(doc.Swept), func(other string) bool { return other == key || variesWith(g.Rows, other, key) })
	ok := c.arrange(doc, others, func(r *result.Row) float64 {
		if c.Categories != nil {
			return float64(slices.Index(c.Categories, settingInWords(r.Point[key])))
		}
		x, _ := numeric(r.Point[key])
		return x
	})
	return c, ok
}

func abscissa(r *result.Row) float64 {
	if r.At == nil {
		return math.NaN()
	}
	return float64(*r.At)
}

// arrange makes a series for each part and setting of keys, and reports whether any
// has two values to join.
func (c *Chart) arrange(doc *result.Document, keys []string, x func(*result.Row) float64) bool {
	c.Series = nil
	index, telling := map[string]int{}, distinguishing(c.Rows, keys)
	for _, row := range c.Rows {
		if !finite(x(row)) || row.Simulated == nil && row.Analytic == nil {
			continue
		}
		label := strings.Trim(string(row.Of)+", "+Where(doc, row.Point, keys), ", ")
		i, seen := index[label]
		if !seen {
			i = len(c.Series)
			index[label] = i
			c.Series = append(c.Series, Series{Label: label, Title: strings.Trim(c.Part(row)+", "+InWords(doc, row.Point, telling), ", ")})
		}
		c.Series[i].Rows = append(c.Series[i].Rows, row)
	}
	joined := false
	for i := range c.Series {
		s := &c.Series[i]
		slices.SortStableFunc(s.Rows, func(a, b *result.Row) int { return cmp.Compare(x(a), x(b)) })
		for _, row := range s.Rows {
			s.X = append(s.X, x(row))
		}
		joined = joined || s.X[0] < s.X[len(s.X)-1]
	}
	return joined
}

// longestAxis picks the swept key with the most values, preferring numbers
// to words and the later of two that tie.
func longestAxis(rows []*result.Row, swept []string) int {
	best, most := 0, 0
	for i, key := range swept {
		values := map[string]bool{}
		for _, row := range rows {
			values[spell(row.Point[key])] = true
		}
		score := len(values)
		if score > 1 && categories(rows, key) == nil {
			score += len(rows)
		}
		if score >= most {
			best, most = i, score
		}
	}
	return best
}

// categories lists the values of a swept key, unless all are finite numbers.
func categories(rows []*result.Row, key string) []string {
	isWord := func(r *result.Row) bool {
		v, ok := numeric(r.Point[key])
		return !ok || !finite(v)
	}
	if !slices.ContainsFunc(rows, isWord) {
		return nil
	}
	var names []string
	for _, row := range rows {
		if name := settingInWords(row.Point[key]); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Label returns the name of what is plotted.
func (c Chart) Label() string { return strings.TrimSpace(c.Name() + " " + c.At) }

// Title is Label in words.
func (c Chart) Title() string { return strings.TrimSpace(c.Measure.Title + " " + c.At) }

// LogX reports whether the abscissae are positive and spaced more evenly on
// a logarithmic axis than on a linear one, over a factor of 20 or more.
func (c Chart) LogX() bool {
	for _, s := range c.Series {
		if s.X[0] <= 0 {
			return false
		}
	}
	x := slices.MaxFunc(c.Series, func(a, b Series) int { return len(a.X) - len(b.X) }).X
	first, middle, last := x[0], x[(len(x)-1)/2], x[len(x)-1]
	return len(x) > 2 && last >= 20*first && middle-first < (last-first)/5
}

// Values returns the best value of every row that has a finite one.
func (c Chart) Values() []float64 {
	var values []float64
	for _, row := range c.Rows {
		if v := Best(row); finite(v) {
			values = append(values, v)
		}
	}
	return values
}

// LogY reports whether the values call for a logarithmic axis: they span a
// factor of 100 or more and, if they are probabilities, are all small.
// Zeros are not counted, and cannot be drawn on such an axis.
func LogY(values []float64, probability bool) bool {
	positive := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v == 0 })
	if len(positive) < 2 {
		return false
	}
	low, high := slices.Min(positive), slices.Max(positive)
	return low > 0 && high >= 100*low && (!probability || high <= 0.2)
}
