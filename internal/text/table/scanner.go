package table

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
	"dessim.example/dessim.git/internal/text/quantity"
)

// A Row is a line of a table that is not empty, without empty cells at its end.
type Row struct {
	Line  int
	Cells []string
	// Quoted says that the first cell stood in quotes.
	Quoted bool
	// Comment marks a remark that starts with # or %. Where cells may hold
	// spaces, "#1" with more cells after it is none.
	Comment bool
}

// Cell returns "" for a column that the row does not reach, or that is negative.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// A scanner splits delimited text into rows.
type scanner struct {
	data      []byte
	separator byte
	reader    *csv.Reader

	line  int // of the current row
	start int // where that line begins in data
}

func newScanner(data []byte, separator byte) *scanner {
	if separator == ' ' {
		data = bytes.ReplaceAll(data, []byte("\t"), []byte(" "))
	}
	return &scanner{data: data, separator: separator, reader: csvReader(data, separator), line: 1}
}

func csvReader(data []byte, separator byte) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(data))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = rune(separator), -1, true
	r.TrimLeadingSpace = separator != '\t' // or empty cells would vanish
	return r
}

// rawLine returns a line that is not before the last one asked for.
func (s *scanner) rawLine(line int) []byte {
	for ; s.line < line; s.line++ {
		s.start += bytes.IndexByte(s.data[s.start:], '\n') + 1
	}
	raw, _, _ := bytes.Cut(s.data[s.start:], []byte("\n"))
	return raw
}

// next returns the next row, whose cells the following call overwrites. After
// the last it returns [io.EOF]. It can go on after any other error.
func (s *scanner) next() (Row, error) {
	for {
		var row Row
		cells, err := s.reader.Read()
		if err == nil {
			row = s.trim(cells)
		} else {
			row, err = s.recover(err)
		}
		if err != nil {
			return row, err
		}
		for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1] == "" {
			row.Cells = row.Cells[:len(row.Cells)-1]
		}
		if len(row.Cells) > 0 {
			row.Comment = s.isComment(row)
			return row, nil
		}
	}
}

// trim cleans the cells that are not in quotes.
func (s *scanner) trim(cells []string) Row {
	first, _ := s.reader.FieldPos(0)
	raw, row := s.rawLine(first), Row{Line: first, Cells: cells}
	for i, cell := range cells {
		line, column := s.reader.FieldPos(i)
		quoted := line > first || column <= len(raw) && raw[column-1] == '"'
		if i == 0 {
			row.Quoted = quoted
		}
		if !quoted {
			cell = AsSeen(cell)
		}
		cells[i] = text.Uncell(cell)
	}
	return row
}

var invisible = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "")

// AsSeen spells alike the cells that look alike in a spreadsheet.
func AsSeen(cell string) string {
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
func (s *scanner) recover(err error) (Row, error) {
	bad, ok := errors.AsType[*csv.ParseError](err)
	if !ok {
		return Row{}, err
	}
	raw := s.rawLine(bad.StartLine)
	if bad.Line == bad.StartLine {
		r := csvReader(paddedQuote.ReplaceAll(raw, []byte(`"$1`)), s.separator)
		r.LazyQuotes = errors.Is(err, csv.ErrBareQuote) || bytes.HasPrefix(raw, []byte("#"))
		if cells, err := r.Read(); err == nil {
			for i, cell := range cells {
				cells[i] = text.Uncell(AsSeen(cell))
			}
			return Row{Line: s.line, Cells: cells, Quoted: bytes.HasPrefix(raw, []byte(`"`))}, nil
		}
	}
	return Row{Line: s.line}, &Error{s.line, "a quotation mark that opens a cell in this row is not closed properly",
		`close it at the end of the cell, and write "" for one inside`}
}

func (s *scanner) isComment(row Row) bool {
	first := row.Cells[0]
	switch {
	case !row.Quoted && len(row.Cells) == 1 && strings.HasPrefix(first, "```"): // pasted from Markdown
		return true
	case row.Quoted || first == "" || first[0] != '#' && first[0] != '%' || startsWithError(first):
		return false
	case first[0] == '%':
		return strings.HasPrefix(first, "% ") || strings.Trim(first, "%") == "" && (s.separator == ' ' || len(row.Cells) == 1)
	}
	return s.separator == ' ' || len(row.Cells) == 1 || first == "#" || first[1] == ' ' || first[1] == '#'
}

// startsWithError keeps a row such as "#N/A,," from passing for a comment, whatever its separator.
func startsWithError(cell string) bool {
	if end := strings.IndexAny(cell, Separators[:4]); end >= 0 {
		cell = cell[:end]
	}
	return quantity.IsError(cell)
}

// How much of a table decides its layout.
const sampleBytes, sampleRows = 64 << 10, 200

// Sample reads the first rows as if the separator were right.
func Sample(data []byte, separator byte) (rows []Row) {
	if len(data) > sampleBytes {
		data = data[:max(bytes.LastIndexByte(data[:sampleBytes], '\n'), 0)]
	}
	s := newScanner(data, separator)
	for range sampleRows {
		row, err := s.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			row.Cells = slices.Clone(row.Cells)
			rows = append(rows, row)
		}
	}
	return rows
}
