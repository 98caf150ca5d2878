package report

import (
	"fmt"
	"io"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// writeHeading writes what stands above a table: any title, a line on the
// network, and the warnings.
func writeHeading(w io.Writer, title, subtitle string, warnings result.Warnings) {
	if title != "" {
		fmt.Fprintln(w, text.Printable(title))
	}
	fmt.Fprintln(w, subtitle)
	writeParagraphs(w, Warnings(warnings))
}

func writeParagraphs(out io.Writer, paragraphs []string) {
	for i, paragraph := range paragraphs {
		if i == 0 {
			fmt.Fprintln(out)
		}
		fmt.Fprint(out, Wrap("", paragraph))
	}
}

func writeSection(out io.Writer, title string, rows *Columns) {
	if len(rows.rows) > 0 {
		fmt.Fprintf(out, "\n%s\n", title)
		rows.Indent = "  "
		_ = rows.Write(out) // the caller flushes
	}
}

// Wrap breaks a paragraph into printable lines of at most 100 cells, where
// its words allow. The first starts with prefix and the rest line up after it.
func Wrap(prefix, paragraph string) string {
	const limit = 100
	var out strings.Builder
	out.WriteString(prefix)
	indent := displayWidth(prefix)
	used := indent
	for i, word := range strings.Fields(paragraph) {
		word = text.Printable(word)
		if i > 0 && used+1+displayWidth(word) > limit {
			out.WriteString("\n" + strings.Repeat(" ", indent))
			used = indent
		} else if i > 0 {
			word = " " + word
		}
		out.WriteString(word)
		used += displayWidth(word)
	}
	return out.String() + "\n"
}

func writeNotes(out io.Writer, notes []string) {
	if len(notes) > 0 {
		fmt.Fprintln(out, "\nNotes")
	}
	for _, note := range notes {
		fmt.Fprint(out, Wrap("  - ", note))
	}
}
