package movement

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// withoutHeader lays out a table whose first row is a contact, or returns nil.
// Columns after the fourth are passed over.
func withoutHeader(data []byte) *table.Table {
	for _, separator := range []byte(table.Separators) {
		rows := slices.DeleteFunc(table.Sample(data, separator), func(row table.Row) bool { return row.Comment })
		width := 0
		for _, row := range rows {
			width = max(width, len(row.Cells))
		}
		if width < 4 {
			continue
		}
		if _, fault := new(quantity.Reader).Duration(rows[0].Cell(2), quantity.Context{}); fault == nil {
			names := append([]string{"a", "b", "start", "end"}, make([]string, width-4)...)
			return &table.Table{Data: data, Separator: separator, Names: names, Keys: []int{0, 1, 2, 3}}
		}
	}
	return nil
}

// A contactTable has a contact in each row.
type contactTable struct {
	*table.Table
	start, end int
	// lasts says that the column end holds a duration.
	lasts bool
	// unit is the one that a title states.
	unit string
	// bare and scaled are the first lines with a time in no unit, and in one other than seconds.
	bare, scaled int
}

func (b *contactBuilder) readTable(data []byte) *config.Error {
	found := table.Find(data, table.ContactColumns)
	if found == nil {
		found = withoutHeader(data)
		b.Notes = append(b.Notes, "The table of contacts has no header, so its columns are taken for a, b, start and end.")
	}
	if found == nil {
		return &config.Error{Problem: "the file is not a trace of contacts", Remedy: "write lines such as 10 CONN a b up, or a table headed a, b, start, end"}
	}
	t := &contactTable{Table: found, start: found.Keys[2], end: found.Keys[3], unit: found.UnitAbove()}
	t.Keys, t.lasts = t.Keys[:3], table.Column(t.Names, "duration") == t.end
	t.Numeric = func(column int) (numeric, small bool) { return column == t.start || column == t.end, false }
	err := t.Each(func(row table.Row) error {
		from, until, err := t.span(row)
		if err != nil {
			return err
		}
		pair, mistake := b.record(row.Line, text.Uncell(row.Cells[t.Keys[0]]), text.Uncell(row.Cells[t.Keys[1]]), from, until)
		if mistake != nil {
			return &table.Error{Line: row.Line, Problem: mistake.Problem, Remedy: mistake.Remedy}
		}
		b.add(row.Line, pair, from, until)
		return nil
	})
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return &config.Error{Line: fault.Line, Problem: fault.Problem, Remedy: fault.Remedy}
	}
	b.Unitless = t.bare
	return nil
}

// span returns when a row's contact starts and ends. One with no end is open.
func (t *contactTable) span(row table.Row) (from, until float64, err error) {
	from, err = t.seconds(row, t.start)
	if err != nil || quantity.IsMissing(row.Cell(t.end)) && !math.IsInf(from, 1) {
		return from, math.Inf(1), err
	}
	until, err = t.seconds(row, t.end)
	if t.lasts {
		until = sum(from, until)
	}
	if err == nil && until < from {
		err = t.Refuse(row, t.end, &quantity.Fault{Problem: "is before the contact's start", Remedy: "correct the row, or head the column duration if it is one"})
	}
	return from, until, err
}

// sum adds two times to the 15 digits that they can have been written with, so
// that a contact from 0.7 that lasts 0.1 touches one from 0.8.
func sum(a, b float64) float64 {
	if b == 0 {
		return a
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(a+b, 'g', 15, 64), 64) // what is formatted parses
	return max(a, rounded)
}

var (
	notATime = &quantity.Fault{Problem: fmt.Sprintf("is not a time from 0 to %g s", float64(latest)), Remedy: "count from the start of the trace, and put the unit in the heading, as in start (ms)"}
	aDate    = &quantity.Fault{Problem: "is a date", Remedy: "give the time since the trace began"}
)

func (t *contactTable) seconds(row table.Row, column int) (float64, error) {
	cell := row.Cell(column)
	d, fault := t.Values().Duration(cell, quantity.Context{Unit: cmp.Or(t.Unit(column), t.unit)})
	seconds := d.In("s")
	switch open := column == t.end && math.IsInf(seconds, 1); {
	case fault != nil && (strings.Count(cell, "-") >= 2 || strings.Count(cell, "/") == 2):
		fault = aDate
	case fault != nil, open, seconds == 0:
	case seconds < 0 || seconds > latest:
		fault = notATime
	case d.Unit == "":
		t.bare = cmp.Or(t.bare, row.Line)
	case d.Unit != "s":
		t.scaled = cmp.Or(t.scaled, row.Line)
	}
	if t.bare > 0 && t.scaled > 0 {
		return 0, &table.Error{Line: t.bare, Problem: fmt.Sprintf("a time has no unit, while one on line %d has", t.scaled), Remedy: "put a unit in both headings, as in start (min)"}
	}
	return seconds, t.Refuse(row, column, fault)
}
