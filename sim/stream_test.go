package sim

import (
	"math"
	"slices"
	"testing"
)

// A change here changes every result for a given seed.
func TestStreamsAreStable(t *testing.T) {
	seeds := Seeds{Seed: 1, Replication: 2}
	s, derived := seeds.Stream("golden", 3), seeds.Derive("pilot").Stream("golden", 3)
	got := []uint64{s.Uint64(), s.Uint64(), uint64(s.IntN(1000)), uint64(s.Float64() * 1e9), uint64(s.Exp() * 1e9), derived.Uint64()}
	want := []uint64{0xe42d627c57c14de7, 0x51da655f0b30003b, 0x27e, 0x3782e3c1, 0x3e9de839, 0x475e58f55472d0a2}
	if !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}

// kolmogorov returns √n times the greatest gap between cdf and a sample's.
// For the right law it exceeds 2.7 about once in 10⁶.
func kolmogorov(draw func() float64, cdf func(float64) float64) float64 {
	sample := make([]float64, 200_000)
	for i := range sample {
		sample[i] = draw()
	}
	slices.Sort(sample)
	n, gap := float64(len(sample)), 0.0
	for i, x := range sample {
		gap = max(gap, math.Abs(cdf(x)-(float64(i)+0.5)/n))
	}
	return math.Sqrt(n) * gap
}

func TestDistributions(t *testing.T) {
	s := Seeds{Seed: 1}.Stream("test", 0)
	uniform := func(x float64) float64 { return x }
	exponential := func(x float64) float64 { return -math.Expm1(-x) }
	var n int64
	first := func(seeds Seeds, entity int64) float64 {
		s := seeds.Stream("test", uint64(entity))
		return s.Float64()
	}
	// Neighbouring streams are independent if their difference is uniform too.
	apart := func(a, b float64) float64 { return math.Mod(1+a-b, 1) }
	for name, c := range map[string]struct {
		draw func() float64
		cdf  func(float64) float64
	}{
		"Float64": {s.Float64, uniform},
		"IntN":    {func() float64 { return (float64(s.IntN(7)) + s.Float64()) / 7 }, uniform},
		"Exp":     {s.Exp, exponential},
		"Normal":  {s.Normal, func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }},
		"entities": {func() float64 {
			return apart(first(Seeds{}, n), first(Seeds{}, n+1))
		}, uniform},
		"replications": {func() float64 {
			return apart(first(Seeds{0, n}, 1), first(Seeds{0, n + 1}, 0))
		}, uniform},
		"seeds": {func() float64 {
			return apart(first(Seeds{uint64(n), 1}, 0), first(Seeds{uint64(n + 1), 0}, 0))
		}, uniform},
		"derived": {func() float64 {
			return apart(first(Seeds{0, n}, 0), first(Seeds{0, n}.Derive("test"), 0))
		}, uniform},
	} {
		s, n = Seeds{Seed: 1}.Stream(name, 0), 0
		draw := func() float64 { n += 2; return c.draw() }
		if k := kolmogorov(draw, c.cdf); !(k < 2.7) {
			t.Errorf("%s: Kolmogorov statistic %.2f", name, k)
		}
		if k := kolmogorov(func() float64 { return 1.05 * draw() }, c.cdf); !(k > 2.7) {
			t.Errorf("%s: a scale 5%% off went unnoticed (%.2f)", name, k)
		}
	}
}

func TestExpHasItsTail(t *testing.T) {
	const draws, far = 5_000_000, 9
	s, count := Seeds{Seed: 1}.Stream("tail", 0), 0.0
	for range draws {
		if s.Exp() > far {
			count++
		}
	}
	if want := draws * math.Exp(-far); math.Abs(count-want) > 4.9*math.Sqrt(want) {
		t.Errorf("%v draws beyond %v, want about %.0f", count, far, want)
	}
}
