package engine

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// A Reading is one value in words, for the short table beside the figure.
type Reading struct {
	// Name is the measure, and Case the part and the point of the sweep, if any.
	Name string `json:"name"`
	Case string `json:"case"`
	// Axis names a curve's abscissa, and At is the place on it.
	Axis string         `json:"axis"`
	At   *result.Number `json:"at"`
	// Calculated gives its kind too, where it could be mistaken for exact.
	Calculated string `json:"calculated"`
	Simulated  string `json:"simulated"`
}

const (
	// maxReadings bounds a snapshot, and maxReadParts is the longest list of
	// parts, or of points, that is worth a glance.
	maxReadings  = 1500
	maxReadParts = 6
)

// readings returns those of every group that is short enough. The sheet has the rest.
func readings(doc *result.Document, groups []report.Group, points int) []Reading {
	all := []Reading{}
	// A long sweep of one number is read like a curve.
	along := ""
	if len(doc.Swept) == 1 && points > maxReadParts {
		along = doc.Swept[0]
	}
	for _, g := range groups {
		parts := map[result.Text]bool{}
		for _, row := range g.Rows {
			parts[row.Of] = true
		}
		if len(parts) > maxReadParts || len(all)+len(g.Rows) > maxReadings {
			continue
		}
		name := report.WithUnit(cmp.Or(g.Measure.Title, g.Measure.Name), g.Unit())
		if g.Check != "" {
			name += `, as "` + g.Check + `" claims`
		}
		for _, row := range g.Rows {
			r := Reading{Name: name, At: row.At, Calculated: calculated(row.Analytic)}
			point := report.Where(doc, row.Point, doc.Swept)
			if row.At != nil {
				r.Axis = report.WithUnit(g.Abscissa(doc.TimeUnit))
			} else if x := number(fmt.Sprint(row.Point[along])); !math.IsNaN(x) {
				r.Axis, r.At, point = report.WithUnit(strings.TrimPrefix(along, "parameters."), doc.SweptUnits[along]), new(result.Number(x)), ""
			}
			r.Case = strings.Trim(g.Part(row)+", "+point, ", ")
			if row.Simulated != nil && g.Check == "" {
				r.Simulated = report.Interval(row.Simulated)
			}
			all = append(all, r)
		}
	}
	return all
}

func calculated(a *result.Analytic) string {
	if a == nil {
		return ""
	}
	// A claim's name says what it is, and so does a standard error.
	if a.Kind == result.Exact || a.Kind == result.Claim || a.Kind == result.Sampled && a.Stderr != nil && *a.Stderr > 0 {
		return report.Calculated(a)
	}
	return report.WithUnit(report.Calculated(a), a.Kind)
}

// Misses counts how often an interval lacks the exact value.
type Misses struct {
	Missed int `json:"missed"`
	Of     int `json:"of"`
}

// countMisses leaves out what is known without sampling, such as R(0).
func countMisses(doc *result.Document) *Misses {
	m := &Misses{}
	for _, row := range doc.Results {
		s, a := row.Simulated, row.Analytic
		if s == nil || a == nil || a.Kind != result.Exact || !(s.Low < s.High) {
			continue
		}
		m.Of++
		if a.Value < s.Low || a.Value > s.High {
			m.Missed++
		}
	}
	return m
}
