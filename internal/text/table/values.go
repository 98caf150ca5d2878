package table

import (
	"errors"
	"io"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
)

// Values returns the reader of the table's numbers. The table's other numbers
// decide one that is in doubt.
func (t *Table) Values() *quantity.Reader {
	if t.values == nil {
		t.values = &quantity.Reader{Survey: t.style}
	}
	return t.values
}

// style looks in the columns of numbers for a mark that can only stand before decimals.
func (t *Table) style() quantity.Style {
	numeric, small := make([]bool, len(t.Names)), make([]bool, len(t.Names))
	for i := range t.Names {
		numeric[i] = true
		if t.Numeric != nil {
			numeric[i], small[i] = t.Numeric(i)
		}
	}
	seen := map[string]bool{}
	s := newScanner(t.Data, t.Separator)
	for row, err := s.next(); !errors.Is(err, io.EOF); row, err = s.next() {
		for i, cell := range row.Cells[:min(len(row.Cells), len(numeric))] {
			if numeric[i] && row.Line >= t.First && !row.Comment {
				seen[quantity.DecimalMark(cell, small[i])] = true
			}
		}
	}
	switch semicolons := t.Separator == ';'; { // which spreadsheets use where the comma is decimal
	case seen[","] && seen["."], !seen[","] && !seen["."] && semicolons:
		return quantity.EitherMark
	case seen[","]:
		return quantity.CommaSeen
	case seen["."] && !semicolons:
		return quantity.PointSeen
	}
	return quantity.PointAssumed
}

// Refuse returns the error for a fault in a cell, or nil if there is no fault.
func (t *Table) Refuse(row Row, column int, fault *quantity.Fault) error {
	if fault == nil {
		return nil
	}
	return &Error{row.Line, t.Name(column) + " " + Quote(row.Cell(column)) + " " + fault.Problem, fault.Remedy}
}

// Number reads a cell as [quantity.Reader.Number] does.
func (t *Table) Number(row Row, column int, small bool) (float64, error) {
	v, fault := t.Values().Number(row.Cell(column), small)
	return v, t.Refuse(row, column, fault)
}

// Unit returns the unit of time in a column's heading, or "".
func (t *Table) Unit(column int) string {
	unit, known := t.units[column]
	if !known {
		_, unit, _ = quantity.SplitUnit(t.Names[column])
		if t.units == nil {
			t.units = map[int]string{}
		}
		t.units[column] = unit
	}
	return unit
}

// Duration reads a cell as [quantity.Reader.Duration] does, with the unit in its heading.
func (t *Table) Duration(row Row, column int) (quantity.Duration, error) {
	d, fault := t.Values().Duration(row.Cell(column), quantity.Context{Unit: t.Unit(column)})
	return d, t.Refuse(row, column, fault)
}

// IsTotal recognises the label of a row that sums up the others.
func IsTotal(cell string) bool {
	const longest = len("grand total:")
	if len(cell) > longest {
		return false
	}
	switch strings.ToLower(strings.TrimSuffix(cell, ":")) {
	case "total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average", "mean", "mittelwert":
		return true
	}
	return false
}
