package packet

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// experiment runs the flows from all-up to the horizon. Packets in one run
// share queues, routes and a topology, so each run is a single sample.
var experiment = &study.Experiment[outcome]{Name: "packets", Design: design}

// heavyLoad is the most events that one replication may be known to need
// without run.max_events saying so: about a minute's work.
const heavyLoad = 600e6

// runnable is the check of every packet measure.
func runnable(p *study.Point) *study.Refusal {
	s := study.Get[settings](p)
	if s == nil {
		return &study.Refusal{Problem: "needs [traffic]", Remedy: "add [traffic] with a list of flows"}
	}
	end, load := s.End(), s.LeastWork(len(p.Network.Nodes))
	switch {
	case s.Horizon == 0 && slices.ContainsFunc(s.Flows, func(f packet.Flow) bool { return f.Packets == 0 }):
		return &study.Refusal{Problem: "needs to know how long a replication is", Remedy: "set run.horizon, or give every flow a number of packets"}
	case math.IsInf(end, 1):
		return &study.Refusal{Problem: "cannot count microseconds for more than 35 years", Remedy: "shorten run.horizon"}
	case s.Warmup >= end:
		return &study.Refusal{Problem: "counts from run.warmup to run.horizon, which leaves no time", Remedy: "shorten the warm-up, or raise the horizon"}
	case len(s.idle()) == len(s.Flows):
		return &study.Refusal{Problem: "has no packet to count: no flow sends between run.warmup and run.horizon", Remedy: "check each flow's start, or raise the horizon"}
	case p.Run.Simulate && !p.Root.Get("run").Has("max_events") && load > heavyLoad:
		return &study.Refusal{
			Problem: fmt.Sprintf("would overrun the event budget: the load needs some %.2g events for one replication", load),
			Remedy:  "shorten run.horizon, lengthen the flows' interval, or allow the work with run.max_events",
		}
	}
	return nil
}

func design(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[outcome] {
	s := study.Get[settings](p)
	d := study.Design[outcome]{Setup: study.Setup{Method: "replications", Seldom: seldom(p, s.End())}}
	notes, hopeless := s.doubts(p)
	if hopeless && p.Run.Replications == 0 {
		d.Replications = leastRuns
	}
	neverLost := ""
	if !hopeless {
		neverLost = s.neverLost(ctx, p, rows)
	}
	if neverLost != "" {
		d.Replications = losslessRuns
		notes = append(notes, fmt.Sprintf("a pilot lost no %s, which puts run.precision out of reach, so the default budget is %d replications", neverLost, losslessRuns))
	}
	for _, r := range rows {
		for _, note := range notes {
			r.Note("%s", note)
		}
		if r.Measure.Name == frameLossName {
			r.IfEmpty = "no frame was tried on this link"
		}
		if why := s.silent(r); why != "" {
			r.Fix(0, why)
		} else if neverLost != "" {
			r.OverBudget()
		}
	}
	d.Worker = func() func(*study.Trial, func(*outcome)) {
		run := s.replicator(p, rows)
		var still *world.World
		if study.AnyOf(rows, underLoadName) {
			still = p.StillWorld()
		}
		return func(t *study.Trial, emit func(*outcome)) {
			o := outcome{Outcome: run(t)}
			if o.Outcome == nil {
				return
			}
			if still != nil {
				o.down = shareDown(t, still, o.Links)
			}
			emit(&o)
		}
	}
	return d
}

// traffic returns the flows in a world. They were checked as they were read.
func (s *settings) traffic(w *world.World) *packet.Traffic {
	t, err := packet.New(w, s.Model)
	if err != nil {
		panic(err)
	}
	return t
}

// replicator returns a function that runs one replication in a world of its
// own. The outcome is nil if the budget did not let it finish.
func (s *settings) replicator(p *study.Point, rows []*study.Row) func(*study.Trial) *packet.Outcome {
	const slice = 1024 // events between looks at the budget
	w, end := p.NewWorld(), s.End()
	counting := *s
	counting.CountLinks = study.AnyOf(rows, frameLossName, underLoadName)
	traffic := counting.traffic(w)
	w.Add(traffic)
	return func(trial *study.Trial) *packet.Outcome {
		trial.Begin(w, false)
		// Starting costs about an event for each node.
		spent := -int64(len(p.Network.Nodes))
		for {
			reached := w.Run(end, slice)
			trial.Heed(w)
			work := traffic.Work()
			more := trial.Spend(work - spent)
			if reached {
				return traffic.Outcome()
			}
			if !more {
				return nil
			}
			spent = work
		}
	}
}

// silent says why a row counts messages that are never sent, if it does.
func (s *settings) silent(r *study.Row) string {
	switch {
	case !slices.Contains(controlMeasures, r.Measure.Name):
	case s.Routing != packet.AODV:
		return string(s.Routing) + " routing sends no messages"
	case s.Hellos == packet.HelloNever && r.Of == "hello":
		return "hellos are off"
	}
	return ""
}
