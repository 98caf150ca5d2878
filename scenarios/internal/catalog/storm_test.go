package catalog_test

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// The manual shows what stands between the two rules.
// ----

type settings struct{ gap, length float64 }

var tables = []schema.Field{schema.Key("storm", schema.Table(
	schema.Key("gap", schema.Duration, "The mean time between storms"),
	schema.Key("length", schema.Duration, "How long one lasts, on average"),
), "Storms that take all links down")}

var Model = study.Model{Tables: tables, Read: read, Measures: []*study.Measure{firstStorm}}

func read(p *study.Point) {
	t := p.Root.Get("storm").Keys()
	if !t.Present() {
		return
	}
	s := &settings{t.Need("gap").PositiveDuration(), t.Need("length").PositiveDuration()}
	study.Put(p, s)
	p.Processes = append(p.Processes, study.Process{
		Name: "[storm]", New: func(w *world.World) world.Process { return &storm{settings: s, w: w} },
		Traits: study.Traits{Clock: true, EventRate: 2 / (s.gap + s.length), Relaxation: s.length, Warmup: 20 * s.length},
	})
}

type storm struct {
	*settings
	w      *world.World
	random sim.Stream
}

func (s *storm) Start(w *world.World) {
	s.random = w.Stream("storm", 0)
	w.Calendar().After(s.gap*s.random.Exp(), s, 1)
}

func (s *storm) Handle(begins int) {
	change, mean := s.w.Release, s.gap
	if begins == 1 {
		change, mean = s.w.Hold, s.length
	}
	for i := range s.w.Network().Links {
		change(world.Link(i))
	}
	s.w.Calendar().After(mean*s.random.Exp(), s, 1-begins)
}

var firstStorm = &study.Measure{
	Name: "first_storm", Unit: study.Time, Definition: "The mean time to the first storm.",
	Check: func(p *study.Point) *study.Refusal {
		if study.Get[settings](p) == nil {
			return &study.Refusal{Problem: "needs storms", Remedy: "add [storm]"}
		}
		return nil
	},
	Observe: study.By(waiting, func(time *float64, _ *study.Row) study.Sample { return study.Value(*time) }),
	Solve: func(_ context.Context, p *study.Point, rows []*study.Row) error {
		rows[0].Answer = study.Exact("the law's mean", study.Get[settings](p).gap)
		return nil
	},
}

var waiting = &study.Experiment[float64]{Name: "first storm", Design: func(_ context.Context, p *study.Point, _ []*study.Row) study.Design[float64] {
	return study.Design[float64]{Worker: func() func(*study.Trial, func(*float64)) {
		w := p.StillWorld()
		w.Add(&storm{settings: study.Get[settings](p), w: w})
		return func(t *study.Trial, emit func(*float64)) {
			t.Begin(w, false)
			emit(new(w.Calendar().Next()))
		}
	}}
}}

// ----

func TestANewModelComposesWithTheOthers(t *testing.T) {
	doc, err := config.Parse("storm.toml", []byte(`
measures = ["first_storm", "availability"]
network.links = [{ from = "a", to = "b", mttf = 9, mttr = 1 }]
storm = { gap = 4, length = 1 }
run.precision = 0.02
`), nil)
	if err != nil {
		t.Fatal(err)
	}
	p, err := study.Read(doc, append(slices.Clone(catalog.Models), Model), study.Custom{})
	if err != nil {
		t.Fatal(err)
	}
	out, err := study.Evaluate(t.Context(), p, study.Options{})
	if err != nil {
		t.Fatal(err)
	}
	scenariotest.AllAgree(t, &result.Document{Results: out.Rows})
	scenariotest.Near(t, out.Rows[1], 0.9*0.8)
	if out.Rows[1].Analytic != nil {
		t.Errorf("the exact engine ignored the storms: %+v", out.Rows[1].Analytic)
	}
}

func TestTheManualShowsThisModel(t *testing.T) {
	source, _ := os.ReadFile("storm_test.go")
	page, err := os.ReadFile("../../../docs/how-to/adding-a-model.md")
	if model := strings.TrimSpace(strings.Split(string(source), "// ----\n")[1]); err != nil || !strings.Contains(string(page), model) {
		t.Errorf("docs/how-to/adding-a-model.md does not show the model in this file (%v)", err)
	}
}
