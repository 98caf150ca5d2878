package plan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

// A pacer limits only the rounds.
type pacer func(order, search Work) bool

func (p pacer) Proceed(order, search Work) bool { return p(order, search) }
func (pacer) Overspent() bool                   { return false }
func (pacer) TryAll(Work) bool                  { return true }

// placement has candidates a, b, c… and scores a set exactly, by value.
func placement(candidates int, value func(Set) float64) *Placement {
	p := &Placement{
		Attaches: func(int, Set) bool { return true }, Excluded: func(int, Set) bool { return false },
		Pacer: pacer(func(_, _ Work) bool { return true }), Confidence: 0.95,
	}
	for c := range candidates {
		p.Choices = append(p.Choices, result.Choice{Name: string(rune('a' + c))})
	}
	p.Evaluate = func(_ context.Context, sets []Set) (scores []Score, _ error) {
		for _, s := range sets {
			scores = append(scores, Score{Value: value(s), Kind: result.Exact})
		}
		return scores, nil
	}
	return p
}

func additive(gains ...float64) *Placement {
	return placement(len(gains), func(s Set) (sum float64) {
		for _, c := range s {
			sum += gains[c]
		}
		return sum
	})
}

func price(p *Placement, budget float64, costs ...float64) {
	p.Budget = &budget
	for c, cost := range costs {
		p.Choices[c].Cost = new(result.Number(cost))
	}
}

type solver interface {
	Solve(context.Context, *result.Plan) error
}

func solve(t *testing.T, s solver) (plan result.Plan) {
	t.Helper()
	if err := s.Solve(t.Context(), &plan); err != nil {
		t.Fatal(err)
	}
	return plan
}

func steps(plan result.Plan) (text string) {
	for _, s := range plan.Steps {
		text += fmt.Sprintf("%v=%v by %v;", s.Add, s.Value, s.Margin)
	}
	return text
}

func TestOrderGroupsTiesAndGivesMargins(t *testing.T) {
	p := additive(1, 4, 4, 7)
	if got, want := steps(solve(t, p)), "[d]=7 by 3;[b c]=15 by 3;[a]=16 by NaN;"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	p.LowerIsBetter = true
	p.Attaches = func(c int, chosen Set) bool { return c == 3 || c < 2 && slices.Contains(chosen, 3) }
	plan := solve(t, p)
	if got, want := steps(plan), "[d]=7 by NaN;[a]=8 by 3;[b]=12 by NaN;"; got != want || len(plan.Notes) != 1 {
		t.Errorf("got %s and notes %q, want %s and a note on c", got, plan.Notes, want)
	}
}

func TestComparisonsAtTheExtremes(t *testing.T) {
	o := Objective{Probability: true}
	if !o.beats(Score{Value: 1, Rest: 1e-19}, Score{Value: 1, Rest: 2e-19}, 2) {
		t.Error("nineteen nines were not told apart")
	}
	never, none := Score{Value: math.Inf(1)}, Score{Value: math.NaN()}
	if got := (Objective{}).leaders([]Score{none, never, {Value: 1e300}, never}); !slices.Equal(got, []int{1, 3}) {
		t.Errorf("leaders = %v", got)
	}
}

// Two designs share noise of deviation 1 and have 0.02 of their own. Equal ones
// are split about once in 1,000 trials, so over five is a one in 10⁵ event.
func TestCommonNumbersSeparateWhatIndependentOnesCannot(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	splits := func(difference float64, paired bool) (n int) {
		for range 500 {
			scores := []Score{{Value: difference, Stderr: 1}, {Stderr: 1}}
			for range 32 {
				common := r.NormFloat64()
				for i := range scores {
					noise := (common + 0.02*r.NormFloat64()) / math.Sqrt(32)
					scores[i].Value += noise
					if paired {
						scores[i].Noise = append(scores[i].Noise, (common+0.02*r.NormFloat64())/math.Sqrt(32))
					}
				}
			}
			n += 2 - len(Objective{}.leaders(scores))
		}
		return n
	}
	if equal, apart, blind := splits(0, true), splits(0.3, true), splits(0.3, false); equal > 5 || apart < 500 || blind > 0 {
		t.Errorf("split %d equal pairs, %d unequal ones, and %d without pairing; want about 0, 500 and 0", equal, apart, blind)
	}
}

func TestBestSetFindsWhatGreedMisses(t *testing.T) {
	// b and c are worth nothing apart; d is free and useless.
	p := placement(4, func(s Set) (value float64) {
		if slices.Contains(s, 0) {
			value += 3
		}
		if slices.Contains(s, 1) && slices.Contains(s, 2) {
			value += 5
		}
		return value
	})
	price(p, 0.3, 0.25, 0.1, 0.2, 0)
	p.Downtime = func(_ context.Context, sets []Set) (down []Score, _ error) {
		for _, s := range sets {
			down = append(down, Score{Value: 1 - float64(len(s))/4, Rest: float64(len(s)) / 4, Kind: result.Exact})
		}
		return down, nil
	}
	best := solve(t, p).Best
	if !slices.Equal(best.Add, []string{"b", "c"}) || best.Method != result.Exhaustive || best.Value != 5 || *best.DowntimeSaved != 4380 {
		t.Errorf("best = %+v", best)
	}
}

func TestManyCandidatesAreChosenGreedily(t *testing.T) {
	p := additive(append(slices.Repeat([]float64{2}, 12), 90)...)
	price(p, 100, append(slices.Repeat([]float64{1}, 12), 100)...)
	plan := solve(t, p)
	if !slices.Equal(plan.Best.Add, []string{"m"}) || plan.Best.Method != result.Greedy || len(plan.Notes) != 1 {
		t.Errorf("best = %+v, notes %q", plan.Best, plan.Notes)
	}
}

// search maximises f, seen through noise of the given deviation.
func search(seed uint64, noise float64, f func(x, n float64) float64) *Search {
	return &Search{
		Ranges: []Range{{Key: "x", Low: -5, High: 5}, {Key: "n", Low: 1, High: 200, Integer: true}}, Seed: seed, Precision: 1e-4,
		Evaluate: func(_ context.Context, settings [][]float64, draw int) (scores []Score, _ error) {
			for _, s := range settings {
				r := rand.New(rand.NewPCG(math.Float64bits(s[0])+seed, uint64(s[1])<<8+uint64(draw)))
				scores = append(scores, Score{Value: f(s[0], s[1]) + noise*r.NormFloat64(), Stderr: noise})
			}
			return scores, nil
		},
	}
}

func TestSearchFindsTheHigherOfTwoPeaks(t *testing.T) {
	peaks := func(x, n float64) float64 {
		if x > 4.5 {
			return math.NaN()
		}
		return 10*math.Exp(-(x-3)*(x-3)) + 7*math.Exp(-(x+2)*(x+2)/4) - math.Abs(math.Log(n/37))
	}
	for seed := range uint64(20) {
		best := solve(t, search(seed, 0, peaks)).Best
		if best.Point["n"] != int64(37) || !(math.Abs(best.Point["x"].(float64)-3) < 0.01) || best.Flat {
			t.Errorf("seed %d: %+v", seed, best)
		}
	}
	if !reflect.DeepEqual(solve(t, search(1, 0.1, peaks)), solve(t, search(1, 0.1, peaks))) {
		t.Error("the same seed gave two plans")
	}
}

// The best of 200 noisy scores lies 2.7 deviations too high. The mean of 40
// reported values has a deviation of 0.08, and 0.4 is five of those.
func TestSearchOnAPlateauIsFlatAndUnflattered(t *testing.T) {
	mean := 0.0
	for seed := range uint64(40) {
		best := solve(t, search(seed, 1, func(_, _ float64) float64 { return 100 })).Best
		mean += float64(best.Value) / 40
		if !best.Flat {
			t.Errorf("seed %d: %+v is not flat", seed, best)
		}
	}
	if !(math.Abs(mean-100) < 0.4) {
		t.Errorf("mean reported value = %v, want 100", mean)
	}
}

func TestSearchWithNoValueAnywhere(t *testing.T) {
	if err := search(1, 0, func(_, _ float64) float64 { return math.NaN() }).Solve(t.Context(), &result.Plan{}); !errors.Is(err, ErrNoValue) {
		t.Errorf("got %v", err)
	}
}

// Two samples give a standard error that is often far too small. Equal designs
// should still be split about once in 1,000 trials; over 12 in 3,000 is a one
// in 10⁴ event, and taking the errors at face value splits about 200.
func TestFewSamplesDoNotSplitEqualDesigns(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	splits := func(samples int) (n int) {
		for range 3000 {
			scores := make([]Score, 2)
			for i := range scores {
				x, y := r.NormFloat64(), r.NormFloat64()
				scores[i] = Score{Value: (x + y) / 2, Stderr: math.Abs(x-y) / 2, Samples: samples}
			}
			n += 2 - len(Objective{}.leaders(scores))
		}
		return n
	}
	if counted, uncounted := splits(2), splits(0); counted > 12 || uncounted <= 12 {
		t.Errorf("split %d equal pairs, and %d with the samples uncounted", counted, uncounted)
	}
}

func TestTheOrderEndsWithItsStepsOrItsBudget(t *testing.T) {
	p := additive(1, 2, 3, 4, 5)
	p.Steps = new(2)
	if plan := solve(t, p); len(plan.Steps) != 2 || len(plan.Alone) != 5 || plan.Status != "" {
		t.Errorf("with two steps: %+v", plan)
	}
	var told []Work
	p.Steps, p.Pacer = nil, pacer(func(order, _ Work) bool {
		told = append(told, order)
		return len(told) < 3
	})
	if plan := solve(t, p); len(plan.Steps) != 3 || plan.Status != result.Budget || !slices.Equal(told, []Work{{4, 10}, {3, 6}, {2, 3}}) {
		t.Errorf("told %v, and gave %+v", told, plan)
	}
}

func TestEqualChoicesShareARankAndTheCheapestLeads(t *testing.T) {
	p := additive(4, 0, 4, 7)
	price(p, 9, 3, 1, 2, 5)
	var got string
	for _, c := range solve(t, p).Alone {
		got += fmt.Sprintf("%d %s %v %v;", c.Rank, c.Name, *c.PerCost, c.Helps)
	}
	if want := fmt.Sprintf("1 d 1.4 true;2 c 2 true;2 a %v true;4 b 0 false;", 4.0/3); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
