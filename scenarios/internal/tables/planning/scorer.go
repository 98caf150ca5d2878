package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// A scorer scores sets of choices, each once however often it is asked.
//
// Every design is the whole network with the unchosen candidates held down, so
// all have the same parts, which fail at the same instants in every simulation.
type scorer struct {
	*adviser
	method
	// goal gives a point's objective, which need not be the plan's.
	goal func(*study.Point) (objective, error)
	// read reads the scenario with some options set. It is nil if that is just the point itself.
	read    study.Reader
	workers int
	// budget is that of one design's events.
	budget int64
	// slowed is told that derivative passes were given up. It is nil for a draw,
	// which leaves the plan's notes and forecast alone.
	slowed func()
	// solving is what its jobs so far were charged for that.
	jobs, solving int64

	known  map[string]reading
	staged sync.Mutex // guards stages
	stages map[string]func() (*stage, error)
}

// A method is how designs are scored. The baseline settles it, so that no
// other design pays for an attempt that is bound to fail.
type method struct {
	// bySlopes takes the gains of candidates from a derivative pass, and
	// simulateOnly spares the designs without options any solving.
	bySlopes, simulateOnly bool
	// memoryShares, if set, divides the solvers' memory, and with it their work.
	memoryShares int64
}

// A stage is the scenario with some options set, to which candidates are added.
type stage struct {
	p *study.Point
	objective
	// slopes gives nil where a derivative pass does not apply.
	slopes func() *slopes
}

func (a *adviser) newScorer(goal func(*study.Point) (objective, error)) *scorer {
	s := &scorer{adviser: a, goal: goal, workers: a.Workers, known: map[string]reading{}}
	if a.options != nil {
		s.read = a.Read
	}
	return s
}

// stage returns that of a set of options, and keeps a few.
func (s *scorer) stage(options plan.Set) (*stage, error) {
	const kept = 32
	key := fmt.Sprint(options)
	s.staged.Lock()
	if s.stages == nil || len(s.stages) >= kept && s.stages[key] == nil {
		s.stages = map[string]func() (*stage, error){}
	}
	if s.stages[key] == nil {
		s.stages[key] = sync.OnceValues(func() (*stage, error) { return s.newStage(options) })
	}
	get := s.stages[key]
	s.staged.Unlock()
	return get()
}

func (s *scorer) newStage(options plan.Set) (*stage, error) {
	p := s.p
	if s.read != nil {
		doc, err := s.document(options)
		if err == nil {
			p, err = s.read(doc)
		}
		if err != nil {
			return nil, err
		}
	}
	p = p.Variant()
	p.Warnings = nil // the plan has them already
	if s.overUsers() {
		p.CutOff = s.p.CutOff
	}
	o, err := s.goal(p)
	return &stage{p, o, sync.OnceValue(func() *slopes { return newSlopes(p, o, s.workers) })}, err
}

// document returns the scenario with some options set. Where there are any, each
// part has a stream of its own, so that changing one law leaves the rest alone.
func (s *scorer) document(options plan.Set) (doc *config.Document, err error) {
	doc = s.p.Root.Document()
	if s.options != nil {
		doc, err = doc.With("run.clocks", "per-part")
	}
	for i := 0; i < len(options) && err == nil; i++ {
		o := s.option(options[i])
		doc, err = o.apply(doc, len(o.changes))
	}
	return doc, err
}

// settle scores the baseline, and from it chooses the method.
func (s *scorer) settle(ctx context.Context) error {
	readings, err := s.readings(ctx, []plan.Set{nil})
	if err != nil {
		return err
	}
	baseline := readings[0]
	stage, err := s.stage(nil)
	if err != nil {
		return err
	}
	s.bySlopes = baseline.Kind == result.Exact && len(stage.p.Absent) > 0 && stage.slopes() != nil
	s.simulateOnly = baseline.Kind == result.BySimulation
	if !s.bySlopes && !s.simulateOnly && s.economise(stage, baseline) && s.simulateOnly && baseline.Kind != result.Exact {
		clear(s.known) // a simulated baseline pairs with the designs, and bounds do not
	}
	return nil
}

// economise turns to simulation or to rougher bounds, and reports so, if solving
// each choice like the baseline would take several times the plan's budget.
func (s *scorer) economise(stage *stage, baseline reading) bool {
	if int64(len(s.choices))*baseline.work <= solvingBudget() || s.p.Run.Memory > 0 || s.statesEffort() {
		return false
	}
	s.simulateOnly, s.memoryShares = stage.canSimulate(stage.p), int64(len(s.choices))
	how := "share the solver's memory, and may get only bounds"
	if s.simulateOnly {
		how = "are simulated"
	}
	s.note("Solving each choice in full would take many times the plan's budget of work, so they " + how + "; with run.memory stated, each is solved.")
	return true
}

// jobsFor returns how many jobs some work takes.
func (s *scorer) jobsFor(w plan.Work) int {
	if s.bySlopes {
		return min(w.Designs, w.Rounds*(1+len(s.options)))
	}
	return w.Designs
}

// meanSolving returns what a job has been charged for solving, on average.
func (s *scorer) meanSolving() int64 { return s.solving / max(1, s.jobs) }

// readings scores the sets. With an error it returns those that are known.
func (s *scorer) readings(ctx context.Context, sets []plan.Set) ([]reading, error) {
	unknown := func() []plan.Set {
		return slices.DeleteFunc(slices.Clone(sets), func(set plan.Set) bool {
			_, ok := s.known[fmt.Sprint(set)]
			return ok
		})
	}
	var err error
	if s.bySlopes {
		err = s.derive(ctx, unknown())
	}
	if err == nil {
		err = s.scoreEach(ctx, unknown())
	}
	readings := make([]reading, len(sets))
	for i, set := range sets {
		readings[i] = s.known[fmt.Sprint(set)]
	}
	return readings, err
}

// scoreEach solves or simulates each design by itself.
func (s *scorer) scoreEach(ctx context.Context, sets []plan.Set) error {
	readings := make([]reading, len(sets))
	err := sideBySide(ctx, len(sets), s.workers, func(i, workers int) error {
		candidates, options := s.split(sets[i])
		stage, err := s.stage(options)
		if err != nil {
			return err
		}
		design := stage.p.Variant()
		design.Absent = stage.without(candidates)
		if s.simulateOnly && (len(options) == 0 || s.memoryShares > 0) {
			design.Run.Solve = false
		}
		if s.memoryShares > 0 {
			design.Run.Memory = max(1, cmp.Or(design.Run.Memory, study.DefaultMemory)/s.memoryShares)
		}
		readings[i], err = s.scoreAlone(ctx, func(ctx context.Context) (reading, error) { return stage.score(ctx, design, workers, s.budget) })
		return err
	})
	for i, r := range readings {
		if r.Kind != "" || r.lacking != "" {
			s.known[fmt.Sprint(sets[i])] = r
			s.jobs, s.solving = s.jobs+1, s.solving+r.work
		}
	}
	return err
}

// without returns the candidates that are not chosen.
func (s *stage) without(chosen plan.Set) (absent []world.Part) {
	for c, part := range s.p.Absent {
		if _, found := slices.BinarySearch(chosen, c); !found {
			absent = append(absent, part)
		}
	}
	return absent
}
