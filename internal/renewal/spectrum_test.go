package renewal

import (
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
)

func TestShortfallHasItsLimits(t *testing.T) {
	const tail = 0.025
	for name, c := range map[string]struct {
		jump Jump
		want float64
	}{
		"a jump that never comes adds its mean": {Jump{1e9, 2e-9}, 3 + 2},
		"frequent jumps add their variance":     {Jump{1e-4, 1e8}, math.Sqrt(9 - 2*math.Log(tail))},
		"jumps too small to matter add nothing": {Jump{1e-200, 1}, 3},
	} {
		if got := Shortfall([]Jump{c.jump}, 3, tail); math.Abs(got/c.want-1) > 1e-3 {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func TestSpellsKeepTheShareOfTime(t *testing.T) {
	life := &network.Dist{Family: network.Exponential, Mean: 96}
	for _, span := range []Span{{Length: 1e4}, {Length: 1e4, Step: 50}, {Length: 0.1}} {
		for _, repair := range []*network.Dist{{Family: network.Fixed, Mean: 4}, {Family: network.Lognormal, Mean: 4, Sigma: 4}} {
			var s Spectrum
			s.AddSpells(span.Down(&network.Law{Life: life, Repair: repair}, 0), 0.3)
			mean := 0.0
			for _, j := range s.Jumps(10) {
				mean += j.Size * j.Count
			}
			if want := 10 * 0.3 * 0.04; math.Abs(mean/want-1) > 1e-6 {
				t.Errorf("%+v, %s: got %g, want %g", span, repair.Family, mean, want)
			}
		}
	}
}
