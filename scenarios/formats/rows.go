package formats

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/table"
)

// records hands each row below the header to visit, with its key cells and
// the others as attributes.
func (b *builder) records(t *table.Table, visit func(row table.Row, keys []string, attrs []attr) error) error {
	t.HashNames, t.Passed = true, b.drop
	t.Numeric = func(i int) (numeric, small bool) {
		c := classify(t.Names[i])
		return (c.kind > kindPrivate || c.isLength) && !slices.Contains(t.Keys, i), c.small()
	}
	b.values = t.Values()
	names, keys := columnNames(t), make([]string, len(t.Keys))
	// They would make every row differ from the one for the other direction.
	rowNumbers := t.Header > 0 && slices.Contains([]string{"", "#", "Unnamed: 0"}, t.Names[0])
	var attrs []attr
	err := t.Unchecked(func(row table.Row) error {
		row.Cells, attrs = pythonDict(row.Cells, attrs[:0], t.Separator)
		if err := t.Check(row); err != nil {
			return err
		}
		for i, cell := range row.Cells {
			if k := slices.Index(t.Keys, i); k >= 0 {
				keys[k] = cell
			} else if i > 0 || !rowNumbers {
				attrs = append(attrs, attr{names[i], cell})
			} else if cell != "" {
				b.drop(row.Line, "row numbers in a first column without a name")
			}
		}
		return visit(row, keys, attrs)
	})
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return b.errorf(fault.Line, fault.Remedy, "%s", fault.Problem)
	}
	return err
}

func columnNames(t *table.Table) []string {
	names := make([]string, len(t.Names))
	for i, plain := range table.Plain(t.Names) {
		names[i] = t.Name(i)
		if plain == "id" || plain == "linkid" {
			names[i] = plain
		}
	}
	return names
}

var (
	dictionary = regexp.MustCompile(`^\{.*\}$`)
	dictEntry  = regexp.MustCompile(`'([^']*)': (?:'([^']*)'|([^,}]*))`)
)

// pythonDict takes from a row the attributes of a NetworkX edge list: a b {'weight': 2}.
func pythonDict(row []string, attrs []attr, separator byte) ([]string, []attr) {
	if separator != ' ' || len(row) < 3 || !strings.HasPrefix(row[2], "{") {
		return row, attrs
	}
	dict := strings.Join(row[2:], " ")
	if !dictionary.MatchString(dict) {
		return row, attrs
	}
	for _, m := range dictEntry.FindAllStringSubmatch(dict, -1) {
		attrs = append(attrs, attr{m[1], m[2] + m[3]})
	}
	return row[:2], attrs
}
