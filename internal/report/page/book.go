package page

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
)

// A chapter holds the runs that reproduce one paper.
type chapter struct {
	Paper  string
	Runs   []account
	Errata []errataTable
	// Published counts the published values, and Verdicts the rows with each verdict.
	Published int
	Verdicts  map[string]int
}

// Book writes the validation book: for each paper, the published, analytic
// and simulated values of the runs that reproduce it, and its errata from [Manual].
func Book(w io.Writer, runs []Run) (err error) {
	var chapters []*chapter
	var named []report.Named
	version := ""
	for _, run := range runs {
		i := slices.IndexFunc(chapters, func(c *chapter) bool { return c.Paper == run.Doc.Paper })
		if i < 0 {
			i, chapters = len(chapters), append(chapters, &chapter{Paper: run.Doc.Paper, Verdicts: map[string]int{}})
		}
		chapters[i].add(newAccount(run))
		named = append(named, report.Named{Name: run.Name, Document: run.Doc})
		version = run.Doc.Version
	}
	for _, c := range chapters {
		c.Errata, err = errataOf(Manual, c.Paper)
		if err != nil {
			return err
		}
		// What can be held against the paper comes first.
		slices.SortStableFunc(c.Runs, func(a, b account) int { return min(b.published(), 1) - min(a.published(), 1) })
	}
	// Runs that reproduce no paper come last.
	slices.SortFunc(chapters, func(a, b *chapter) int { return strings.Compare(cmp.Or(a.Paper, "\xff"), cmp.Or(b.Paper, "\xff")) })
	return templates().ExecuteTemplate(w, "book.html", struct {
		Head     head
		Version  string
		Answer   report.Answer
		Chapters []*chapter
		Warnings []string
	}{newHead("dessim validation book"), version, report.BookAnswer(named), chapters, report.Warnings(report.AllWarnings(named))})
}

// Title names the chapter.
func (c *chapter) Title() string { return cmp.Or(c.Paper, "Other scenarios") }

func (c *chapter) add(s account) {
	c.Runs = append(c.Runs, s)
	for verdict, n := range report.Verdicts(s.Doc) {
		c.Verdicts[verdict] += n
	}
	c.Published += s.published()
}

func (s account) published() (n int) {
	for _, row := range s.Doc.Results {
		if row.Published != nil {
			n++
		}
	}
	return n
}
