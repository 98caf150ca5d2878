package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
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

// checkFormat admits the three formats that every command has, and some more.
func checkFormat(format string, more ...string) error {
	known := append([]string{"table", "json", "csv"}, more...)
	if slices.Contains(known, format) {
		return nil
	}
	last := len(known) - 1
	return usageError("--format %q is not known; use %s or %s", format, strings.Join(known[:last], ", "), known[last])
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
	// drawing ends when figures and pages must be given up. Reserving the outputs sets it.
	drawing context.Context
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
	if err := checkFormat(f.format); err != nil {
		return err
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
	f.drawing = withGrace(cmd.Context(), grace)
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

// print prints one scenario's results, by table or csv unless as JSON.
func (f *formatFlags) print(cmd *cobra.Command, doc *result.Document, table, csv func(io.Writer, *result.Document) error) error {
	w := cmd.OutOrStdout()
	switch f.format {
	case "json":
		return report.JSON(w, doc)
	case "csv":
		warn(cmd, doc.Notes) // CSV has no place for them
		return csv(w, doc)
	}
	return table(w, doc)
}

// checkBook is check for a command that runs several scenarios.
func (f *outputFlags) checkBook() error {
	if f.trace != "" {
		return usageError("--trace follows one scenario; name just one")
	}
	return f.check()
}

func warn(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "dessim:", text.Printable(note))
	}
}
