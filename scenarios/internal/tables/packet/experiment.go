package packet

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/mac"
	"dessim.example/dessim.git/internal/routing"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// experiment runs the flows from all-up to the horizon. Packets in one run
// share queues, routes and a topology, so each run is a single sample.
var experiment = &study.Experiment[outcome]{Name: "packets", Design: design}

const (
	// drainTime follows the last packet when no horizon is stated. It is
	// longer than a route discovery that fails.
	drainTime = 30 * mac.Second
	// heavyLoad is the most events that one replication may be known to need
	// without run.max_events saying so: about a minute's work.
	heavyLoad = 600e6
)

// span returns when counting starts and when a replication ends. The end is 0
// if nothing says when it is.
func (s *settings) span(run study.Run) (warmup, end mac.Tick) {
	if !math.IsNaN(run.Warmup) {
		warmup = nearest(toTicks(run.Warmup, s.unitSeconds))
	}
	if run.Horizon > 0 {
		return warmup, max(1, nearest(toTicks(run.Horizon, s.unitSeconds)))
	}
	for _, f := range s.flows {
		if f.packets == endless {
			return warmup, 0
		}
		end = max(end, f.due(f.packets-1)+drainTime)
	}
	return warmup, end
}

// runnable is the check of every packet measure.
func runnable(p *study.Point) *study.Refusal {
	s := study.Get[settings](p)
	if s == nil {
		return &study.Refusal{Problem: "needs [traffic]", Remedy: "add [traffic] with a list of flows"}
	}
	switch warmup, end := s.span(p.Run); {
	case end == 0:
		return &study.Refusal{Problem: "needs to know how long a replication is", Remedy: "set run.horizon, or give every flow a number of packets"}
	case end >= mac.MaxTick:
		return &study.Refusal{Problem: "cannot count microseconds for more than 35 years", Remedy: "shorten run.horizon"}
	case warmup >= end:
		return &study.Refusal{Problem: "counts from run.warmup to run.horizon, which leaves no time", Remedy: "shorten the warm-up, or raise the horizon"}
	case !slices.ContainsFunc(s.flows, func(f flow) bool { return f.sends(warmup, end) }):
		return &study.Refusal{Problem: "has no packet to count: no flow sends between run.warmup and run.horizon", Remedy: "check each flow's start, or raise the horizon"}
	case p.Run.Simulate && !p.Root.Get("run").Has("max_events") && s.load(end) > heavyLoad:
		return &study.Refusal{
			Problem: fmt.Sprintf("would overrun the event budget: the load needs some %.2g events for one replication", s.load(end)),
			Remedy:  "shorten run.horizon, lengthen the flows' interval, or allow the work with run.max_events",
		}
	}
	return nil
}

// load returns a low estimate of the events in one replication.
func (s *settings) load(end mac.Tick) float64 {
	const perPacket, perHello, perExchange = eventCost, 3 * eventCost, 5 * eventCost
	var offered, saturated float64
	if s.Hello == routing.HelloAlways {
		offered = perHello * float64(s.nodes) * float64(end/mac.Second)
	}
	for _, f := range s.flows {
		if length := float64(max(0, end-f.start)); f.saturated {
			// Saturated flows may all share one channel, so only the busiest counts.
			cycle := s.MAC.Airtime(mac.Frame{Bytes: f.bytes}) + mac.Preamble + s.MAC.Slot*mac.Tick(2+s.MAC.CWMin/2)
			saturated = max(saturated, perExchange*length/float64(cycle))
		} else {
			offered += perPacket * min(float64(f.packets), length/f.interval)
		}
	}
	return offered + saturated
}

func design(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[outcome] {
	s := study.Get[settings](p)
	warmup, end := s.span(p.Run)
	d := study.Design[outcome]{Setup: study.Setup{Method: "replications", Seldom: seldom(p, float64(end)/toTicks(1, s.unitSeconds))}}
	notes, hopeless := s.doubts(p, warmup, end)
	if hopeless && p.Run.Replications == 0 {
		d.Replications = leastRuns
	}
	lossless := !hopeless && s.lossless(ctx, p, rows, warmup, end)
	if lossless {
		d.Replications = losslessRuns
		notes = append(notes, fmt.Sprintf("a pilot lost no packet, which puts run.precision out of reach, so the default budget is %d replications", losslessRuns))
	}
	for _, r := range rows {
		for _, note := range notes {
			r.Note("%s", note)
		}
		if why := s.silent(r); why != "" {
			r.Fix(0, why)
		} else if lossless {
			r.OverBudget()
		}
	}
	d.Worker = func() func(*study.Trial, func(*outcome)) {
		flows := s.inWorld(p, warmup, end)
		return func(t *study.Trial, emit func(*outcome)) {
			if flows.run(t) {
				emit(flows.outcome())
			}
		}
	}
	return d
}

// inWorld returns the flows in a new world of their own.
func (s *settings) inWorld(p *study.Point, warmup, end mac.Tick) *traffic {
	w := p.NewWorld()
	flows := newTraffic(w, s, warmup, end)
	w.Add(flows)
	return flows
}

// run runs one replication, and reports whether the budget let it finish.
func (t *traffic) run(trial *study.Trial) bool {
	const slice = 1024 // events between looks at the budget
	trial.Begin(t.w, false)
	// Starting costs about an event for each node.
	for spent := -int64(t.nodes); ; {
		reached := t.w.Run(t.clock.Time(t.end), slice)
		work := t.work()
		if more := trial.Spend(work - spent); reached || !more {
			return reached
		}
		spent = work
	}
}

// silent says why a row counts messages that are never sent, if it does.
func (s *settings) silent(r *study.Row) string {
	switch {
	case !slices.Contains(controlMeasures, r.Measure.Name):
	case s.Protocol != routing.AODV:
		return s.Protocol + " routing sends no messages"
	case s.Hello == routing.HelloNever && r.Of == routing.Hello.String():
		return "hellos are off"
	}
	return ""
}
