package strike

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
)

func sixNodes(least, most float64, rings ...Ring) *Model {
	return &Model{
		Net: &network.Network{}, East: 1000, North: 600, Least: least, Most: most, Rings: rings,
		Sites: []Site{{0, 300}, {350, 0}, {420, 600}, {640, 260}, {1000, 80}, {930, 540}},
	}
}

func victims(t *testing.T, m *Model) Distribution {
	t.Helper()
	d, err := m.Victims(t.Context())
	if err != nil || d.Rough {
		t.Fatalf("error %v, rough %v with a bound of %g", err, d.Rough, d.Error)
	}
	return d
}

// The values are from a separate quadrature, good to 1e-6.
func TestSixNodes(t *testing.T) {
	d := victims(t, sixNodes(0, 511.9570294468082))
	for set, want := range map[int]float64{0: 0.59753851, 1: 0.05625023, 8: 0.08647316, 10: 0.01301757, 15: 0.00013610, 17: 0, 56: 0.00248840} {
		if got := d.Chance[set]; math.Abs(got-want) > 1e-6 || (got == 0) != (want == 0) {
			t.Errorf("set %06b: %.8f, want %.8f", set, got, want)
		}
	}
}

func marginal(d Distribution, site int) (chance float64) {
	for set, p := range d.Chance {
		chance += p * float64(set>>site&1)
	}
	return chance
}

func TestAThinLensIsNotMissed(t *testing.T) {
	const r, apart = 100.0, 199.9
	m := &Model{Net: &network.Network{}, Sites: []Site{{300, 300}, {300 + apart*0.6, 300 + apart*0.8}}, East: 1000, North: 1000, Least: r, Most: r, Rings: []Ring{{1, 1}}}
	want := (2*r*r*math.Acos(apart/2/r) - apart/2*math.Sqrt(4*r*r-apart*apart)) / 1e6
	if got := victims(t, m).Chance[3]; !(math.Abs(got/want-1) < 1e-5) {
		t.Errorf("both fail with chance %g, want %g", got, want)
	}
}

func TestCapsOnASphere(t *testing.T) {
	net := &network.Network{Geographic: true}
	r := net.Distance(0, 0, 0, 20)
	// One cap crosses the antimeridian and one covers the pole.
	m := &Model{Net: net, Sites: []Site{{175, 10}, {20, 80}, {-170, 25}}, West: -180, East: 180, South: -30, North: 90, Least: r, Most: r, Rings: []Ring{{1, 1}}}
	d, want := victims(t, m), (1-math.Cos(20*radian))/1.5
	for site := range m.Sites {
		if got := marginal(d, site); !(math.Abs(got-want) <= d.Error+1e-12) {
			t.Errorf("site %d: %.10f ± %.2g, want %.10f", site, got, d.Error, want)
		}
	}
}

func TestASmallPatchOfTheSphereIsFlat(t *testing.T) {
	flat, round := sixNodes(400, 400, Ring{1, 1}), sixNodes(400, 400, Ring{1, 1})
	round.Net = &network.Network{Geographic: true}
	north := 1 / round.metresPerY()
	round.South, round.North, round.East = 60, 60+600*north, 1000*2*north
	for i, s := range round.Sites {
		round.Sites[i] = Site{s.X * 2 * north, 60 + s.Y*north}
	}
	if a, b := victims(t, flat), victims(t, round); !slices.EqualFunc(a.Chance, b.Chance, func(p, q float64) bool { return math.Abs(p-q) < 1e-4 }) {
		t.Errorf("plane %.5f\nsphere %.5f", a.Chance, b.Chance)
	}
}

func TestInterruption(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := sixNodes(0, 500).Victims(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}
