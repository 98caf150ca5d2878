package lab

import (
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

// A message has one of its fields set. A fault or a final snapshot is the last.
type message struct {
	Snapshot *snapshot     `json:"snapshot,omitempty"`
	Trace    *result.Trace `json:"trace,omitempty"`
	Fault    *fault        `json:"fault,omitempty"`
}

// A snapshot is the results so far.
type snapshot struct {
	Done     float64       `json:"done"`
	Final    bool          `json:"final"`
	Pictures []picture     `json:"pictures"`
	Sheet    *report.Sheet `json:"sheet"`
	Worst    string        `json:"worst"`
	// CSV is only in the final snapshot.
	CSV string `json:"csv"`
}

// A picture is a figure. Until the final snapshot only the wanted one has SVG.
type picture struct {
	Name    string `json:"name"`
	Caption string `json:"caption"`
	SVG     string `json:"svg"`
}

// A fault is why there are no results. Line is 0 if no one line is to blame.
type fault struct {
	Message string `json:"message"`
	Line    int    `json:"line"`
}

const (
	scenarioName = "scenario"
	// maxRows and maxLines keep a snapshot to a size that a page can show.
	maxRows  = 50_000
	maxLines = 300
)

var errTooManyRows = errors.New("the results have over " + report.Count(maxRows, "row") + ", too many for the lab; use dessim run")

// A session is the answer to one request.
type session struct {
	request
	send   func(message)
	cancel context.CancelCauseFunc
	layout *result.Layout

	// These say when the last snapshot was sent, and what it cost.
	sentAt   time.Time
	sentDone float64
	cost     time.Duration
}

func (s *session) run(ctx context.Context, workers int) {
	scenario, err := scenarios.Sandbox(scenarioName, []byte(s.Scenario))
	if err != nil {
		s.fail(err)
		return
	}
	trace, err := scenario.Replay(ctx)
	if err == nil && trace != nil {
		trace.Layout = report.Arrange(trace.Layout)
		s.layout = report.Arrange(scenario.Layout())
		s.send(message{Trace: trace})
	}
	doc, err := scenarios.Run(ctx, scenario, scenarios.Options{Workers: workers, Progress: s.progress})
	switch cause := context.Cause(ctx); {
	case doc == nil:
		s.fail(err)
	case err != nil && (errors.Is(cause, errSuperseded) || len(doc.Results) == 0):
		s.fail(cause)
	case len(doc.Results) > maxRows:
		s.fail(errTooManyRows)
	default:
		if err != nil {
			doc.Notes = append(doc.Notes, "Stopped early: "+cause.Error()+".")
		}
		s.show(doc, 1, true)
	}
}

func (s *session) fail(err error) {
	f := &fault{Message: err.Error()}
	if mistake, ok := errors.AsType[*scenarios.Error](err); ok && mistake.File == scenarioName {
		f.Line, f.Message = mistake.Line, (&scenarios.Error{Problem: mistake.Problem, Remedy: mistake.Remedy}).Error()
	}
	s.send(message{Fault: f})
}

// progress sends a snapshot whenever the work done has doubled or a while has
// passed, which shows a band narrowing at an even pace, however fast the run.
func (s *session) progress(done float64, partial func() *result.Document) {
	const while, quick = 250 * time.Millisecond, 20 * time.Millisecond
	since := time.Since(s.sentAt)
	if done >= 1 || done <= 2*s.sentDone && since < while || s.cost > quick && since < 5*s.cost {
		return
	}
	start := time.Now()
	if doc := partial(); len(doc.Results) <= maxRows {
		s.show(doc, done, false)
	} else {
		s.cancel(errTooManyRows)
	}
	s.sentAt, s.sentDone, s.cost = time.Now(), done, time.Since(start)
}

func (s *session) show(doc *result.Document, done float64, final bool) {
	shot := &snapshot{Done: done, Final: final, Sheet: report.NewSheet(doc, report.Groups(doc)), Worst: report.WorstVerdict(doc)}
	if dropped := shot.Sheet.Shorten(maxLines); dropped > 0 {
		shot.Sheet.Remarks = append(shot.Sheet.Remarks, "The table leaves out "+report.Count(dropped, "line")+"; the CSV has them all.")
	}
	figures := figure.All(doc, s.layout)
	wanted := max(slices.IndexFunc(figures, func(f figure.Figure) bool { return f.Name == s.Figure }), 0)
	for i, f := range figures {
		p := picture{Name: f.Name, Caption: f.Caption}
		if final || i == wanted {
			p.SVG = string(f.SVG())
		}
		shot.Pictures = append(shot.Pictures, p)
	}
	if final {
		var csv strings.Builder
		_ = report.CSV(&csv, doc) // a builder takes every write
		shot.CSV = csv.String()
	}
	s.send(message{Snapshot: shot})
}
