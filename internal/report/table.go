// Package report writes results as text: tables for people, and JSON and CSV
// for programs. Its subpackages draw figures and HTML pages.
package report

import (
	"bufio"
	"fmt"
	"io"

	"dessim.example/dessim.git/scenarios/result"
)

// Table writes doc for people: a line for each row, a small plot for each
// curve and sweep, and the notes.
func Table(w io.Writer, doc *result.Document) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	writeHeading(out, doc.Title, Subtitle(doc), doc.Warnings)
	groups := Groups(doc)
	sheet := NewSheet(doc, groups)
	writeParagraphs(out, sheet.Coverage)
	fmt.Fprintln(out)

	if err := sheet.Write(out, ""); err != nil {
		return err
	}
	for i, note := range sheet.Footnotes {
		if i == 0 {
			fmt.Fprintln(out)
		}
		fmt.Fprint(out, Wrap(fmt.Sprintf("[%d] ", i+1), note))
	}
	for _, g := range groups {
		if chart, ok := NewChart(doc, g); ok && g.Check == "" {
			writeSketch(out, chart)
		}
	}
	writeEnding(out, doc, sheet)
	return out.Flush()
}

func writeEnding(w io.Writer, doc *result.Document, sheet *Sheet) {
	lines := sheet.Remarks
	for _, m := range doc.Maps {
		lines = append(lines, DescribeMap(m, doc.Swept))
	}
	if doc.Cost.Events > 0 {
		lines = append(lines, fmt.Sprintf("%s in %.2f s.", Count(doc.Cost.Events, "event"), doc.Cost.Seconds))
	}
	lines = append(lines, sheet.Checks...)
	if sheet.Summary != "" {
		lines = append(lines, sheet.Summary)
	}
	writeParagraphs(w, lines)
}

// DescribeMap says where a map's value is greatest.
func DescribeMap(m result.Map, swept []string) string {
	worst := plusMinus(float64(m.Worst.Value), float64(m.Worst.Stderr))
	if m.Worst.Stderr > 0 {
		worst += " (one standard error)"
	}
	title := WithUnit(m.Title, m.Unit)
	if len(m.Point) > 0 && len(swept) > 0 {
		title += ", " + Settings(m.Point, swept)
	}
	return fmt.Sprintf("%s: the greatest found is at (%s, %s), and is %s.", title, Number(m.Worst.X), Number(m.Worst.Y), worst)
}
