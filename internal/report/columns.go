package report

import (
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"dessim.example/dessim.git/internal/text"
)

// Columns lays out rows of text in left-aligned columns. Cells are made
// printable, so they may hold users' names. The zero value is an empty table.
type Columns struct {
	// Header is written first, if there is one. A column that is empty in
	// every row is left out, with its heading.
	Header []string
	// Indent starts every line.
	Indent string
	rows   []columnsRow
}

type columnsRow struct {
	cells []string
	spans bool
}

// Add appends a row. Rows need not have the same number of cells.
func (c *Columns) Add(cells ...string) {
	printable := make([]string, len(cells))
	for i, cell := range cells {
		printable[i] = text.Printable(cell)
	}
	c.rows = append(c.rows, columnsRow{cells: printable})
}

// Line appends a line that runs across the columns and does not widen them.
func (c *Columns) Line(line string) {
	c.rows = append(c.rows, columnsRow{cells: []string{text.Printable(line)}, spans: true})
}

// Write writes the header and the rows to w.
func (c *Columns) Write(w io.Writer) error {
	var widths []int
	for _, row := range c.rows {
		for i := 0; i < len(row.cells) && !row.spans; i++ {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], displayWidth(row.cells[i]))
		}
	}
	if len(c.Header) > 0 && len(widths) > 0 {
		header := make([]string, min(len(c.Header), len(widths)))
		for i := range header {
			header[i] = text.Printable(c.Header[i])
			if widths[i] > 0 {
				widths[i] = max(widths[i], displayWidth(header[i]))
			}
		}
		if err := c.writeRow(w, columnsRow{cells: header}, widths); err != nil {
			return err
		}
	}
	for _, row := range c.rows {
		if err := c.writeRow(w, row, widths); err != nil {
			return err
		}
	}
	return nil
}

func (c *Columns) writeRow(w io.Writer, row columnsRow, widths []int) error {
	var line strings.Builder
	line.WriteString(c.Indent)
	for i, cell := range row.cells {
		if row.spans {
			line.WriteString(cell)
		} else if widths[i] > 0 {
			line.WriteString(cell + strings.Repeat(" ", widths[i]-displayWidth(cell)+2))
		}
	}
	_, err := io.WriteString(w, strings.TrimRight(line.String(), " ")+"\n")
	return err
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
