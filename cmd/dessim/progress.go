package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// progressBar returns a callback that draws a bar, or nil unless w is a
// terminal. A short run shows none.
func progressBar(w io.Writer, label string) (progress func(float64, func() *result.Document), finish func()) {
	const steps, patience = 1000, 300 * time.Millisecond
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	bar := progressbar.NewOptions(steps,
		progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(text.Printable(label)),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	start, shown := time.Now(), 0
	// A bar that cannot be drawn is no reason to stop a run.
	progress = func(done float64, _ func() *result.Document) {
		if step := min(int(done*steps), steps-1); step > shown && time.Since(start) > patience {
			shown = step
			_ = bar.Set(step)
		}
	}
	return progress, func() {
		if shown > 0 {
			_ = bar.Finish()
		}
	}
}
