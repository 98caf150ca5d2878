package report

import (
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// A Sheet is a document's rows in words, as the terminal and the HTML pages
// show them. Its strings hold users' names as they were written.
type Sheet struct {
	// Warnings stand above the table.
	Warnings []string `json:"warnings"`
	// Coverage says whom the measures leave out, and stands above it too.
	Coverage []string `json:"coverage"`
	Columns
	// Footnotes are referred to from the lines as [1], [2] and so on.
	Footnotes []string `json:"footnotes"`
	// Remarks concern the run as a whole: methods, marks and notes.
	Remarks []string `json:"remarks"`
	// Checks sums up each of the user's checks in a line.
	Checks []string `json:"checks"`
	// Summary counts the verdicts.
	Summary string `json:"summary"`

	doc      *result.Document
	footnote map[string]int
	// common holds the notes that apply to every row, and so need no mark.
	common []string
}

// NewSheet puts the groups of doc into words. Columns that would be empty
// are left out.
func NewSheet(doc *result.Document, groups []Group) *Sheet {
	s := &Sheet{doc: doc, Warnings: Warnings(doc.Warnings), footnote: map[string]int{}, Summary: verdictSummary(doc), common: commonNotes(doc.Results)}
	s.Coverage = coverageSentences(doc)
	s.Header = []string{"measure"}
	for _, key := range doc.Swept {
		s.Header = append(s.Header, sweptHeading(doc, key))
	}
	simulated := "simulated"
	if doc.Confidence > 0 {
		simulated += " (" + Number(100*doc.Confidence) + "%)"
	}
	s.Header = slices.Concat(s.Header, []string{simulated, "analytic", "unit", "kind", "verdict"}, extraHeadings, []string{"published", ""})
	blank := !slices.ContainsFunc(groups, func(g Group) bool { return g.excuses() == nil })
	for _, g := range groups {
		if reasons := g.excuses(); reasons != nil && (blank || len(g.Rows) > 1) {
			s.addExcuses(g, reasons)
		} else {
			s.addGroup(g)
		}
		if g.Check != "" {
			s.Checks = append(s.Checks, checkSummary(doc, g))
		}
	}
	s.Columns = s.Compact()
	if len(s.common) > 0 && !blank {
		s.Remarks = []string{"Every row: " + strings.Join(s.common, "; ") + "."}
	}
	s.Remarks = append(s.Remarks, remarks(doc, groups)...)
	return s
}

// addExcuses says why a group has no values, in place of its empty rows.
func (s *Sheet) addExcuses(g Group, reasons []string) {
	s.Span(g.Name() + " has no value:")
	for _, reason := range reasons {
		s.Span("  " + reason)
	}
}

func (s *Sheet) addGroup(g Group) {
	listed := g.Measure.Curve != "" || g.Measure.Each != ""
	// What every row of a list would say of whom it covers, its heading says once.
	covers := coversMark(g.Rows[0])
	headed := listed && !slices.ContainsFunc(g.Rows, func(r *result.Row) bool { return coversMark(r) != covers })
	if headed {
		s.Span(WithUnit(g.Name(), covers))
	} else if listed {
		s.Span(g.Name())
	}
	_, unit := g.Abscissa(s.doc.TimeUnit)
	days := wholeDays(g.Rows, unit, abscissa)
	for i, rows := range ByPoint(g.Rows, s.doc.Swept) {
		shown, omission := abridge(g.Measure, rows)
		for _, row := range shown {
			label := ""
			if listed {
				label = "  " + g.Place(row, s.doc.TimeUnit)
				if days {
					label = WithUnit(label, calendar(abscissa(row)))
				}
			} else if i == 0 {
				label = g.Name()
			}
			own := ""
			if !headed {
				own = coversMark(row)
			}
			s.addRow(label, own, g, row)
		}
		if omission != "" {
			s.Span("  " + omission + "; CSV and JSON have them all")
		}
	}
}

func (s *Sheet) addRow(label, covers string, g Group, row *result.Row) {
	cells := []string{label}
	for _, key := range s.doc.Swept {
		cells = append(cells, formatSetting(row.Point[key]))
	}
	simulated, analytic, kind, verdict := "", "", "", string(row.Verdict)
	if row.Simulated != nil {
		simulated = Interval(row.Simulated)
	}
	if a := row.Analytic; a != nil {
		analytic, kind = Calculated(a), a.Kind
		if verdict == "" && a.RelativeError != nil {
			verdict = "off by " + percent(float64(*a.RelativeError))
		}
	}
	cells = append(append(cells, simulated, analytic, g.Unit(), kind, verdict), extraCells(row)...)
	cells = append(cells, s.published(row.Published), s.marks(g.Measure, row, covers))
	s.Lines = append(s.Lines, Line{Cells: cells, Verdict: string(row.Verdict), group: g.Name()})
}

// published gives a paper's value, with a footnote for its source and erratum.
func (s *Sheet) published(p *result.Published) string {
	if p == nil {
		return ""
	}
	note := strings.Trim(strings.Trim(s.doc.Paper+", "+p.Source, ", ")+": "+p.Note, ": ")
	return spell(p.Value) + s.refer(note)
}

// refer returns the marks of the notes' footnotes, each after a space.
func (s *Sheet) refer(notes ...string) (marks string) {
	for _, note := range notes {
		if note == "" || slices.Contains(s.common, note) {
			continue
		}
		if s.footnote[note] == 0 {
			s.Footnotes = append(s.Footnotes, note)
			s.footnote[note] = len(s.Footnotes)
		}
		marks += " [" + strconv.Itoa(s.footnote[note]) + "]"
	}
	return marks
}
