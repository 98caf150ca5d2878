package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	_ "dessim.example/dessim.git/docs" // gives the validation book its errata
	"dessim.example/dessim.git/internal/interrupt"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// grace is how long after Ctrl-C figures and pages may still be drawn. It
// leaves the rest of a second for storing them and ending.
const grace = 600 * time.Millisecond

// withGrace returns a context that ends a while after ctx does.
func withGrace(ctx context.Context, while time.Duration) context.Context {
	later, end := context.WithCancel(context.WithoutCancel(ctx))
	context.AfterFunc(ctx, func() { time.AfterFunc(while, end) })
	return later
}

// draw writes a reserved file, unless the grace ends first. It is drawn in
// memory, so that one which is abandoned leaves nothing behind.
func (f *outputFlags) draw(path string, write func(io.Writer) error) error {
	if err := f.drawing.Err(); err != nil {
		return err
	}
	content, err := interrupt.Unless(f.drawing, func() (*bytes.Buffer, error) {
		content := new(bytes.Buffer)
		return content, write(content)
	})
	if err != nil {
		return err
	}
	return writeFile(path, copyOf(content))
}

// sayIfAbandoned passes on the error of drawing, and says if Ctrl-C cost any file.
func sayIfAbandoned(cmd *cobra.Command, err error) error {
	if errors.Is(err, context.Canceled) {
		warn(cmd, []string{"there was no time to write every file that was asked for; any older one of its name is left as it was"})
	}
	return err
}

// writeFiles writes the report, the figures and the trace, if asked for. One
// that fails does not stop the others.
func (f *outputFlags) writeFiles(cmd *cobra.Command, s *scenarios.Scenario, doc *result.Document) error {
	return sayIfAbandoned(cmd, errors.Join(f.writePictures(cmd, s, doc), f.writeTrace(cmd, s)))
}

func (f *outputFlags) writePictures(cmd *cobra.Command, s *scenarios.Scenario, doc *result.Document) error {
	if f.figures == "" && f.report == "" {
		return nil
	}
	run, err := f.illustrate(s, doc)
	if err != nil {
		return err
	}
	if f.figures != "" && len(run.Figures) == 0 {
		warn(cmd, []string{"these results give no figure; ask for a curve, or sweep a key"})
	}
	if f.report != "" {
		err = f.draw(f.report, func(w io.Writer) error { return writeReport(f.drawing, w, s, *run) })
	}
	return errors.Join(err, f.writeFigures(f.figures, run.Figures))
}

// illustrate gathers what the figures and pages show of a run.
func (f *outputFlags) illustrate(s *scenarios.Scenario, doc *result.Document) (*page.Run, error) {
	return interrupt.Unless(f.drawing, func() (*page.Run, error) {
		layout := report.Arrange(s.Layout())
		return &page.Run{Doc: doc, Scenario: s.TOML(), Layout: layout, Figures: figure.All(doc, layout)}, nil
	})
}

// writeReport adds to a run what only its own report shows.
func writeReport(ctx context.Context, w io.Writer, s *scenarios.Scenario, run page.Run) (err error) {
	run.Trace, err = s.Replay(ctx)
	if err != nil {
		return err
	}
	if run.Layout != nil {
		run.SinglePoints = s.SinglePoints()
	}
	return page.Report(w, run)
}

func (f *outputFlags) writeFigures(dir string, figures []figure.Figure) error {
	if f.figures == "" {
		return nil
	}
	formats := f.figureFormats
	if formats == nil {
		formats = figure.Formats[:1]
	}
	for _, picture := range figures {
		for _, format := range formats {
			path := filepath.Join(dir, picture.Name+"."+format)
			if err := f.guard.reserve("the figure", path); err != nil {
				return err
			}
			if err := f.draw(path, func(w io.Writer) error { return picture.Write(w, format) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// writeTrace runs one more replication, and so gets no grace.
func (f *outputFlags) writeTrace(cmd *cobra.Command, s *scenarios.Scenario) error {
	if f.trace == "" {
		return nil
	}
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	return writeFile(f.trace, func(w io.Writer) error {
		whole, err := s.WriteTrace(cmd.Context(), w)
		if !whole && err == nil {
			warn(cmd, []string{"the trace stops at its limit of events; set run.horizon, or raise run.max_events"})
		}
		return err
	})
}

// writeBook writes the files asked for when validate ran several scenarios:
// the validation book, and a directory of figures for each.
func (f *outputFlags) writeBook(cmd *cobra.Command, runs []namedRun) error {
	if f.figures == "" && f.report == "" {
		return nil
	}
	var chapters []page.Run
	for _, r := range runs {
		run, err := f.illustrate(r.scenario, r.doc)
		if err != nil {
			return sayIfAbandoned(cmd, err)
		}
		run.Name = r.name
		chapters = append(chapters, *run)
	}
	var errs []error
	if f.report != "" {
		errs = append(errs, f.draw(f.report, func(w io.Writer) error { return page.Book(w, chapters) }))
	}
	seen := map[string]int{}
	for _, run := range chapters {
		dir := folderOf(run.Name)
		seen[dir]++
		if seen[dir] > 1 {
			dir += fmt.Sprint("-", seen[dir])
		}
		errs = append(errs, f.writeFigures(filepath.Join(f.figures, dir), run.Figures))
	}
	return sayIfAbandoned(cmd, errors.Join(errs...))
}
