package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	_ "dessim.example/dessim.git/docs" // gives the validation book its errata
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// formatFlags are those of every command that prints a document.
type formatFlags struct {
	format string
	strict bool
}

func (f *formatFlags) add(cmd *cobra.Command, formats string) {
	cmd.Flags().StringVar(&f.format, "format", "table", formats)
	cmd.Flags().BoolVar(&f.strict, "strict", false, "exit 2 if there is a warning")
}

// heed follows the printing of a document. It repeats the warnings on stderr
// if that was not for people, and makes them an error under --strict.
func (f *formatFlags) heed(cmd *cobra.Command, warnings result.Warnings) error {
	if f.format != "table" {
		warn(cmd, report.Warnings(warnings))
	}
	if f.strict && len(warnings) > 0 {
		return usageError("--strict refuses %s; settle what each names, or list its code in accept", report.Count(len(warnings), "warning"))
	}
	return nil
}

// outputFlags say what is made of results.
type outputFlags struct {
	formatFlags
	figures, report, trace string
	figureFormats          []string
	guard                  guard
}

func (f *outputFlags) add(cmd *cobra.Command) {
	f.addPictures(cmd)
	cmd.Flags().StringVar(&f.trace, "trace", "", "write every event of one replication to `FILE` as CSV")
}

// addPictures adds all but --trace.
func (f *outputFlags) addPictures(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.formatFlags.add(cmd, "table, json or csv")
	flags.StringVar(&f.figures, "figures", "", "draw the figures into `DIR`")
	flags.StringSliceVar(&f.figureFormats, "figure-format", nil, "`FORMAT` of the figures: svg (default), png or pdf, or several with commas")
	flags.StringVar(&f.report, "report", "", "write a report that stands alone to `FILE.html`")
}

// check reports a mistake in the flags, before any work is done.
func (f *outputFlags) check() error {
	if !slices.Contains([]string{"table", "json", "csv"}, f.format) {
		return usageError("--format %q is not known; use table, json or csv", f.format)
	}
	for _, format := range f.figureFormats {
		if !slices.Contains(figure.Formats, format) {
			return usageError("--figure-format %q is not known; use svg, png or pdf", format)
		}
		if f.figures == "" {
			return usageError("--figure-format has no figures to apply to; add --figures DIR")
		}
	}
	if info, err := os.Stat(f.figures); err == nil && !info.IsDir() {
		return usageError("--figures %s is a file; name a directory", f.figures)
	}
	return cmp.Or(checkFile("--report", f.report), checkFile("--trace", f.trace))
}

func checkFile(flag, path string) error {
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		return usageError("%s %s looks like a scenario; name the file to write", flag, path)
	}
	return nil
}

// reserve speaks for the report and the trace before any work is done on the
// scenarios, whose studies are kept in the given directories.
func (f *outputFlags) reserve(cmd *cobra.Command, studies []string, runs ...*scenarios.Scenario) error {
	f.guard = guard{}
	for _, s := range runs {
		f.guard.protect(s)
	}
	return f.reserveOutputs(cmd, studies)
}

// reserveOutputs is reserve once the guard has the inputs.
func (f *outputFlags) reserveOutputs(cmd *cobra.Command, studies []string) error {
	g := &f.guard
	g.reserveStdout(cmd)
	for _, dir := range studies {
		if dir != "" {
			g.studies, g.folders = append(g.studies, dir), append(g.folders, locate("--out", dir))
		}
	}
	if f.figures != "" {
		g.folders = append(g.folders, locate("--figures", f.figures))
		if err := outsideStudies("--figures "+f.figures, f.figures, g.studies...); err != nil {
			return err
		}
	}
	return cmp.Or(g.reserve("--report", f.report), g.reserve("--trace", f.trace))
}

// write prints one scenario's results, by table or csv unless as JSON, and
// writes the files asked for.
func (f *outputFlags) write(cmd *cobra.Command, s *scenarios.Scenario, doc *result.Document, table, csv func(io.Writer, *result.Document) error) (err error) {
	switch w := cmd.OutOrStdout(); f.format {
	case "json":
		err = report.JSON(w, doc)
	case "csv":
		warn(cmd, doc.Notes) // CSV has no place for them
		err = csv(w, doc)
	default:
		err = table(w, doc)
	}
	return errors.Join(err, f.writeFiles(cmd, s, doc))
}

// writeFiles writes the figures, the report and the trace, if asked for. One
// that fails does not stop the others.
func (f *outputFlags) writeFiles(cmd *cobra.Command, s *scenarios.Scenario, doc *result.Document) error {
	run := f.illustrate(s, doc)
	errs := []error{f.writeFigures(f.figures, run.Figures)}
	if f.figures != "" && len(run.Figures) == 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "dessim: these results give no figure; ask for a curve, or sweep a key")
	}
	if f.report != "" {
		errs = append(errs, writeFile(f.report, func(w io.Writer) (err error) {
			// A replay is short, so an interrupted run can still have one.
			run.Trace, err = s.Replay(context.WithoutCancel(cmd.Context()))
			if err != nil {
				return err
			}
			if run.Layout != nil {
				run.SinglePoints = s.SinglePoints()
			}
			return page.Report(w, run)
		}))
	}
	if f.trace != "" && cmd.Context().Err() == nil {
		errs = append(errs, writeFile(f.trace, func(w io.Writer) error {
			whole, err := s.WriteTrace(cmd.Context(), w)
			if !whole && err == nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "dessim: the trace stops at its limit of events; set run.horizon, or raise run.max_events")
			}
			return err
		}))
	}
	return errors.Join(errs...)
}

// illustrate gathers what the figures and pages show of a run, if any are wanted.
func (f *outputFlags) illustrate(s *scenarios.Scenario, doc *result.Document) page.Run {
	if f.figures == "" && f.report == "" {
		return page.Run{}
	}
	layout := report.Arrange(s.Layout())
	return page.Run{Doc: doc, Scenario: s.TOML(), Layout: layout, Figures: figure.All(doc, layout)}
}

func (f *outputFlags) writeFigures(dir string, figures []figure.Figure) error {
	formats := f.figureFormats
	if formats == nil {
		formats = figure.Formats[:1]
	}
	for i := 0; i < len(figures) && f.figures != ""; i++ {
		for _, format := range formats {
			path := filepath.Join(dir, figures[i].Name+"."+format)
			if err := f.guard.reserve("the figure", path); err != nil {
				return err
			}
			if err := writeFile(path, func(w io.Writer) error { return figures[i].Write(w, format) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// A finishedRun is one of the scenarios that a command ran.
type finishedRun struct {
	// out is its output directory, if it has one.
	name, out string
	scenario  *scenarios.Scenario
	doc       *result.Document
}

// checkBook is check for a command that runs several scenarios.
func (f *outputFlags) checkBook() error {
	if f.trace != "" {
		return usageError("--trace follows one scenario; name just one")
	}
	return f.check()
}

// writeBook writes the files asked for when validate ran several scenarios:
// the validation book, and a directory of figures for each.
func (f *outputFlags) writeBook(runs []finishedRun) error {
	var (
		chapters []page.Run
		errs     = []error{f.checkBook()}
		seen     = map[string]int{}
	)
	for _, r := range runs {
		run := f.illustrate(r.scenario, r.doc)
		run.Name = r.name
		dir := strings.TrimSuffix(filepath.Base(r.name), ".toml")
		seen[dir]++
		if seen[dir] > 1 {
			dir += fmt.Sprint("-", seen[dir])
		}
		errs = append(errs, f.writeFigures(filepath.Join(f.figures, dir), run.Figures))
		chapters = append(chapters, run)
	}
	if f.report != "" {
		errs = append(errs, writeFile(f.report, func(w io.Writer) error { return page.Book(w, chapters) }))
	}
	return errors.Join(errs...)
}

func warn(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "dessim:", text.Printable(note))
	}
}
