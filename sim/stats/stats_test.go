package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Each case's interval should hold its true value in 95% of 1,000 trials. The
// count has a deviation of 7, so the floor of 920 gives a false alarm about
// once in 10⁵ seeds. An interval that is exact for a count is conservative.
func TestCoverage(t *testing.T) {
	poisson := func(r *rand.Rand, mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: r}.Rand() }
	downtime := func(r *rand.Rand, outages float64) (sum float64) {
		for range int(poisson(r, outages)) {
			sum += 1e-6 * r.ExpFloat64()
		}
		return sum
	}
	cases := []struct {
		name    string
		scale   Scale
		truth   float64
		samples int
		most    int
		draw    func(r *rand.Rand) (y, x float64)
	}{
		{"normal mean", Real, -3, 5, 980, func(r *rand.Rand) (float64, float64) { return r.NormFloat64() - 3, 1 }},
		{"exponential mean", Positive, 1, 30, 980, func(r *rand.Rand) (float64, float64) { return r.ExpFloat64(), 1 }},
		{"rare proportion", Probability, 0.002, 500, 1000, func(r *rand.Rand) (float64, float64) { return float64(count(r.Float64() < 0.002)), 1 }},
		{"proportion near 1", Probability, 0.99, 300, 1000, func(r *rand.Rand) (float64, float64) { return float64(count(r.Float64() < 0.99)), 1 }},
		{"share with few outages", Probability, 0.1e-6, 40, 1000, func(r *rand.Rand) (float64, float64) { return downtime(r, 0.1), 1 }},
		{"share with many outages", Probability, 5e-6, 60, 985, func(r *rand.Rand) (float64, float64) { return downtime(r, 5), 1 }},
		{"rare frequency", Positive, 0.005, 40, 1000, func(r *rand.Rand) (float64, float64) { return poisson(r, 0.05), 10 }},
		{"period", Positive, 5, 100, 980, func(r *rand.Rand) (float64, float64) { return 10, poisson(r, 2) }},
	}
	for _, c := range cases {
		r, covered := rand.New(rand.NewPCG(1, 1)), 0
		for range 1000 {
			var tally Tally
			for range c.samples {
				tally.AddRatio(c.draw(r))
			}
			if e := tally.Estimate(c.scale, 0.95); e.Low <= c.truth && c.truth <= e.High {
				covered++
			}
		}
		if covered < 920 || covered > c.most {
			t.Errorf("%s: covered %d of 1000, want 920 to %d", c.name, covered, c.most)
		}
	}
}

func TestMergeEqualsAdding(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var whole, merged Tally
	for range 20 {
		var part Tally
		for range r.IntN(5) {
			y, x := 1e9+r.NormFloat64(), 1+r.Float64()
			whole.AddRatio(y, x)
			part.AddRatio(y, x)
		}
		var restored Tally
		data, _ := part.MarshalBinary()
		if err := restored.UnmarshalBinary(data); err != nil || restored != part {
			t.Fatalf("encoding changed the tally: %v", err)
		}
		merged.Merge(&restored)
	}
	a, b := whole.Estimate(Positive, 0.95), merged.Estimate(Positive, 0.95)
	if a.Samples != b.Samples || math.Abs(a.Value/b.Value-1) > 1e-13 || math.Abs(a.Stderr/b.Stderr-1) > 1e-9 {
		t.Errorf("merged %+v, added %+v", b, a)
	}
}

func TestNothingSeenGivesABound(t *testing.T) {
	var share, frequency, period Tally
	for range 100 {
		share.AddRatio(0, 50)
		frequency.AddRatio(0, 50)
		period.AddRatio(50, 0)
	}
	poissonBound := -math.Log(0.025) / 5000
	if e := share.Estimate(Probability, 0.95); e.Low != 0 || math.Abs(e.High-(1-math.Pow(0.025, 0.01))) > 1e-12 {
		t.Errorf("share: %+v", e)
	}
	if e := frequency.Estimate(Positive, 0.95); e.Low != 0 || math.Abs(e.High/poissonBound-1) > 1e-12 {
		t.Errorf("frequency: %+v", e)
	}
	if e := period.Estimate(Positive, 0.95); !math.IsNaN(e.Value) || math.Abs(e.Low*poissonBound-1) > 1e-12 || !math.IsInf(e.High, 1) {
		t.Errorf("period: %+v", e)
	}
}

func TestCensoredTimesAreNotFailures(t *testing.T) {
	censoredAt := func(limit float64) Estimate {
		r := rand.New(rand.NewPCG(1, 3))
		var tally Tally
		for range 20_000 {
			if life := 10 * r.ExpFloat64(); life < limit {
				tally.Add(life)
			} else {
				tally.AddCensored(limit)
			}
		}
		return tally.Estimate(Positive, 0.95)
	}
	// Averaging the cut-off runs in would give 6.32 and 1.81. The first value
	// has a deviation of 0.089.
	if e := censoredAt(10); math.Abs(e.Value-10) > 4.9*0.089 || e.Low > 6.4 || e.Low < 6 || !math.IsInf(e.High, 1) || e.Censored == 0 {
		t.Errorf("got %+v, want about 10 with a lower bound near 6.3", e)
	}
	if e := censoredAt(2); !math.IsNaN(e.Value) || e.Low > 1.82 || e.Low < 1.7 || !math.IsInf(e.High, 1) {
		t.Errorf("got %+v, want only a lower bound just under 1.81", e)
	}
}

func TestGoalWaitsForSightings(t *testing.T) {
	goal := Goal{Precision: 0.9, Confidence: 0.95}
	var tally Tally
	for hits := 1; hits <= 100; hits++ {
		if goal.Progress(Probability, &tally) == 1 {
			t.Fatalf("met after %d sightings", hits-1)
		}
		for range 9 {
			tally.Add(1)
		}
		tally.Add(0)
	}
	if got := goal.Progress(Probability, &tally); got != 1 {
		t.Errorf("progress %v after 100 sightings, want 1", got)
	}
}

func TestQuantileShortcuts(t *testing.T) {
	for _, tail := range []float64{0.025, 1e-4, 1e-8} {
		if got, want := student(1000, tail), -(distuv.StudentsT{Sigma: 1, Nu: 1000}).Quantile(tail); math.Abs(got/want-1) > 2e-6 {
			t.Errorf("student at %g: %v, want %v", tail, got, want)
		}
		for _, ab := range [][2]float64{{501, 501}, {501, 20_000}, {1, 100_001}, {30, 100_001}, {499, 100_001}} {
			for _, p := range []float64{tail, 1 - tail} {
				got := mathext.RegIncBeta(ab[0], ab[1], betaQuantile(ab[0], ab[1], p))
				if math.Abs(min(got, 1-got)/tail-1) > 0.03 {
					t.Errorf("beta%v at %g has probability %g", ab, p, got)
				}
			}
		}
	}
}

func TestSkewnessSurvivesMerging(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	var whole, merged Tally
	var ys, xs []float64
	for range 20 {
		var part Tally
		for range r.IntN(8) {
			x := 1 + r.ExpFloat64()
			y := x*r.ExpFloat64() + 3
			whole.AddRatio(y, x)
			part.AddRatio(y, x)
			ys, xs = append(ys, y), append(xs, x)
		}
		merged.Merge(&part)
	}
	var squares, cubes float64
	for i, y := range ys {
		d := y - xs[i]*floats.Sum(ys)/floats.Sum(xs)
		squares, cubes = squares+d*d, cubes+d*d*d
	}
	want := cubes / math.Pow(squares, 1.5)
	if a, b := whole.m.skewness(), merged.m.skewness(); math.Abs(a/want-1) > 1e-9 || math.Abs(b/want-1) > 1e-9 {
		t.Errorf("added %v, merged %v, want %v", a, b, want)
	}
}

// Student's interval on the logarithm misses this mean in about 2% of trials at
// a confidence of 99.9%, and this one in about 0.6%. The limit lies over four
// deviations from each.
func TestSkewedSamplesSeldomGiveAFalseAlarm(t *testing.T) {
	r, misses := rand.New(rand.NewPCG(1, 5)), 0
	for range 6000 {
		var tally Tally
		for range 100 {
			tally.Add(math.Exp(1.5*r.NormFloat64() - 1.5*1.5/2))
		}
		if e := tally.Estimate(Positive, 0.999); e.Low > 1 || e.High < 1 {
			misses++
		}
	}
	if misses > 70 {
		t.Errorf("%d of 6,000 intervals miss the mean", misses)
	}
}

// Weighted samples of a share that is all but 1, and of the time that is left.
func TestWeightedSamplesStayInRange(t *testing.T) {
	const left = 1e-12
	r := rand.New(rand.NewPCG(1, 6))
	for range 200 {
		var down, up Tally
		for range 1000 {
			weight := 2 * r.Float64() * (1 - left)
			down.Add(weight)
			up.Add(1 - weight)
		}
		share, rest := down.Estimate(Probability, 1-1e-8), up.Estimate(Positive, 1-1e-8)
		if share.Value > 1 || share.High != 1 || share.Low > share.Value || rest.Value < 0 || rest.Low != 0 || rest.High < left {
			t.Fatalf("the share is %+v, and the rest %+v", share, rest)
		}
	}
}

func TestTheFirstEncodingIsRead(t *testing.T) {
	var tally, restored Tally
	for _, y := range []float64{1, 2, 6} {
		tally.Add(y)
	}
	data, _ := tally.MarshalBinary()
	const firstSize = 1 + 13*8
	data[0] = 1
	if err := restored.UnmarshalBinary(data[:firstSize]); err != nil || restored.m.basics != tally.m.basics {
		t.Errorf("got %+v and the error %v", restored, err)
	}
}

func TestSharesThatRoundingOrOneHeavySampleWouldMisjudge(t *testing.T) {
	for name, c := range map[string]struct {
		sample func(i int) (y, x float64)
		holds  float64
	}{
		"differences lost in rounding": {func(i int) (y, x float64) { return 1 - 2e-7 + 1e-7*float64(i%3-1), 1 }, 1 - 1.9e-7},
		"squares that underflow":       {func(i int) (y, x float64) { return 1e-205 * float64(1+i%3), 1 }, 1.7e-205},
		"one sighting, in a heavy sample": {func(i int) (y, x float64) {
			if i == 0 {
				return 20, 20
			}
			return 0, 1
		}, 0.7},
	} {
		var tally Tally
		for i := range 30 {
			tally.AddRatio(c.sample(i))
		}
		if e := tally.Estimate(Probability, 0.95); !(e.Low <= c.holds && c.holds <= e.High) {
			t.Errorf("%s: %+v leaves out %v", name, e, c.holds)
		}
	}
}

// There are more of them than can be kept, so some share a slot.
func TestKeptQuantilesAreTheTrueOnes(t *testing.T) {
	for range 2 {
		for _, tail := range []float64{0.1, 0.05, 0.025, 0.005, 1e-4} {
			for df := 1.0; df < 1000; df++ {
				if got, want := student(df, tail), -(distuv.StudentsT{Sigma: 1, Nu: df}).Quantile(tail); got != want {
					t.Fatalf("student(%g, %g) = %g, want %g", df, tail, got, want)
				}
			}
		}
	}
}
