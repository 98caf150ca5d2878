package renewal

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// The two-state chain's forward equation gives each chance. A false alarm comes in
// one run of some 20,000, and a value that is 10% off must show however rare the state.
func TestACyclesChancesAreUnbiased(t *testing.T) {
	const draws, limit = 20_000, 4.9
	for _, c := range []struct{ life, repair, since float64 }{{1, 1, 0.5}, {1e9, 1, 2}, {1, 1e9, 25}, {1, 1e6, 1e-4}, {1, 0.01, 1e-3}, {1, 3, 1e3}} {
		exponential := func(mean float64) *network.Dist { return &network.Dist{Family: network.Exponential, Mean: mean} }
		cycle := NewCycle(&network.Law{Life: exponential(c.life), Repair: exponential(c.repair)}, nil, 0)
		decay := -(1/c.life + 1/c.repair) * c.since
		up := (c.life + c.repair*math.Exp(decay)) / (c.life + c.repair)
		want := [3]float64{-math.Expm1(decay) * c.repair / (c.life + c.repair), up, up / c.life}
		var samples [3][]float64
		random := sim.Seeds{Seed: 1}.Stream("cycle", 0)
		for range draws {
			got := cycle.After(0, c.since, &random)
			for k, x := range [...]float64{got.Down, got.Up, got.Failing} {
				samples[k] = append(samples[k], x/want[k])
			}
		}
		for k, ratios := range samples {
			mean, deviation := stat.MeanStdDev(ratios, nil)
			// A sample may leave out, in all its draws, what has a chance of a few in that number.
			allowed := limit*deviation/math.Sqrt(draws) + 10.0/draws
			if !(math.Abs(mean-1) < allowed && allowed < 0.1) {
				t.Errorf("%+v: chance %d is %g ± %g times the truth", c, k, mean, allowed)
			}
		}
	}
}

// Weighted, the instants are even over the stratum, in the long run and in a span.
func TestInstantsNearEndsAreUnbiased(t *testing.T) {
	const draws, limit = 20_000, 4.5
	timetable := NewTimetable(&network.Network{Maintenance: []network.Maintenance{{Links: []int{0, 1, 2}, First: 1, Every: 10, Stagger: 0.5, Renew: true}}})
	steady, _ := timetable.Strata(1)
	dated, _ := timetable.StrataBetween(1, 31, 1)
	for _, s := range []Stratum{steady[0], dated[0]} {
		var m Moment
		var weights, soon []float64
		random := sim.Seeds{Seed: 1}.Stream("instants", 0)
		for range draws {
			weight := s.NearEnds(&random, &m)
			weights, soon = append(weights, weight), append(soon, weight*10*math.Exp(-m.SinceEnd(0, false))/-math.Expm1(-10))
		}
		for _, samples := range [][]float64{weights, soon} {
			if mean, deviation := stat.MeanStdDev(samples, nil); !(math.Abs(mean-1) < limit*deviation/math.Sqrt(draws) && deviation < 3) {
				t.Errorf("in a span %v: the mean is %g times the truth, with a deviation of %g", s.dated, mean, deviation)
			}
		}
	}
}

func TestStrataBetweenTwoTimes(t *testing.T) {
	net := &network.Network{Maintenance: []network.Maintenance{{Links: []int{0, 1}, First: 0.3, Every: 1, Duration: 0.2, Stagger: 0.1}}}
	timetable := NewTimetable(net)
	strata, err := timetable.StrataBetween(0.35, 1.35, 10)
	if err != nil || len(strata) != 4 {
		t.Fatal(strata, err)
	}
	for _, s := range strata {
		if want := map[int]float64{0: 0.7, 1: 0.1, 2: 0.1}[len(s.UnderWay)]; math.Abs(s.Share-want) > 1e-12 {
			t.Errorf("%v has the share %g, and not %g", s.UnderWay, s.Share, want)
		}
	}
	// The second outage begins at 0.3 + 0.1, which in binary is not 0.4.
	strata, _ = timetable.StrataBetween(0.4, 0.4, 10)
	var m Moment
	strata[0].Anywhere(new(sim.Seeds{}.Stream("moment", 0)), &m)
	if len(strata) != 1 || len(strata[0].UnderWay) != 2 || m.Time() != 0.4 || !math.IsInf(m.SinceEnd(0, false), 1) {
		t.Errorf("at an instant: %+v, %+v", strata, m)
	}
}
