package planning

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// tune searches the ranges of plan.vary.
func (a *adviser) tune(ctx context.Context) error {
	search := plan.Search{Objective: a.ranking(), Seed: uint64(a.p.Seed), Precision: a.p.Run.Precision}
	for _, v := range a.varied {
		span, err := a.probe(v)
		if err != nil {
			return err
		}
		search.Ranges = append(search.Ranges, span)
	}
	t, usual := &tuner{adviser: a}, 100+80*len(a.varied)
	a.expected = usual
	if a.gains != nil {
		var err error
		search.Start, err = t.mapGains(ctx)
		if errors.Is(err, plan.ErrBudget) {
			a.cutShort("The map is left out, since solving each cell takes more than the budget of work; give it fewer cells, or state run.max_events.")
		} else if err != nil {
			return err
		}
	}
	t.begin(usual, 0)
	var lacking []string
	search.Evaluate = func(ctx context.Context, settings [][]float64, draw int) ([]plan.Score, error) {
		readings, err := t.scoreAll(ctx, len(settings), func(ctx context.Context, i, workers int, solve bool) (reading, error) {
			return a.scoreSetting(ctx, settings[i], draw, workers, solve)
		})
		for _, r := range readings {
			if r.lacking != "" {
				lacking = append(lacking, r.lacking)
			}
		}
		return scoresOf(readings), err
	}
	err := search.Solve(ctx, a.plan)
	a.markBest()
	if errors.Is(err, plan.ErrNoValue) {
		return a.noValue("at any setting that was tried", lacking[0])
	}
	if errors.Is(err, plan.ErrBudget) {
		a.cutShort("The search ended where its budget of work ran out, so a better setting may exist; with run.max_events stated it has no such limit.")
		err = nil
	}
	if lacking != nil {
		a.note(fmt.Sprintf("%d of the settings tried have no value and were passed over; the first: %s.", len(lacking), lacking[0]))
	}
	return err
}

// A setting is a value for a dotted key.
type setting struct {
	key   string
	value any
}

// with reads the point again, with some keys set.
func (a *adviser) with(settings []setting) (_ *study.Point, err error) {
	doc := a.p.Root.Document()
	for _, s := range settings {
		doc, err = doc.With(s.key, s.value)
		if err != nil {
			return nil, err
		}
	}
	return a.Read(doc)
}

func (v varied) setting(x float64) setting {
	switch {
	case v.unit != "":
		return setting{v.Key, strconv.FormatFloat(x, 'f', -1, 64) + v.unit}
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return setting{v.Key, int64(x)}
	}
	return setting{v.Key, x}
}

// probe checks that the scenario takes both ends of a range, and finds whether
// the key is an integer: it is if it takes those and refuses a half more than
// the first. How the scenario writes it does not tell, as in range = 300.
func (a *adviser) probe(v varied) (plan.Range, error) {
	if a.p.Root.Sweeps(v.Key) {
		return v.Range, v.at.Mistake(v.Key+" is both swept and varied", "take it out of [sweep] or plan.vary")
	}
	try := func(x float64) error {
		_, err := a.with([]setting{v.setting(x)})
		return err
	}
	for _, end := range []float64{v.Low, v.High} {
		err := try(end)
		if mistake, ok := errors.AsType[*config.Error](err); ok {
			err = v.at.Mistake(fmt.Sprintf("plan.vary reaches %s = %g, where %s", v.Key, end, mistake.Problem), mistake.Remedy)
		}
		if err != nil {
			return v.Range, err
		}
	}
	v.Integer = v.Low == math.Trunc(v.Low) && v.High == math.Trunc(v.High) && try(v.Low+0.5) != nil
	return v.Range, nil
}

// scoreSetting takes a setting that the scenario refuses as one with no value,
// since keys that are each in range may still not go together.
func (a *adviser) scoreSetting(ctx context.Context, values []float64, draw, workers int, solve bool) (reading, error) {
	// With a stream for each part, changing one part's law leaves the rest alone.
	settings := []setting{{"run.clocks", "per-part"}}
	budget := a.share() / 2
	if draw > 0 {
		budget *= 8 // these few decide the winner and its value
		stream := sim.Seeds{Seed: uint64(a.p.Seed)}.Stream("plan", uint64(draw))
		settings = append(settings, setting{"seed", int64(stream.Uint64() >> 12)})
	}
	for i, x := range values {
		settings = append(settings, a.varied[i].setting(x))
	}
	r, err := a.scoreWith(ctx, settings, workers, budget, solve)
	if mistake, ok := errors.AsType[*config.Error](err); ok {
		return lacking(mistake.Problem), nil
	}
	// A search meets many settings too poor to be worth their precision.
	if draw == 0 {
		r.cutShort, r.warnings = false, nil
	}
	return r, err
}

func (a *adviser) scoreWith(ctx context.Context, settings []setting, workers int, budget int64, solve bool) (reading, error) {
	design, err := a.with(settings)
	if err != nil {
		return reading{}, err
	}
	design = design.Variant()
	design.Run.Solve = design.Run.Solve && solve
	o, err := readObjective(design)
	if err != nil {
		return reading{}, err
	}
	return o.score(ctx, design, workers, budget)
}
