package survival

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestMeanHasTheChiSquaredInterval(t *testing.T) {
	e := Mean(2978, 2, 1, 0.95)
	near(t, "low", e.Low, 2*2978/14.449375, 1e-6) // χ²(0.975; 6)
	near(t, "high", e.High, 2*2978/0.4844186, 1e-6)
	none := Mean(1000, 0, 1, 0.95)
	near(t, "the bound", none.Low, 1000/-math.Log(0.025), 1e-9)
	if !math.IsInf(none.Value, 1) || !math.IsInf(none.High, 1) {
		t.Errorf("no failure gave %+v", none)
	}
}

func TestKaplanMeier(t *testing.T) {
	steps := KaplanMeier([]Spell{{4, true}, {1, true}, {2, false}, {4, false}, {3, true}, {9, false}}, 0.95)
	want := [][2]float64{{1, 5.0 / 6}, {3, 5.0 / 8}, {4, 5.0 / 12}, {9, 5.0 / 12}}
	if len(steps) != len(want) {
		t.Fatalf("steps %+v", steps)
	}
	for i, s := range steps {
		near(t, "the time", s.At, want[i][0], 0)
		near(t, "the share", s.Value, want[i][1], 1e-12)
	}
	near(t, "the first step's low end", steps[0].Low, math.Pow(5.0/6, math.Exp(1.959964*math.Sqrt(1.0/30)/math.Log(1.2))), 1e-6)
}

// With no censoring the lognormal fit is the normal one of the logarithms, and the median's interval is Student's.
func TestLognormalOfCompleteSpells(t *testing.T) {
	var spells []Spell
	var logs []float64
	for _, x := range []float64{0.3, 1, 2.5, 4, 7, 30, 31} {
		spells, logs = append(spells, Spell{x, true}), append(logs, math.Log(x))
	}
	f := Lognormal(spells, 0.95)
	mean, deviation := stat.MeanStdDev(logs, nil)
	near(t, "location", f.Location, mean, 1e-7)
	near(t, "sigma", f.Sigma(), deviation*math.Sqrt(6.0/7), 1e-7)
	near(t, "the half-width", f.Interval(func(l Law) float64 { return l.Location }).High-mean, 2.446912*deviation/math.Sqrt(7), 5e-3)
}

// The fits are checked against gonum's densities: no nearby law is likelier, and AIC is theirs.
func TestFitsAreThePeaks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, shape := range []float64{0.2, 1, 3, 200} {
		var spells []Spell
		for range 60 {
			life, watched := distuv.Weibull{K: shape, Lambda: 1e5, Src: random}.Rand(), 3e5*random.Float64()
			spells = append(spells, Spell{min(life, watched), life < watched})
		}
		likelihood := func(l Law) (sum float64) {
			var d interface {
				LogProb(float64) float64
				Survival(float64) float64
			} = distuv.Weibull{K: l.Shape(), Lambda: l.Scale()}
			if l.Lognormal {
				d = distuv.LogNormal{Mu: l.Location, Sigma: l.Sigma()}
			}
			for _, s := range spells {
				if s.Ended {
					sum += d.LogProb(s.Length)
				} else {
					sum += math.Log(d.Survival(s.Length))
				}
			}
			return sum
		}
		for _, f := range []*Fit{Weibull(spells, 0.95), Lognormal(spells, 0.95)} {
			near(t, "AIC", f.AIC, 4-2*likelihood(f.Law), 1e-9)
			for _, step := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				if other := (Law{f.Lognormal, f.Location + 1e-4*step[0]*f.Spread, f.Spread * (1 + 1e-4*step[1])}); likelihood(other) > likelihood(f.Law) {
					t.Errorf("%+v is likelier than %+v", other, f.Law)
				}
			}
		}
		mean, aic := Exponential(spells, 0.95)
		near(t, "the exponential's AIC", aic, 2-2*likelihood(Law{false, math.Log(mean.Value), 1}), 1e-9)
	}
	if Weibull([]Spell{{5, true}, {5, true}, {1, false}}, 0.95) != nil {
		t.Error("equal spells gave a shape")
	}
}

func TestPanelOfEqualGaps(t *testing.T) {
	p := NewPanel([]Pairs{{24, 900, 100, 90, 110}}, 0.95)
	a, b := 0.1, 0.45
	s := -math.Log(1-a-b) / 24
	near(t, "mttf", p.MTTF.Value, (a+b)/(s*a), 1e-12)
	near(t, "mttr", p.MTTR.Value, (a+b)/(s*b), 1e-12)
	if sparse := NewPanel([]Pairs{{24, 900, 100, 88, 12}}, 0.95); !sparse.TooSparse || math.Abs(sparse.Unavailability.Value-0.1/0.98) > 1e-12 {
		t.Errorf("states that are forgotten gave %+v", sparse)
	}
	if lasting := NewPanel([]Pairs{{24, 900, 10, 0, 50}}, 0.95); !math.IsInf(lasting.MTTR.Value, 1) || !(lasting.MTTF.Low < lasting.MTTF.Value && lasting.MTTF.Value < lasting.MTTF.High) {
		t.Errorf("no repair gave %+v", lasting)
	}
}

// Parts are simulated in continuous time, and looked at after one day or two.
// Of 300 right 95% intervals, fewer than 266 or more than 298 cover about once in 10⁵.
func TestPanelIntervalsCover(t *testing.T) {
	const runs, mttf, mttr = 300, 400.0, 40.0
	random := rand.New(rand.NewPCG(3, 4))
	var covered [2]int
	for range runs {
		gaps := []Pairs{{Gap: 24}, {Gap: 48}}
		down, next, now := false, mttf*random.ExpFloat64(), 0.0
		for k := range 1000 {
			g, was := &gaps[k%2], down
			for now += g.Gap; next < now; {
				down = !down
				next += map[bool]float64{false: mttf, true: mttr}[down] * random.ExpFloat64()
			}
			*map[[2]bool]*float64{{false, false}: &g.UpUp, {false, true}: &g.UpDown, {true, false}: &g.DownUp, {true, true}: &g.DownDown}[[2]bool{was, down}]++
		}
		p := NewPanel(gaps, 0.95)
		for i, e := range []Estimate{p.MTTF, p.MTTR} {
			if truth := []float64{mttf, mttr}[i]; e.Low <= truth && truth <= e.High {
				covered[i]++
			}
		}
	}
	if min(covered[0], covered[1]) < 266 || max(covered[0], covered[1]) > 298 {
		t.Errorf("of %d intervals, %v cover", runs, covered)
	}
}
