package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// maxRows and maxLines keep a snapshot to a size that a page can show.
const (
	maxRows  = 50_000
	maxLines = 300
)

var errTooManyRows = errors.New("the results have over " + report.Count(maxRows, "row") + ", too many for the lab; use dessim run")

// An Engine does what the page asks.
type Engine struct {
	// Workers is as for scenarios.Options.
	Workers int
	Limits  Limits
	// Yield, if set, is called often during a run. It is for a host that does
	// not preempt goroutines.
	Yield func()
}

// A session is the answer to one request.
type session struct {
	Engine
	Request
	send   func(Message)
	cancel context.CancelCauseFunc
	lesson Lesson
	layout *result.Layout
	points int

	// These say when the last snapshot was sent, and what it cost.
	sentAt   time.Time
	sentDone float64
	cost     time.Duration
}

// Run runs a scenario, and sends pictures of its results as they firm up.
func (e Engine) Run(ctx context.Context, r Request, send func(Message)) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go e.Limits.enforce(ctx, cancel)
	s := &session{Engine: e, Request: r, cancel: cancel, lesson: readLesson(r.Scenario)}
	untold := &s.lesson
	s.send = func(m Message) {
		m.Lesson, untold = untold, nil
		send(m)
	}
	if err := s.run(ctx); err != nil {
		s.send(Message{Fault: FaultOf(err)})
	}
}

func (s *session) run(ctx context.Context) error {
	scenario, err := s.Limits.load(s.Scenario)
	if err != nil {
		return err
	}
	s.layout, s.points = report.Arrange(scenario.Layout()), scenario.Points()
	if trace, err := s.lesson.picture(ctx, scenario); err == nil && trace != nil {
		trace.Layout = report.Arrange(trace.Layout)
		s.send(Message{Trace: trace})
	}
	if s.lesson.chain {
		s.send(Message{Chain: chainOf(ctx, scenario)})
	}
	doc, err := scenarios.Run(ctx, scenario, scenarios.Options{Workers: s.Workers, Progress: s.progress})
	cause := context.Cause(ctx)
	switch {
	case doc == nil:
		return err
	case err != nil && (errors.Is(cause, ErrSuperseded) || errors.Is(cause, context.Canceled) || len(doc.Results) == 0):
		return cause
	case len(doc.Results) > maxRows:
		return errTooManyRows
	}
	shot := s.snapshot(doc, 1, true)
	if err != nil {
		shot.Partial = cause.Error()
	} else if slices.ContainsFunc(doc.Results, func(r result.Row) bool { return r.Status == result.Budget }) {
		shot.Partial = "the run reached its budget first"
	}
	var csv strings.Builder
	_ = report.CSV(&csv, doc) // a builder takes every write
	shot.CSV = csv.String()
	s.send(Message{Snapshot: shot})
	return nil
}

// picture returns a replay, or else a trace of no length that shows the network
// at rest. It is nil if there is nothing to draw.
func (l Lesson) picture(ctx context.Context, s *scenarios.Scenario) (*result.Trace, error) {
	if !l.still {
		if trace, err := s.Replay(ctx); trace != nil || err != nil {
			return trace, err
		}
	}
	// One draw of a network that varies is no picture of it.
	if layout := s.Layout(); layout != nil && !layout.Varies {
		return &result.Trace{Layout: layout}, nil
	}
	return nil, nil
}

// progress sends a snapshot whenever the work done has doubled or a while has
// passed, which shows a band narrowing at an even pace, however fast the run.
func (s *session) progress(done float64, partial func() *result.Document) {
	if s.Yield != nil {
		s.Yield()
	}
	const while, quick = 250 * time.Millisecond, 20 * time.Millisecond
	since := time.Since(s.sentAt)
	if done >= 1 || done <= 2*s.sentDone && since < while || s.cost > quick && since < 5*s.cost {
		return
	}
	start := time.Now()
	if doc := partial(); len(doc.Results) <= maxRows {
		s.send(Message{Snapshot: s.snapshot(doc, done, false)})
	} else {
		s.cancel(errTooManyRows)
	}
	s.sentAt, s.sentDone, s.cost = time.Now(), done, time.Since(start)
}

func (s *session) snapshot(doc *result.Document, done float64, final bool) *Snapshot {
	doc = withNamedCases(doc, s.lesson.cases)
	groups := report.Groups(doc)
	// Single values come first, where no curve's rows can bury them.
	slices.SortStableFunc(groups, func(a, b report.Group) int {
		return cmp.Compare(min(len(a.Measure.Curve+a.Measure.Each), 1), min(len(b.Measure.Curve+b.Measure.Each), 1))
	})
	shot := &Snapshot{Done: done, Final: final, Readings: readings(doc, groups, s.points), Sheet: report.NewSheet(doc, groups), Worst: report.WorstVerdict(doc)}
	shot.Sheet.Warnings = slices.Concat(shot.Sheet.Warnings, s.lesson.doubts)
	if dropped := shot.Sheet.Shorten(maxLines); dropped > 0 {
		shot.Sheet.Remarks = append(shot.Sheet.Remarks, "The table leaves out "+report.Count(dropped, "line")+"; the CSV has them all.")
	}
	if s.lesson.view.Misses {
		shot.Misses = countMisses(doc)
	}
	figures := s.lesson.arrange(figure.All(doc, s.layout))
	wanted := max(slices.IndexFunc(figures, func(f figure.Figure) bool { return f.Name == s.Figure }), 0)
	for i, f := range figures {
		p := Picture{Name: f.Name, Caption: f.Caption}
		if final || i == wanted {
			p.SVG = string(f.SVG())
		}
		shot.Pictures = append(shot.Pictures, p)
	}
	return shot
}
