// Package table reads delimited text as people type it and as spreadsheets
// export it: with any separator, titles, comments, padding and empty rows.
//
// [Find] locates the header, [Table.Each] visits the rows, and [Table.Number]
// and [Table.Duration] read their cells. The text must have been through
// text.Decode. Time is linear in it, and memory in its longest row, apart from
// one copy of text whose cells are separated by spaces. Any error is an [*Error].
package table

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
)

// Separators lists what may stand between cells. The earlier ones are less
// likely to occur inside a cell.
const Separators = "\t;|, "

// MaxColumns is the width of the widest table that is read.
const MaxColumns = 1000

// An Error is a fault in a table that its owner can mend. Line is 0 if it is the whole table's.
type Error struct {
	Line            int
	Problem, Remedy string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s; %s", e.Line, e.Problem, e.Remedy) }

// Quote shows a piece of a file in a message.
func Quote(s string) string {
	const longest = 60
	if len(s) > longest {
		return fmt.Sprintf("%.*q…", longest, s)
	}
	return fmt.Sprintf("%q", s)
}

// A Table says where the records of a text are.
type Table struct {
	Data      []byte
	Separator byte
	// Header is the header's line, or 0. First is the line of the first
	// record, or any between the header and that.
	Header, First int
	// Names has an entry for each column, which may be empty.
	Names []string
	// Keys are the columns that every row must fill.
	Keys []int

	// HashNames makes a row such as "#1,#2" a record and not a comment.
	HashNames bool
	// Passed, if set, is told of each row that is no record. what is in the plural.
	Passed func(line int, what string)
	// Numeric, if set, says which columns hold numbers, and whether those are
	// below a thousand. They decide what "1,500" means. Otherwise all do.
	Numeric func(column int) (numeric, small bool)

	values *quantity.Reader
	units  map[int]string
}

// Find looks, under each separator, for the first row in which keys finds the
// columns that it needs. It returns nil if there is none. A header may be
// written as a comment.
func Find(data []byte, keys func(names []string) []int) *Table {
	var best *Table
	for _, separator := range []byte(Separators) {
		t := findWith(data, separator, keys)
		if t != nil && (best == nil || len(t.Names) > len(best.Names) && (separator != ' ' || len(best.Names) == 1)) {
			best = t
		}
	}
	return best
}

func findWith(data []byte, separator byte, keys func(names []string) []int) *Table {
	var commented *Table
	rows := Sample(data, separator)
	for i, row := range rows {
		names := row.Cells
		if row.Comment && separator == ' ' && len(names[0]) == 1 {
			names = names[1:]
		}
		var columns []int
		// A title such as "links from north to south" has no rows of its width below it.
		if separator != ' ' || i+1 == len(rows) || len(rows[i+1].Cells) == len(names) {
			columns = keys(names)
		}
		if columns == nil {
			if commented != nil && !row.Comment && len(names) == len(commented.Names) {
				break
			}
			continue
		}
		t := &Table{Data: data, Separator: separator, Header: row.Line, First: row.Line + 1, Names: names, Keys: columns}
		if !row.Comment {
			t.takeUnits(rows[i+1:])
			return t
		}
		commented = t
	}
	return commented
}

var otherUnits = []string{"%", "km", "ft", "mi", "deg", "°", "1/h", "1/d", "1/y", "fit", "db", "dbm", "mhz", "ghz", "mbps", "mbit/s"}

// takeUnits adds a row of units below the header to its names, in brackets.
// In a key's column a unit must have brackets itself, or it might be a node named h.
func (t *Table) takeUnits(below []Row) {
	if len(below) == 0 || len(below[0].Cells) > len(t.Names) {
		return
	}
	names := slices.Clone(t.Names)
	for i, cell := range below[0].Cells {
		unit := strings.Trim(cell, "()[]")
		_, isTime := quantity.TimeUnit(unit)
		switch {
		case unit == "" || unit == "-":
		case !isTime && !slices.Contains(otherUnits, strings.ToLower(unit)), unit == cell && slices.Contains(t.Keys, i):
			return
		case !strings.ContainsAny(names[i], "(["):
			names[i] += " (" + unit + ")"
		case !strings.Contains(names[i], unit):
			return
		}
	}
	t.Names, t.First = names, below[0].Line+1
}

var betweenWords = regexp.MustCompile(`[\s\pZ_-]+`)

// Plain makes "Node ID", "node_id" and "#node-id" alike: "nodeid".
func Plain(names []string) []string {
	plain := make([]string, len(names))
	for i, name := range names {
		plain[i] = betweenWords.ReplaceAllString(strings.ToLower(strings.Trim(name, "#:'")), "")
	}
	return plain
}

// Column returns the column of the first of the wanted [Plain] names that is
// there, with or without a unit of time, or -1.
func Column(names []string, wanted ...string) int {
	plain, bare := Plain(names), make([]string, len(names))
	for i, name := range names {
		name, _, _ = quantity.SplitUnit(name)
		bare[i] = strings.ReplaceAll(name, " ", "")
	}
	for _, want := range wanted {
		for _, list := range [][]string{plain, bare} {
			if i := slices.Index(list, want); i >= 0 {
				return i
			}
		}
	}
	return -1
}

// Name returns how messages and attributes refer to a column.
func (t *Table) Name(column int) string {
	if t.Names[column] == "" {
		return fmt.Sprintf("column%d", column+1)
	}
	return t.Names[column]
}

// Each visits the records, which have passed [Table.Check]. A row's cells are
// overwritten by the next one's.
func (t *Table) Each(visit func(Row) error) error {
	return t.Unchecked(func(row Row) error {
		if err := t.Check(row); err != nil {
			return err
		}
		return visit(row)
	})
}

// Unchecked is [Table.Each] for a reader that checks the rows itself.
func (t *Table) Unchecked(visit func(Row) error) error {
	if err := t.checkNames(); err != nil {
		return err
	}
	s := newScanner(t.Data, t.Separator)
	for {
		row, err := s.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && row.Line >= t.First:
			return err
		case err != nil || row.Line == t.Header:
		case row.Line < t.First || t.isRemark(row):
			t.pass(row, "titles and comments")
		case t.Header > 0 && slices.EqualFunc(row.Cells, t.Names, strings.EqualFold):
			t.pass(row, "repeats of the header")
		default:
			if err := visit(row); err != nil {
				return err
			}
		}
	}
}

func (t *Table) isRemark(row Row) bool {
	first := row.Cells[0]
	return row.Comment || !t.HashNames && !row.Quoted && strings.HasPrefix(first, "#") && !startsWithError(first)
}

func (t *Table) pass(row Row, what string) {
	if t.Passed != nil {
		t.Passed(row.Line, what)
	}
}

func (t *Table) checkNames() error {
	if len(t.Names) > MaxColumns {
		return &Error{t.Header, fmt.Sprintf("the file exceeds the limit of %d columns", MaxColumns), "export only the part that is needed"}
	}
	for i, name := range t.Names {
		if name != "" && slices.Contains(t.Names[:i], name) {
			return &Error{t.Header, "two columns are named " + Quote(name), "rename one of them"}
		}
	}
	return nil
}

// Check refuses a row that is too wide, or whose keys are empty or errors.
func (t *Table) Check(row Row) error {
	for _, k := range t.Keys {
		switch cell := row.Cell(k); {
		case cell == "":
			return &Error{row.Line, "this row has nothing in its column " + Quote(t.Name(k)), "fill it in, or remove the row, or start it with # if it is a remark"}
		case quantity.IsError(cell):
			_, err := t.Number(row, k, false)
			return err
		}
	}
	var remedy string
	switch width := len(t.Names); {
	case len(row.Cells) != width && t.Separator == ' ':
		remedy = "put names that have spaces in quotes, and - in empty cells"
	case len(row.Cells) > width:
		remedy = "put quotes around a cell that holds the separator, such as a decimal comma, and give every column a name"
	default:
		return nil
	}
	return &Error{row.Line, fmt.Sprintf("this row has %d cells, not %d", len(row.Cells), len(t.Names)), remedy}
}
