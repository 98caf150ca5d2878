// Package engine answers the lab's page. It knows no transport, so that it can
// stand behind a server or be compiled into the browser.
package engine

import (
	"errors"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// A Request asks for a scenario to be run.
type Request struct {
	Scenario string `json:"scenario"`
	// Figure names the one to draw while the run lasts; by default the first.
	Figure string `json:"figure"`
}

// A Message has one of Snapshot, Trace, Chain and Fault set. A fault or a final
// snapshot is the last.
type Message struct {
	Snapshot *Snapshot     `json:"snapshot,omitempty"`
	Trace    *result.Trace `json:"trace,omitempty"`
	Chain    *Chain        `json:"chain,omitempty"`
	Fault    *Fault        `json:"fault,omitempty"`
	// Lesson comes with the first message, and is what the scenario says of itself.
	Lesson *Lesson `json:"lesson,omitempty"`
}

// A Snapshot is the results so far.
type Snapshot struct {
	Done     float64       `json:"done"`
	Final    bool          `json:"final"`
	Pictures []Picture     `json:"pictures"`
	Readings []Reading     `json:"readings"`
	Misses   *Misses       `json:"misses,omitempty"`
	Sheet    *report.Sheet `json:"sheet"`
	Worst    string        `json:"worst"`
	// Partial says why final results fall short of what was asked, if they do.
	Partial string `json:"partial,omitempty"`
	// CSV is only in the final snapshot.
	CSV string `json:"csv"`
}

// A Picture is a figure. Until the final snapshot only the wanted one has SVG.
type Picture struct {
	Name    string `json:"name"`
	Caption string `json:"caption"`
	SVG     string `json:"svg"`
}

// A Fault is why there are no results. Line is 0 if no one line is to blame.
type Fault struct {
	Message string `json:"message"`
	Line    int    `json:"line"`
	// Passing says that the scenario is not at fault, and may be sent again.
	Passing bool `json:"passing,omitempty"`
}

// ErrSuperseded is the cause with which to cancel a run for the sake of another.
var ErrSuperseded = errors.New("a newer request took this one's place, perhaps from another tab")

const scenarioName = "scenario"

// FaultOf puts an error as the page shows it.
func FaultOf(err error) *Fault {
	f := &Fault{Message: err.Error(), Passing: errors.Is(err, ErrSuperseded)}
	if mistake, ok := errors.AsType[*scenarios.Error](err); ok && mistake.File == scenarioName {
		f.Line, f.Message = mistake.Line, (&scenarios.Error{Problem: mistake.Problem, Remedy: mistake.Remedy}).Error()
	}
	return f
}
