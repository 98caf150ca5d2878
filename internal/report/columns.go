package report

import (
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"dessim.example/dessim.git/internal/text"
)

// Columns is a table in words, for the terminal or a page. Its strings hold
// users' names as they were written. The zero value is an empty table.
type Columns struct {
	// Header may be empty.
	Header []string `json:"header"`
	Lines  []Line   `json:"lines"`
}

// A Line has Cells, or else Text that runs across the columns.
type Line struct {
	Cells   []string `json:"cells,omitempty"`
	Text    string   `json:"text,omitempty"`
	Verdict string   `json:"verdict,omitempty"`
	// group names the group of a line of a [Sheet] that has cells.
	group string
}

// Add appends a line of cells. Lines need not have the same number.
func (c *Columns) Add(cells ...string) { c.Lines = append(c.Lines, Line{Cells: cells}) }

// Span appends a line that runs across the columns and does not widen them.
func (c *Columns) Span(words string) { c.Lines = append(c.Lines, Line{Text: words}) }

// Compact returns the table without the columns that are empty in every line.
// Each line of cells then has as many as there are columns.
func (c Columns) Compact() Columns {
	var used []bool
	for _, line := range c.Lines {
		for i, cell := range line.Cells {
			if i == len(used) {
				used = append(used, false)
			}
			used[i] = used[i] || cell != ""
		}
	}
	pick := func(cells []string) []string {
		picked := []string{}
		for i := range used {
			switch {
			case !used[i]:
			case i < len(cells):
				picked = append(picked, cells[i])
			default:
				picked = append(picked, "")
			}
		}
		return picked
	}
	compact := Columns{Lines: slices.Clone(c.Lines)}
	if c.Header != nil {
		compact.Header = pick(c.Header)
	}
	for i, line := range c.Lines {
		if line.Cells != nil {
			compact.Lines[i].Cells = pick(line.Cells)
		}
	}
	return compact
}

// Write writes the compact table in left-aligned columns, with all made
// printable and each line after an indent.
func (c Columns) Write(w io.Writer, indent string) error {
	c = c.Compact() // which also makes the cells our own
	if len(c.Header) > 0 {
		c.Lines = slices.Insert(c.Lines, 0, Line{Cells: c.Header})
	}
	var widths []int
	for _, line := range c.Lines {
		for i, cell := range line.Cells {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			line.Cells[i] = text.Printable(cell)
			widths[i] = max(widths[i], displayWidth(line.Cells[i]))
		}
	}
	for _, line := range c.Lines {
		var words strings.Builder
		words.WriteString(indent + text.Printable(line.Text))
		for i, cell := range line.Cells {
			words.WriteString(cell + strings.Repeat(" ", widths[i]-displayWidth(cell)+2))
		}
		if _, err := io.WriteString(w, strings.TrimRight(words.String(), " ")+"\n"); err != nil {
			return err
		}
	}
	return nil
}

// displayWidth returns how many terminal cells s takes.
func displayWidth(s string) int {
	cells := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells += 2
		case !unicode.In(r, unicode.Mn, unicode.Me):
			cells++
		}
	}
	return cells
}
