package page

import (
	"cmp"
	"io"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/scenarios/result"
)

// Fit writes the laws that a log gives, with their figures.
func Fit(w io.Writer, f *result.Fit, figures []figure.Figure) error {
	first := min(len(figures), 1)
	return templates().ExecuteTemplate(w, "fit.html", struct {
		Head          head
		Fit           *result.Fit
		Subtitle      string
		Warnings      []string
		Sections      []report.Section
		Answer        report.Answer
		Main, Figures []figure.Figure
	}{newHead(cmp.Or(f.Title, "Laws fitted to a log")), f, report.FitSubtitle(f), report.Warnings(f.Warnings), report.FitSections(f),
		report.FitAnswer(f), figures[:first], figures[first:]})
}
