package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// Lists longer than these are abridged; JSON and CSV never are.
const (
	maxParts       = 30
	maxCurvePoints = 41
)

// A Sheet is a document's rows in words, as the terminal and the HTML pages
// show them. Its strings hold users' names as they were written.
type Sheet struct {
	// Warnings stand above the table.
	Warnings []string `json:"warnings"`
	// Coverage says whom the measures leave out, and stands above it too.
	Coverage []string `json:"coverage"`
	Header   []string `json:"header"`
	Lines    []Line   `json:"lines"`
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

// A Line has a cell for each heading, or else Text that runs across them.
type Line struct {
	Cells   []string `json:"cells,omitempty"`
	Text    string   `json:"text,omitempty"`
	Verdict string   `json:"verdict,omitempty"`
	// group names the group of a line with cells.
	group string
}

// NewSheet puts the groups of doc into words. Columns that would be empty
// are left out.
func NewSheet(doc *result.Document, groups []Group) *Sheet {
	s := &Sheet{doc: doc, Warnings: Warnings(doc.Warnings), footnote: map[string]int{}, Summary: Summary(doc), common: commonNotes(doc.Results)}
	s.Coverage = Coverage(doc)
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
	s.dropEmptyColumns()
	if len(s.common) > 0 && !blank {
		s.Remarks = []string{"Every row: " + strings.Join(s.common, "; ") + "."}
	}
	s.Remarks = append(s.Remarks, remarks(doc, groups)...)
	return s
}

// addExcuses says why a group has no values, in place of its empty rows.
func (s *Sheet) addExcuses(g Group, reasons []string) {
	s.Lines = append(s.Lines, Line{Text: g.Name() + " has no value:"})
	for _, reason := range reasons {
		s.Lines = append(s.Lines, Line{Text: "  " + reason})
	}
}

func (s *Sheet) addGroup(g Group) {
	listed := g.Measure.Curve != "" || g.Measure.Each != ""
	if listed {
		s.Lines = append(s.Lines, Line{Text: g.Name()})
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
			s.addRow(label, g, row)
		}
		if omission != "" {
			s.Lines = append(s.Lines, Line{Text: "  " + omission + "; CSV and JSON have them all"})
		}
	}
}

func (s *Sheet) addRow(label string, g Group, row *result.Row) {
	cells := []string{label}
	for _, key := range s.doc.Swept {
		cells = append(cells, Setting(row.Point[key]))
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
	cells = append(cells, s.published(row.Published), s.marks(g.Measure, row))
	s.Lines = append(s.Lines, Line{Cells: cells, Verdict: string(row.Verdict), group: g.Name()})
}

// marks returns what else a reader must know about a row.
func (s *Sheet) marks(m result.Measure, row *result.Row) string {
	var marks []string
	if n := rowNines(m, row); n != "" {
		marks = append(marks, n)
	}
	if row.Covers != nil && row.Of == "" && row.Check == "" {
		marks = append(marks, "covers "+Covered(row.Covers))
	}
	if off := claimErrors(row); off != "" {
		marks = append(marks, "off by "+off)
	}
	if sim := row.Simulated; sim != nil && sim.Censored > 0 {
		marks = append(marks, fmt.Sprintf("%d of %d censored", sim.Censored, sim.Samples))
	}
	switch row.Status {
	case result.Budget:
		marks = append(marks, "budget reached")
	case result.Interrupted:
		marks = append(marks, "partial")
	}
	return strings.TrimSpace(strings.Join(marks, ", ") + s.refer(rowNotes(row)...))
}

// claimErrors gives a claim's relative error and, for a probability, that of
// 1 minus it. It is "" where neither would show.
func claimErrors(row *result.Row) string {
	if row.Check == "" || row.Analytic == nil {
		return ""
	}
	value, rest := "", ""
	if e := row.Analytic.RelativeError; e != nil {
		value = percent(float64(*e))
	}
	if e := row.Analytic.ComplementError; e != nil {
		rest = percent(float64(*e))
	}
	switch {
	case cmp.Or(value, "0%") == "0%" && cmp.Or(rest, "0%") == "0%":
		return ""
	case rest == "":
		return value
	case value == "":
		return rest + " of 1 − p"
	}
	return value + " of p and " + rest + " of 1 − p"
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

// rowNines counts the nines of a probability that should be high. Beyond 15
// only a measure of its complement can hold them.
func rowNines(m result.Measure, row *result.Row) string {
	switch {
	case row.Check != "" || row.At != nil:
		return ""
	case row.Simulated == nil && !settled(row.Analytic):
		return ""
	case m.ComplementOf != "" && m.Better == "lower":
		return nines(Best(row))
	case m.Probability && m.Better == "higher" && 1-Best(row) > 1e-14:
		return nines(1 - Best(row))
	}
	return ""
}

// abridge picks the rows to show of one point's list, and describes the rest.
// A row that disagrees, or has a published value, is always shown.
func abridge(m result.Measure, rows []*result.Row) (shown []*result.Row, omission string) {
	var keep func(i int) bool
	switch n := len(rows); {
	case m.Curve == "" && n > maxParts && m.Each != "":
		rows = WorstFirst(m, rows)
		keep = func(i int) bool { return i < maxParts/2 }
	case m.Curve != "" && n > maxCurvePoints:
		step := (n + 18) / 20
		keep = func(i int) bool { return i%step == 0 || i == n-1 }
	default:
		return rows, ""
	}
	low, high, inconclusive := math.Inf(1), math.Inf(-1), 0
	for i, row := range rows {
		if keep(i) || row.Verdict == result.Disagrees || row.Published != nil {
			shown = append(shown, row)
			continue
		}
		if v := Best(row); !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
		if row.Verdict == result.Inconclusive {
			inconclusive++
		}
	}
	if len(shown) == len(rows) {
		return shown, ""
	}
	noun := "point"
	if m.Curve == "" {
		noun = m.Each
	}
	omission = "… and " + Count(len(rows)-len(shown), "more "+noun)
	if m.Curve == "" && low <= high {
		omission += ", from " + Number(low) + " to " + Number(high)
	}
	if inconclusive > 0 {
		omission += fmt.Sprintf(", %d inconclusive", inconclusive)
	}
	return shown, omission
}

// WorstFirst returns a measure's rows for each part, starting with those
// that most need attention: the lowest if higher is better, else the highest.
func WorstFirst(m result.Measure, rows []*result.Row) []*result.Row {
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b *result.Row) int {
		if m.Better == "higher" {
			return cmp.Compare(-Best(b), -Best(a))
		}
		return cmp.Compare(Best(b), Best(a))
	})
	return rows
}

func (s *Sheet) dropEmptyColumns() {
	for column := len(s.Header) - 1; column > 0; column-- {
		if slices.ContainsFunc(s.Lines, func(l Line) bool { return l.Cells != nil && l.Cells[column] != "" }) {
			continue
		}
		s.Header = slices.Delete(s.Header, column, column+1)
		for i, l := range s.Lines {
			if l.Cells != nil {
				s.Lines[i].Cells = slices.Delete(l.Cells, column, column+1)
			}
		}
	}
}

// Shorten keeps the first lines, up to limit, and every later one that
// disagrees, under its group's name. It returns how many it dropped.
func (s *Sheet) Shorten(limit int) (dropped int) {
	if len(s.Lines) <= limit {
		return 0
	}
	kept, group := slices.Clone(s.Lines[:limit]), ""
	for _, line := range s.Lines[limit:] {
		if line.Verdict != result.Disagrees {
			dropped++
			continue
		}
		if line.group != group {
			group = line.group
			kept = append(kept, Line{Text: "… " + group + ", where it disagrees"})
		}
		kept = append(kept, line)
	}
	s.Lines = kept
	return dropped
}
