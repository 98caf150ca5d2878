package plan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
)

// A Range is a number that a search may vary, ends included.
type Range struct {
	Key       string
	Low, High float64
	Integer   bool
}

// at returns the value a share u of the way along the range: on a logarithmic
// scale if it spans two decades, and to six digits of its width, so that the
// answer can be typed back in.
func (r Range) at(u float64) float64 {
	x, width := r.Low+u*(r.High-r.Low), r.High-r.Low
	if r.logarithmic() {
		x = r.Low * math.Pow(r.High/r.Low, u)
		width = x
	}
	switch {
	case r.Integer:
		x = math.Round(x)
	case u <= 0 || width == 0:
		return r.Low
	case u >= 1:
		return r.High
	default:
		if scale := math.Pow(10, 5-math.Floor(math.Log10(width))); scale >= 1 {
			x = math.Round(x*scale) / scale
		}
	}
	return min(r.High, max(r.Low, x))
}

func (r Range) logarithmic() bool { return r.Low > 0 && r.High >= 100*r.Low }

// share is the inverse of at.
func (r Range) share(x float64) float64 {
	if r.logarithmic() {
		return math.Log(x/r.Low) / math.Log(r.High/r.Low)
	}
	return (x - r.Low) / (r.High - r.Low)
}

// A Search is the question of how to set some numbers.
type Search struct {
	Objective
	Ranges []Range
	Seed   uint64
	// Start, if set, is a setting that is known to be good.
	Start []float64
	// Precision is the relative difference in the objective that is too small
	// to matter.
	Precision float64
	// Evaluate scores settings, each with a value for every range. Calls with
	// the same draw share their random numbers, and others are independent.
	// With [ErrBudget] it may return the first scores.
	Evaluate func(ctx context.Context, settings [][]float64, draw int) ([]Score, error)
}

// ErrNoValue says that the objective has no value anywhere that was tried.
var ErrNoValue = errors.New("the objective has no value at any setting that was tried")

// ErrBudget says that no more settings can be scored.
var ErrBudget = errors.New("the search has spent its budget of work")

// A genome holds a share from 0 to 1 of each range.
type genome []float64

// A searcher is the state of one search.
type searcher struct {
	*Search
	rand *rand.Rand
	// scores holds each setting's score on draw 0.
	scores map[string]Score
	// tried has a genome for each of those, best first.
	tried []genome
}

const (
	generations = 10
	finalists   = 5
	// repeats is how many fresh draws judge the finalists, and how many more
	// give the winner's value.
	repeats = 4
)

// Solve fills in the plan's best setting. After an error that is the best so far.
//
// A genetic search finds the region, and steps along each axis finish the job,
// all on one draw of the random numbers. The best on that draw owes some of its
// score to luck, so fresh draws pick among the finalists, and yet others give
// the value that is reported.
func (s *Search) Solve(ctx context.Context, plan *result.Plan) error {
	r := &searcher{Search: s, rand: rand.New(rand.NewPCG(s.Seed, 0x706c616e)), scores: map[string]Score{}}
	err := r.evolve(ctx)
	if err == nil {
		err = r.polish(ctx)
	}
	if len(r.tried) == 0 || math.IsNaN(r.score(r.tried[0]).Value) {
		if err == nil || errors.Is(err, ErrBudget) {
			return ErrNoValue
		}
		return err
	}
	plan.Best = r.report(r.tried[0], r.score(r.tried[0]))
	if err != nil {
		return err
	}
	winner, score, err := r.confirm(ctx)
	if err != nil {
		return err
	}
	plan.Best = r.report(winner, score)
	return r.addFlatness(ctx, winner, plan)
}

func (r *searcher) setting(g genome) []float64 {
	setting := make([]float64, len(g))
	for i, u := range g {
		setting[i] = r.Ranges[i].at(u)
	}
	return setting
}

func (r *searcher) score(g genome) Score { return r.scores[fmt.Sprint(r.setting(g))] }

// try scores those of the genomes whose settings are new.
func (r *searcher) try(ctx context.Context, genomes ...genome) error {
	var fresh []genome
	var settings [][]float64
	for _, g := range genomes {
		setting := r.setting(g)
		if _, known := r.scores[fmt.Sprint(setting)]; !known && !slices.ContainsFunc(settings, func(s []float64) bool { return slices.Equal(s, setting) }) {
			fresh, settings = append(fresh, g), append(settings, setting)
		}
	}
	scores, err := r.Evaluate(ctx, settings, 0)
	for i, g := range fresh[:len(scores)] {
		r.scores[fmt.Sprint(settings[i])] = scores[i]
		place := slices.IndexFunc(r.tried, func(other genome) bool { return r.lead(scores[i], r.score(other)) > 0 })
		if place < 0 {
			place = len(r.tried)
		}
		r.tried = slices.Insert(r.tried, place, g)
	}
	return err
}

// evolve starts from a Latin hypercube. Each generation is bred from the best
// that have been tried, so that no good setting is ever lost.
func (r *searcher) evolve(ctx context.Context) error {
	size := 6 + 5*len(r.Ranges)
	population := make([]genome, 2*size)
	for range r.Ranges {
		for i, cell := range r.rand.Perm(len(population)) {
			population[i] = append(population[i], float64(cell)/float64(len(population)-1))
		}
	}
	if r.Start != nil {
		start := make(genome, len(r.Start))
		for i, x := range r.Start {
			start[i] = r.Ranges[i].share(x)
		}
		population = append(population, start)
	}
	if err := r.try(ctx, population...); err != nil {
		return err
	}
	for generation := range generations {
		parents, children := r.tried[:min(size, len(r.tried))], make([]genome, size)
		for i := range children {
			children[i] = r.breed(parents, 0.3*math.Pow(0.8, float64(generation)))
		}
		if err := r.try(ctx, children...); err != nil {
			return err
		}
	}
	return nil
}

// breed blends two winners of tournaments and mutates the blend. A gene that
// overshoots is put on the end of its range, where optima often lie.
func (r *searcher) breed(parents []genome, spread float64) genome {
	pick := func() genome { return parents[min(r.rand.IntN(len(parents)), r.rand.IntN(len(parents)))] }
	a, b := pick(), pick()
	child := make(genome, len(a))
	for i := range child {
		u := a[i] + (2*r.rand.Float64()-0.5)*(b[i]-a[i])
		if r.rand.IntN(len(child)+1) == 0 {
			u += spread * r.rand.NormFloat64()
		}
		child[i] = min(1, max(0, u))
	}
	return child
}

// moved returns g with one gene replaced.
func (g genome) moved(axis int, u float64) genome {
	moved := slices.Clone(g)
	moved[axis] = min(1, max(0, u))
	return moved
}

// polish steps from the best along every axis, halving the step whenever that
// fails, until no step makes a difference that can be told from noise.
func (r *searcher) polish(ctx context.Context) error {
	for round, step := 0, 0.125; round < 40 && step > 1e-4; round++ {
		best := r.tried[0]
		var around []genome
		for axis, u := range best {
			reach := step
			if span := r.Ranges[axis]; span.Integer {
				// However fine the step, the neighbouring integers are tried.
				for reach < 1 && (u+reach < 1 && span.at(u+reach) == span.at(u) || u > reach && span.at(u-reach) == span.at(u)) {
					reach *= 1.25
				}
			}
			around = append(around, best.moved(axis, u-reach), best.moved(axis, u+reach))
		}
		if err := r.try(ctx, around...); err != nil {
			return err
		}
		if r.beats(r.score(r.tried[0]), r.score(best), 2) {
			continue
		}
		if !slices.ContainsFunc(around, func(g genome) bool { return r.beats(r.score(best), r.score(g), 2) }) {
			break
		}
		step /= 2
	}
	return nil
}
