package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"dessim.example/dessim.git/internal/text"
)

// progressBar returns a callback that feeds a bar, or nil unless w is a terminal.
// A short job shows none. Finish clears it, and may be called twice.
func progressBar(w io.Writer, label string, kind estimate) (report func(done float64), finish func()) {
	const patience, interval = 300 * time.Millisecond, 150 * time.Millisecond
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	var latest atomic.Uint64
	stop, stopped := make(chan struct{}, 2), make(chan struct{})
	go func() {
		defer close(stopped)
		select {
		case <-stop:
			return
		case <-time.After(patience):
		}
		// Until the job has said how far it is, 0% would look like a hang.
		bar, spinning := newBar(w, unknownLength), true
		// A bar that cannot be drawn is no reason to stop the job.
		defer func() { _ = bar.Finish() }()
		g, start, ticks := gauge{base: math.Float64frombits(latest.Load()), kind: kind}, time.Now(), time.Tick(interval)
		for {
			step, times := g.read(math.Float64frombits(latest.Load()), time.Since(start))
			if spinning && step > 0 {
				_ = bar.Finish()
				bar, spinning = newBar(w, barSteps), false
			}
			_ = bar.Set(step)
			bar.Describe(text.Printable(label) + ", " + times)
			select {
			case <-stop:
				return
			case <-ticks:
			}
		}
	}()
	return func(done float64) { latest.Store(math.Float64bits(done)) }, func() {
		stop <- struct{}{}
		<-stopped
	}
}

const barSteps, unknownLength = 1000, -1

func newBar(w io.Writer, steps int) *progressbar.ProgressBar {
	return progressbar.NewOptions(steps, progressbar.OptionSetWriter(w), progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
}

// An estimate says what a job's progress counts towards, in the words that go before the time left.
type estimate string

const (
	likelyEnd estimate = "about"
	latestEnd estimate = "up to about"
)

// A gauge measures a job from where it was when the bar appeared. What came
// before, such as a quick solve or stored points, says nothing of the pace.
type gauge struct {
	base float64
	kind estimate
}

// read returns the bar's step and the times to show. The bar goes back when a job
// learns that it needs more, and is never full before the end.
func (g *gauge) read(done float64, elapsed time.Duration) (step int, times string) {
	g.base = min(g.base, done)
	share := 0.0
	if g.base < 1 {
		share = (done - g.base) / (1 - g.base)
	}
	times = elapsed.Round(time.Second).String()
	if share > 0.002 && elapsed >= time.Second {
		left := time.Duration(float64(elapsed) * (1 - share) / share)
		times += fmt.Sprintf(", %s %s left", g.kind, max(time.Second, left.Round(time.Second)))
	}
	return min(int(share*barSteps), barSteps-1), times
}
