package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
)

// A sketch is a small plot in characters.
const (
	sketchWidth  = 61
	sketchHeight = 9
	// sketchMarks has a mark for each series that a sketch can tell apart.
	sketchMarks = "ox+*#@"
)

// An axis maps values to the cells of a sketch.
type axis struct {
	low, high float64
	log       bool
	cells     int
}

// position returns v's place from 0 to cells − 1, not yet rounded.
func (a axis) position(v float64) float64 {
	share := (v - a.low) / (a.high - a.low)
	if a.log {
		share = math.Log(v/a.low) / math.Log(a.high/a.low)
	}
	return share * float64(a.cells-1)
}

func (a axis) label(name string) string {
	if a.log {
		return name + ", log scale"
	}
	return name
}

// writeSketch plots a chart, unless it is flat or has too many series.
func writeSketch(w io.Writer, c Chart) {
	values := c.Values()
	y := axis{log: LogY(values, c.Measure.Probability), cells: sketchHeight}
	if y.log {
		values = slices.DeleteFunc(values, func(v float64) bool { return v == 0 })
	}
	if len(values) < 2 || len(c.Series) > len(sketchMarks) || c.Categories != nil {
		return
	}
	y.low, y.high = slices.Min(values), slices.Max(values)
	if y.low == y.high {
		return
	}
	x := axis{low: math.Inf(1), high: math.Inf(-1), log: c.LogX(), cells: sketchWidth}
	for _, s := range c.Series {
		x.low, x.high = min(x.low, s.X[0]), max(x.high, s.X[len(s.X)-1])
	}

	fmt.Fprintf(w, "\n%s\n", text.Printable(y.label(WithUnit(c.Label(), c.Unit()))))
	labels := make([]string, sketchHeight)
	labels[0], labels[sketchHeight-1] = Number(y.low), Number(y.high)
	margin := max(len(labels[0]), len(labels[sketchHeight-1])) + 2
	for i, line := range slices.Backward(sketch(c.Series, x, y)) {
		fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("%*s │%s", margin, labels[i], string(line)), " "))
	}
	fmt.Fprintf(w, "%*s └%s\n", margin, "", strings.Repeat("─", sketchWidth))
	first, name, last := Number(x.low), text.Printable(x.label(WithUnit(c.XName, c.XUnit))), Number(x.high)
	gap := max(sketchWidth-len(first)-displayWidth(name)-len(last), 4)
	fmt.Fprintf(w, "%*s  %s%*s%s%*s%s\n", margin, "", first, gap/2, "", name, gap-gap/2, "", last)
	for i, s := range c.Series {
		if s.Label != "" {
			fmt.Fprintf(w, "%*s  %c %s\n", margin, "", sketchMarks[i], text.Printable(s.Label))
		}
	}
}

// sketch returns the lines of a plot from the bottom up: a mark for each
// value, and dots that join them.
func sketch(series []Series, x, y axis) [][]rune {
	grid := make([][]rune, y.cells)
	for i := range grid {
		grid[i] = slices.Repeat([]rune{' '}, x.cells)
	}
	put := func(column, line float64, mark rune) {
		if !finite(column) || !finite(line) {
			return
		}
		i, j := int(math.Round(line)), int(math.Round(column))
		if i >= 0 && i < y.cells && j >= 0 && j < x.cells && (mark != '·' || grid[i][j] == ' ') {
			grid[i][j] = mark
		}
	}
	for n, s := range series {
		x0, y0 := math.NaN(), math.NaN()
		for i, row := range s.Rows {
			x1, y1 := x.position(s.X[i]), y.position(Best(row))
			for column := math.Round(x0) + 1; column < x1 && x1 < float64(x.cells); column++ {
				put(column, y0+(y1-y0)*(column-x0)/(x1-x0), '·')
			}
			put(x1, y1, rune(sketchMarks[n]))
			x0, y0 = x1, y1
		}
	}
	return grid
}
