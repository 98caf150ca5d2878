package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
)

// A Time is an entry in a list of times.
type Time struct {
	quantity.Duration
	Line int
	// Headed says that the file gives a unit apart from its values.
	Headed bool
}

// Times reads a list of durations: one on each line, below any titles and a
// heading, or the one column of a table that is headed as a duration.
// For long, see [quantity.Context].
func Times(data []byte, long bool) ([]Time, error) {
	t, err := timesTable(data)
	if t == nil || err != nil {
		return nil, err
	}
	column, unitColumn := t.Keys[0], Column(t.Names, "unit", "units", "einheit")
	t.Numeric = func(i int) (numeric, small bool) { return i == column, false }
	unit := cmp.Or(t.Unit(column), t.UnitAbove())
	var times []Time
	err = t.Unchecked(func(row Row) error {
		if len(t.Names) == 1 {
			row.Cells = []string{alone(row)}
		}
		if len(t.Names) == 1 && row.Cells[0] == "" {
			return nil
		}
		if err := t.Check(row); err != nil {
			return err
		}
		if i := slices.IndexFunc(row.Cells, IsTotal); i >= 0 {
			return &Error{row.Line, Quote(row.Cells[i]) + " seems to be a row of totals", "remove it"}
		}
		cell := row.Cells[column]
		if quantity.IsNumber(cell) {
			cell += row.Cell(unitColumn)
		}
		d, fault := t.Values().Duration(cell, quantity.Context{Unit: unit, Long: long})
		times = append(times, Time{d, row.Line, unit != ""})
		return t.Refuse(row, column, fault)
	})
	return times, err
}

// alone returns the value of a row in a list of one column, without a remark after it.
func alone(row Row) string {
	line := strings.TrimSpace(strings.Join(row.Cells, "\t"))
	if !startsWithError(line) {
		line, _, _ = strings.Cut(line, "#")
	}
	return strings.TrimRight(line, ",;\t ")
}

// isValue tells a value, even a faulty one, from a title.
func isValue(cell string) bool {
	_, fault := new(quantity.Reader).Duration(cell, quantity.Context{})
	return fault == nil || quantity.IsError(cell) || quantity.IsMissing(cell) || strings.IndexAny(cell, "0123456789+-.<>~≈") == 0
}

var timeNames = []string{
	"duration", "downtime", "outage", "outageduration", "repair", "repairtime", "repairtimes", "timetorepair", "ttr", "mttr",
	"lifetime", "lifetimes", "life", "uptime", "timetofailure", "ttf", "tbf", "mttf", "dauer", "ausfallzeit", "durée",
}

func isTimeName(name string) bool {
	return slices.Contains(timeNames, strings.ReplaceAll(name, " ", ""))
}

// timeColumns returns the columns that are named as durations, or else those with a unit.
func timeColumns(names []string) []int {
	var named, withUnit []int
	for i, heading := range names[:min(len(names), MaxColumns)] {
		name, unit, _ := quantity.SplitUnit(heading)
		if isTimeName(name) {
			named = append(named, i)
		} else if unit != "" {
			withUnit = append(withUnit, i)
		}
	}
	if named == nil {
		return withUnit
	}
	return named
}

// timesTable lays out a list of times. It returns nil if there are none.
func timesTable(data []byte) (*Table, error) {
	for _, reach := range []int{1, 10} { // the second time, the first rows may be faulty
		if t, err := severalColumns(data, reach); t != nil || err != nil {
			return t, err
		}
	}
	return oneColumn(data)
}

// severalColumns looks for a heading of times with a value within reach rows below it.
func severalColumns(data []byte, reach int) (*Table, error) {
	for _, separator := range []byte("\t;|,") {
		rows := slices.DeleteFunc(Sample(data, separator), func(row Row) bool { return row.Comment })
		for i := 0; i+1 < len(rows); i++ {
			head, below := rows[i], rows[i+1:]
			columns := timeColumns(head.Cells)
			split := len(head.Cells) > 1 && (reach == 1 || len(below[0].Cells) > 1) && slices.ContainsFunc(below, func(row Row) bool { return len(row.Cells) > 1 })
			if !split || columns == nil || !hasValue(below[:min(reach, len(below))], columns[0]) {
				continue
			}
			if separator == ',' && mayBeDecimals(data, head, below) {
				break
			}
			if len(columns) > 1 {
				return nil, &Error{head.Line, "both " + Quote(head.Cells[columns[0]]) + " and " + Quote(head.Cells[columns[1]]) + " may be the column of times", "keep one of them"}
			}
			return &Table{Data: data, Separator: separator, Header: head.Line, First: head.Line + 1, Names: head.Cells, Keys: columns}, nil
		}
	}
	return nil, nil
}

func hasValue(rows []Row, column int) bool {
	return slices.ContainsFunc(rows, func(row Row) bool { return row.Cell(column) != "" && isValue(row.Cell(column)) })
}

var twoWholeNumbers = regexp.MustCompile(`^\d+,\d+$`)

// mayBeDecimals reports whether two columns may be one with decimal commas,
// under a heading such as "Duration, min".
func mayBeDecimals(data []byte, head Row, below []Row) bool {
	_, isUnit := quantity.TimeUnit(head.Cell(1))
	spaced := strings.Contains(string(newScanner(data, ',').rawLine(head.Line)), ", ")
	return len(head.Cells) == 2 && (isUnit && len(timeColumns(head.Cells[:1])) > 0 && !hasUnit(head.Cells[0]) || spaced) && !slices.ContainsFunc(below, func(row Row) bool {
		return len(row.Cells) > 1 && !twoWholeNumbers.MatchString(strings.Join(row.Cells, ","))
	})
}

func hasUnit(heading string) bool {
	_, unit, _ := quantity.SplitUnit(heading)
	return unit != ""
}

// firstValue returns the row after the last that reads as a heading of times,
// before any duration. Without one it is the first that may be a value, or -1.
// So a remark in place of the first value is not taken for a heading.
func firstValue(rows []Row) int {
	headed := -1
	for i, row := range rows {
		cell := alone(row)
		if _, fault := new(quantity.Reader).Duration(cell, quantity.Context{}); fault == nil || quantity.IsError(cell) {
			break
		}
		name, unit, stated := quantity.SplitUnit(cell)
		if !isValue(cell) && (isTimeName(name) || stated || unit != "" && i == 0) {
			headed = i + 1
		}
	}
	if headed >= 0 {
		return headed
	}
	first := slices.IndexFunc(rows, func(row Row) bool { return isValue(alone(row)) })
	if first > 1 && strings.ContainsAny(alone(rows[first-1]), "0123456789") {
		return first - 1
	}
	return first
}

// oneColumn lays out a list with a value on each line.
func oneColumn(data []byte) (*Table, error) {
	rows := slices.DeleteFunc(Sample(data, '\t'), func(row Row) bool { return row.Comment || alone(row) == "" })
	t := &Table{Data: data, Separator: '\t', Names: []string{"time"}, Keys: []int{0}}
	first := firstValue(rows)
	if first < 0 && len(rows) > 1 {
		return nil, &Error{rows[1].Line, Quote(alone(rows[1])) + " is not a duration", "put one on each line, or head their column duration"}
	}
	if first < 0 && len(rows) == 1 {
		first = 1
	}
	if first <= 0 {
		return t, nil
	}
	head := rows[first-1]
	t.Header, t.First, t.Names[0] = head.Line, head.Line+1, alone(head)
	_, second, split := strings.Cut(t.Names[0], ",")
	_, isUnit := quantity.TimeUnit(second)
	if split && !isUnit && first < len(rows) && !slices.ContainsFunc(rows[first:], func(row Row) bool { return row.Quoted || !twoWholeNumbers.MatchString(alone(row)) }) {
		return nil, &Error{rows[first].Line, Quote(alone(rows[first])) + " is ambiguous: it may be two cells, or a number with a decimal comma",
			"head the times' column duration, with no space after a comma in the heading"}
	}
	return t, nil
}

// In a sentence, "link(s)" names no seconds.
var plural = regexp.MustCompile(`(\pL)\(s\)`)

// UnitAbove returns a unit that a title or a comment above the values states.
func (t *Table) UnitAbove() (unit string) {
	for _, row := range Sample(t.Data, '\t') {
		if row.Line >= t.First && !row.Comment {
			break
		}
		_, found, stated := quantity.SplitUnit(plural.ReplaceAllString(strings.Join(row.Cells, " "), "$1"))
		if stated && row.Line != t.Header {
			unit = found
		}
	}
	return unit
}
