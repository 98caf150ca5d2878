package formats

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"dessim.example/dessim.git/internal/text"
)

// separatorsByRank lists what may stand between cells. The earlier ones are
// less likely to occur inside a cell.
const separatorsByRank = "\t;|, "

// A table reads the rows of delimited text.
type table struct {
	*builder
	data      []byte
	separator byte
	reader    *csv.Reader

	line   int // of the current row
	start  int // where that line begins in data
	quoted bool
}

func newTable(b *builder, data []byte, separator byte) *table {
	if separator == ' ' {
		data = bytes.ReplaceAll(data, []byte("\t"), []byte(" "))
	}
	return &table{builder: b, data: data, separator: separator, reader: csvReader(data, separator), line: 1}
}

func csvReader(data []byte, separator byte) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(data))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = rune(separator), -1, true
	r.TrimLeadingSpace = separator != '\t' // or empty cells would vanish
	return r
}

// rawLine returns a line that is not before the last one asked for.
func (t *table) rawLine(line int) []byte {
	for ; t.line < line; t.line++ {
		t.start += bytes.IndexByte(t.data[t.start:], '\n') + 1
	}
	raw, _, _ := bytes.Cut(t.data[t.start:], []byte("\n"))
	return raw
}

// next returns the next row that is not empty, without empty cells at its
// end, or nil after the last. The following call overwrites it.
func (t *table) next() ([]string, error) {
	for {
		row, err := t.reader.Read()
		if errors.Is(err, io.EOF) {
			return nil, nil
		}
		if err == nil {
			t.trim(row)
		} else if row, err = t.recover(err); err != nil {
			return nil, err
		}
		for len(row) > 0 && row[len(row)-1] == "" {
			row = row[:len(row)-1]
		}
		if len(row) > 0 {
			return row, nil
		}
	}
}

// trim cleans the cells that are not in quotes.
func (t *table) trim(row []string) {
	first, _ := t.reader.FieldPos(0)
	raw := t.rawLine(first)
	for i, cell := range row {
		line, column := t.reader.FieldPos(i)
		quoted := line > first || column <= len(raw) && raw[column-1] == '"'
		if i == 0 {
			t.quoted = quoted
		}
		if !quoted {
			cell = asSeen(cell)
		}
		row[i] = text.Uncell(cell)
	}
}

var invisible = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "")

// asSeen spells alike the cells that look alike in a spreadsheet.
func asSeen(cell string) string {
	for i := range len(cell) {
		if cell[i] >= utf8.RuneSelf {
			return norm.NFC.String(strings.TrimSpace(invisible.Replace(cell)))
		}
	}
	return strings.TrimSpace(cell)
}

var paddedQuote = regexp.MustCompile(`" +([\t;|,]|$)`)

// recover reads a row with padding after a closing quotation mark, or with a
// mark inside a cell, as in 5" dish. Only that one line is read leniently, so
// that it cannot swallow others.
func (t *table) recover(err error) ([]string, error) {
	bad, ok := errors.AsType[*csv.ParseError](err)
	if !ok {
		return nil, err
	}
	if raw := t.rawLine(bad.StartLine); bad.Line == bad.StartLine {
		r := csvReader(paddedQuote.ReplaceAll(raw, []byte(`"$1`)), t.separator)
		r.LazyQuotes = errors.Is(err, csv.ErrBareQuote) || bytes.HasPrefix(raw, []byte("#"))
		if row, err := r.Read(); err == nil {
			for i, cell := range row {
				row[i] = text.Uncell(asSeen(cell))
			}
			t.quoted = bytes.HasPrefix(raw, []byte(`"`))
			return row, nil
		}
	}
	return nil, t.errorf(bad.StartLine, `close it at the end of the cell, and write "" for one inside`,
		"a quotation mark that opens a cell in this row is not closed properly")
}

// comment reports whether the current row is a remark that starts with #.
// Where cells may hold spaces, "#1" with more cells after it is a name.
func (t *table) comment(row []string) bool {
	rest, marked := strings.CutPrefix(row[0], "#")
	return marked && !t.quoted && (t.separator == ' ' || len(row) == 1 || rest == "" || rest[0] == ' ' || rest[0] == '#')
}

// A sampleRow is one of the first rows of a table.
type sampleRow struct {
	line    int
	cells   []string
	comment bool
}

// sample reads the first rows as if the separator were right.
func sample(b *builder, data []byte, separator byte) (rows []sampleRow) {
	if len(data) > sampleBytes {
		data = data[:max(bytes.LastIndexByte(data[:sampleBytes], '\n'), 0)]
	}
	t := newTable(b, data, separator)
	for range 200 {
		row, err := t.next()
		if err == nil && row == nil {
			break
		}
		if err == nil {
			rows = append(rows, sampleRow{t.line, slices.Clone(row), t.comment(row)})
		}
	}
	return rows
}

// A layout says where the records of a table are.
type layout struct {
	separator byte
	first     int      // the line of the first record, or any after the header
	header    int      // its line, or 0
	names     []string // of the columns
	keys      []int    // the columns of a node's id or a link's ends
}

// findHeader looks, under each separator, for the first row in which keys
// finds the columns that it needs.
func findHeader(b *builder, data []byte, keys func(plain []string) []int) (best layout, found bool) {
	for _, separator := range []byte(separatorsByRank) {
		rows := sample(b, data, separator)
		for i, row := range rows {
			if row.comment && separator == ' ' && row.cells[0] == "#" {
				row.cells = row.cells[1:]
			}
			columns := keys(plainNames(row.cells))
			// A title such as "links from north to south" has no rows of its width below it.
			if columns == nil || separator == ' ' && i+1 < len(rows) && len(rows[i+1].cells) != len(row.cells) {
				continue
			}
			if !found || len(row.cells) > len(best.names) && separator != ' ' || len(best.names) == 1 && len(row.cells) > 1 {
				best, found = layout{separator, row.line + 1, row.line, row.cells, columns}, true
			}
			break
		}
	}
	return best, found
}

func plainNames(cells []string) []string {
	plain := make([]string, len(cells))
	for i, cell := range cells {
		plain[i] = strings.ReplaceAll(plainName(strings.Trim(cell, "#:'")), "_", "")
	}
	return plain
}

// records hands each row below the header to visit, with its key cells and
// the others as attributes.
func (b *builder) records(data []byte, l layout, visit func(t *table, keys []string, attrs []attr) error) error {
	if err := b.checkNames(l); err != nil {
		return err
	}
	b.numbers, b.findNumbers = eitherMark, func() numberStyle { return numberStyleOf(b, data, l) }
	t := newTable(b, data, l.separator)
	names, keys := columnNames(l), make([]string, len(l.keys))
	// They would make every row differ from the one for the other direction.
	rowNumbers := l.header > 0 && slices.Contains([]string{"", "#", "Unnamed: 0"}, l.names[0])
	var attrs []attr
	for {
		row, err := t.next()
		switch {
		case err != nil && t.line < l.first:
			continue
		case err != nil || row == nil:
			return err
		case t.line == l.header:
			continue
		case t.line < l.first || t.comment(row):
			b.drop(t.line, "titles and comments")
			continue
		case l.header > 0 && slices.EqualFunc(row, l.names, strings.EqualFold):
			b.drop(t.line, "repeats of the header")
			continue
		}
		row, attrs = pythonDict(row, attrs[:0], l)
		if err := t.checkWidth(row, l); err != nil {
			return err
		}
		for i, cell := range row {
			if k := slices.Index(l.keys, i); k >= 0 {
				keys[k] = cell
			} else if i > 0 || !rowNumbers {
				attrs = append(attrs, attr{names[i], cell})
			} else if cell != "" {
				b.drop(t.line, "row numbers in a first column without a name")
			}
		}
		if err := visit(t, keys, attrs); err != nil {
			return err
		}
	}
}

func (b *builder) checkNames(l layout) error {
	if len(l.names) > maxAttributes {
		return b.overLimit(l.header, maxAttributes, "columns")
	}
	for i, name := range l.names {
		if name != "" && slices.Contains(l.names[:i], name) {
			return b.errorf(l.header, "rename one of them", "two columns are named %s", quote(name))
		}
	}
	return nil
}

func (t *table) checkWidth(row []string, l layout) error {
	for _, k := range l.keys {
		if k >= len(row) || row[k] == "" {
			return t.errorf(t.line, "fill it in; remove the row or start it with # if it is a remark; list a node without links in a node_file",
				"this row has nothing in its column %s", quote(columnNames(l)[k]))
		}
	}
	switch width := len(l.names); {
	case len(row) == width:
	case l.separator == ' ':
		return t.errorf(t.line, "put names that have spaces in quotes, and - in empty cells", "this row has %d cells, not %d", len(row), width)
	case len(row) > width:
		return t.errorf(t.line, "put quotes around a cell that holds the separator, such as a decimal comma, and give every column a name",
			"this row has %d cells, not %d", len(row), width)
	}
	return nil
}

var (
	dictionary = regexp.MustCompile(`^\{.*\}$`)
	dictEntry  = regexp.MustCompile(`'([^']*)': (?:'([^']*)'|([^,}]*))`)
)

// pythonDict takes from a row the attributes of a NetworkX edge list: a b {'weight': 2}.
func pythonDict(row []string, attrs []attr, l layout) ([]string, []attr) {
	if l.separator != ' ' || len(row) < 3 || !strings.HasPrefix(row[2], "{") {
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

var decimal = regexp.MustCompile(`^[-+]?[\d.,]*([.,])\d+`)

// numberStyleOf looks in the columns of numbers for a mark that can only
// stand before decimals.
func numberStyleOf(b *builder, data []byte, l layout) numberStyle {
	kinds := make([]kind, len(l.names))
	for i, name := range l.names {
		kinds[i] = classify(name).kind
	}
	seen := map[string]bool{}
	t := newTable(b, data, l.separator)
	for row, err := t.next(); row != nil || err != nil; row, err = t.next() {
		for i, cell := range row[:min(len(row), len(kinds))] {
			if kinds[i] <= kindPrivate || slices.Contains(l.keys, i) {
				continue
			}
			small := kinds[i] == kindProbability || kinds[i] == kindDegrees
			if m := decimal.FindStringSubmatch(cell); m != nil && strings.Count(m[0], m[1]) == 1 && (small || !oneGroup.MatchString(m[0])) {
				seen[m[1]] = true
			}
		}
	}
	switch semicolons := l.separator == ';'; { // which spreadsheets use where the comma is decimal
	case seen[","] && seen["."], !seen[","] && !seen["."] && semicolons:
		return eitherMark
	case seen[","]:
		return commaSeen
	case seen["."] && !semicolons:
		return pointSeen
	}
	return pointAssumed
}
