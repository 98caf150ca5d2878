package report

import (
	"fmt"
	"io"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// A Section is a table with the words above and below it. Any of the three may be empty.
type Section struct {
	Title  string
	Table  Columns
	Remark string
}

// write writes the section after a blank line, to a writer that keeps its first error.
func (s Section) write(out io.Writer) {
	fmt.Fprintln(out)
	if s.Title != "" {
		fmt.Fprint(out, Wrap("", s.Title))
	}
	_ = s.Table.Write(out, "  ")
	if s.Remark != "" {
		fmt.Fprint(out, Wrap("  ", s.Remark))
	}
}

// writeTable writes a table under its title, unless it is empty.
func writeTable(out io.Writer, title string, table Columns) {
	if len(table.Lines) > 0 {
		Section{Title: title, Table: table}.write(out)
	}
}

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
