package mobility

import (
	"cmp"

	"dessim.example/dessim.git/scenarios/internal/study"
)

// Alone returns a copy of the point in which nothing happens but the placing and
// moving of nodes or their contacts, and the given processes.
// A trace has no long run, so there its long-run window is the whole trace, or
// as much as run.horizon says.
func Alone(p *study.Point, others ...study.Process) *study.Point {
	s, q := Of(p), p.Variant()
	q.Processes, q.Predicate = others, nil
	if s.Process.New != nil {
		q.Processes = append([]study.Process{s.Process}, others...)
	}
	if s.Contacts != nil {
		q.Processes = append([]study.Process{*s.Contacts}, q.Processes...)
	}
	if s.Traced() {
		q.Run.Horizon, q.Run.Warmup = Horizon(p), 0
	}
	return q
}

// Horizon returns run.horizon, else the end of the trace, else 0.
func Horizon(p *study.Point) float64 { return cmp.Or(p.Run.Horizon, Of(p).End) }

// Window returns the window over which a point from [Alone] takes its averages,
// and the setup of an experiment that watches it.
func Window(alone *study.Point, rows []*study.Row) (study.Window, study.Setup) {
	window := study.LongRun(alone, rows)
	setup := window.Setup()
	setup.Basis = study.OnPositions
	if Of(alone).Traced() {
		setup.Method, setup.Once = "time average", alone.Traits().Deterministic
		for _, r := range rows {
			r.Note("the average over the trace from 0 to %.6g %s", alone.Run.Horizon, alone.Root.TimeUnit())
		}
	}
	return window, setup
}
