package study

import "dessim.example/dessim.git/models/world"

// A Start begins the replications of the measures "from all-up": with
// everything up or, if run.start says so, at a random instant of the long run.
type Start struct {
	stationary bool
	window     Window
}

// StartOf returns the point's start, and notes on the rows anything that makes it doubtful.
func StartOf(p *Point, rows []*Row) Start {
	if !p.Run.Stationary {
		return Start{}
	}
	return Start{true, LongRun(p, rows)}
}

// Begin starts a replication and returns the clock's reading, from which the
// measure's times count. A warm-up runs on through any [world.World.Stop], and
// ok is false if the trial was cut off in it.
func (s Start) Begin(t *Trial, w *world.World) (zero float64, ok bool) {
	t.Begin(w, s.stationary)
	if !s.stationary {
		return 0, true
	}
	zero = s.window.Warmup + s.window.offset(t.Seeds)
	return zero, zero == 0 || t.Run(w, zero, nil)
}

// startRefusal refuses a stationary start where there is no long run.
func (p *Point) startRefusal(m *Measure) *Refusal {
	if !p.Run.Stationary || !m.In(AllUpFamily) {
		return nil
	}
	if why := p.Traits().NoLongRun; why != "" {
		return &Refusal{"cannot start from the long run, because " + why, "add a repair, or leave out run.start"}
	}
	return nil
}

func (p *Point) reviewStart() {
	if !p.Run.Stationary {
		return
	}
	if why := p.Traits().NoLongRun; why != "" {
		p.Root.Get("run").Get("start").Invalid("needs a long run, and "+why, "add a repair, or leave the key out")
	}
	if len(p.asked()) > 0 && !p.Asks(func(m *Measure) bool { return m.In(AllUpFamily, ProgramFamily) }) {
		p.Unused("run.start", "it is for those from all-up, such as mtff, reliability and sla_breach")
	}
}
