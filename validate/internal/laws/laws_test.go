package laws

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

func exponential(mean float64) *network.Dist {
	return &network.Dist{Family: network.Exponential, Mean: mean}
}

func fixed(value float64) *network.Dist { return &network.Dist{Family: network.Fixed, Mean: value} }

func weibull(shape, scale float64) *network.Dist {
	return &network.Dist{Family: network.Weibull, Shape: shape, Scale: scale, Mean: scale * math.Gamma(1+1/shape)}
}

func empirical(samples ...float64) *network.Dist {
	d := &network.Dist{Family: network.Empirical, Samples: samples}
	for _, x := range samples {
		d.Mean += x / float64(len(samples))
	}
	return d
}

var families = []*network.Dist{
	exponential(3), weibull(2.5, 10), weibull(0.3, 1), weibull(60, 5), fixed(4), empirical(1, 2.5, 2.5, 9),
	{Family: network.Lognormal, Mean: 5, Sigma: 0.8}, {Family: network.Lognormal, Mean: 5, Sigma: 3},
	{Family: network.Gamma, Mean: 4, Shape: 0.4}, {Family: network.Gamma, Mean: 4, Shape: 30},
	{Family: network.Uniform, Mean: 5, Min: 2, Max: 8},
}

// parallel has one link for each law between two terminals.
func parallel(laws ...*network.Law) *network.Network {
	net := &network.Network{Nodes: []network.Node{{ID: "s"}, {ID: "t"}}, Terminals: []int{0, 1}}
	for _, law := range laws {
		net.Links = append(net.Links, network.Link{From: 0, To: 1, Law: law})
	}
	return net
}

// course treats the groups of net as parallel if it has any, and else its links.
func course(t *testing.T, net *network.Network, maxSolves int) *Transient {
	t.Helper()
	if err := FromAllUp(net); err != nil {
		t.Fatal(err)
	}
	return NewTransient(net, maxSolves, func(parts frontier.Parts) (frontier.Answer, error) {
		answer := frontier.Answer{Down: 1}
		if len(parts.Groups) > 0 {
			parts.Links = parts.Groups
		}
		for _, p := range parts.Links {
			answer.Up, answer.Down = answer.Up+answer.Down*p.Up, answer.Down*p.Down
		}
		return answer, nil
	})
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.16g, want %.16g", what, got, want)
	}
}

func lifetime(t *testing.T, net *network.Network) float64 {
	t.Helper()
	i, err := course(t, net, 5000).Lifetime()
	if err != nil || !i.Exact() {
		t.Errorf("lifetime %+v, error %v; want an exact value", i, err)
	}
	return i.Value
}

// The quadrature and the closed form of the excess check each other.
func TestLifetimeOfOnePartIsItsMeanResidualLife(t *testing.T) {
	for _, d := range families {
		near(t, string(d.Family), lifetime(t, parallel(&network.Law{Life: d})), d.Mean, 1e-10)
		for _, age := range []float64{0.5, 3} {
			alive, _ := survival(d, 0, age)
			near(t, "aged "+string(d.Family), lifetime(t, parallel(&network.Law{Life: d, Age: age})), stopLoss(d, age)/alive, 1e-10)
		}
	}
}

func TestLifetimeOfNetworks(t *testing.T) {
	fast, slow := &network.Law{Life: exponential(1e-6)}, &network.Law{Life: exponential(1e6)}
	near(t, "three alike", lifetime(t, parallel(slow, slow, slow)), 1e6*11/6, 1e-10)
	near(t, "far apart", lifetime(t, parallel(fast, slow)), 1e6, 1e-10)
	near(t, "fixed beside exponential", lifetime(t, parallel(&network.Law{Life: fixed(2)}, &network.Law{Life: exponential(1)})), 2+math.Exp(-2), 1e-10)
	near(t, "a perfect link", lifetime(t, parallel(fast, nil)), math.Inf(1), 0)
	battery := parallel(nil)
	battery.Groups = []network.Group{{Links: []int{0}, Law: &network.Law{Life: weibull(2, 1)}, Holdup: 3}}
	near(t, "hold-up", lifetime(t, battery), 3+math.Sqrt(math.Pi)/2, 1e-10)
}

func TestAnIntegralCutShortSaysSo(t *testing.T) {
	i, err := course(t, parallel(&network.Law{Life: weibull(2.5, 10)}), 12).Lifetime()
	if err != nil || i.Exact() || !(math.Abs(i.Value-weibull(2.5, 10).Mean) <= i.Error) {
		t.Errorf("got %+v, %v; want an inexact value whose error covers the truth", i, err)
	}
}

func TestAnIntegralOfBoundsStopsEarlyAndCoversTheTruth(t *testing.T) {
	calls := 0
	c := NewTransient(parallel(&network.Law{Life: exponential(3)}), 5000, func(parts frontier.Parts) (frontier.Answer, error) {
		calls++
		p := parts.Links[0]
		gap := 0.1 * p.Up * p.Down
		return frontier.Answer{Up: p.Up - gap, Down: p.Down, Gap: gap}, nil
	})
	if i, err := c.Lifetime(); err != nil || i.Exact() || !(math.Abs(i.Value-3) <= i.Error && i.Error < 1) || calls > 100 {
		t.Errorf("got %+v and %v after %d calls", i, err, calls)
	}
}

func TestSharesKeepSmallDowntime(t *testing.T) {
	for _, failure := range []float64{1e-9, 1, 1e4} {
		link := &network.Law{Life: exponential(1 / failure), Repair: exponential(1)}
		c := course(t, parallel(link, link), 5000)
		for _, time := range []float64{0.3, 7, 1e8} {
			rate := failure + 1
			x := rate * time
			want := failure * failure / (rate * rate) * (1 + 2*math.Expm1(-x)/x - math.Expm1(-2*x)/(2*x))
			up, down, err := c.Shares(time)
			if err != nil || !up.Exact() || !down.Exact() {
				t.Fatalf("got %+v, %+v, %v", up, down, err)
			}
			near(t, "down", down.Value, want, 1e-10)
			near(t, "up", up.Value, 1-want, 1e-10)
		}
	}
}

func TestSmallProbabilitiesAreDirect(t *testing.T) {
	_, down := survival(weibull(2, 1), 0, 1e-12)
	near(t, "new Weibull", down, 1e-24, 1e-12)
	_, down = survival(weibull(2, 1), 3, 1e-15)
	near(t, "aged Weibull", down, 6e-15, 1e-12)
	up, _ := survival(&network.Dist{Family: network.Lognormal, Mean: math.Exp(0.5), Sigma: 1}, 0, math.Exp(10))
	near(t, "lognormal tail", up, 7.619853024160527e-24, 1e-12)
}

func TestHoldup(t *testing.T) {
	net := parallel()
	net.Groups = []network.Group{{Law: &network.Law{Life: exponential(18), Repair: exponential(2)}, Holdup: 2}}
	parts, err := LongRun(net)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "down", parts.Groups[0].Down, 0.1/math.E, 1e-14)
	near(t, "flow", parts.Groups[0].Flow, 0.05/math.E, 1e-14)
	near(t, "late", At(net, 1e3).Groups[0].Down, 0.1/math.E, 1e-14)
	near(t, "early", At(net, 1.9).Groups[0].Down, 0, 0)

	// One repair in two outlasts the battery, by 3.
	net.Groups[0].Law.Repair = empirical(1, 5)
	parts, _ = LongRun(net)
	near(t, "down with measured repairs", parts.Groups[0].Down, 1.5/21, 1e-14)
	near(t, "flow with measured repairs", parts.Groups[0].Flow, 0.5/21, 1e-14)
}

func TestWhereMeansDoNotSuffice(t *testing.T) {
	clockwork := &network.Law{Life: fixed(9), Repair: fixed(1)}
	random := &network.Law{Life: fixed(9), Repair: exponential(1)}
	hours := &network.Law{Life: empirical(7, 8, 12), Repair: empirical(1, 2)}
	oddHours := &network.Law{Life: empirical(0.7, 0.9), Repair: empirical(0.1, 0.3)}
	measured := &network.Law{Life: empirical(math.Pi, 2*math.E, math.Sqrt(80)), Repair: empirical(math.Ln2, 1)}
	for name, c := range map[string]struct {
		net                     *network.Network
		availability, frequency bool
	}{
		"two clockworks":           {parallel(clockwork, clockwork), false, false},
		"one clockwork":            {parallel(clockwork, random), true, true},
		"whole hours":              {parallel(hours, hours), true, false},
		"odd tenths, even cycles":  {parallel(oddHours, oddHours), false, false},
		"measured to the last bit": {parallel(measured, measured), true, true},
		"no repair":                {parallel(&network.Law{Life: fixed(1)}), false, true},
		"bare":                     {parallel(&network.Law{Availability: 1}), true, false},
	} {
		_, err := LongRun(c.net)
		if apart := FailuresApart(c.net); (err == nil) != c.availability || (apart == nil) != c.frequency {
			t.Errorf("%s: long run: %v; frequency: %v", name, err, apart)
		}
	}
	crewed := parallel(random, random)
	for crews, want := range []error{nil, ErrQueues, nil} {
		crewed.Crews = crews
		if _, err := LongRun(crewed); !errors.Is(err, want) {
			t.Errorf("%d crews: %v, want %v", crews, err, want)
		}
	}
	if FromAllUp(parallel(random)) == nil || FromAllUp(parallel(&network.Law{Life: fixed(1), Age: 2})) == nil {
		t.Error("a repaired fixed life, or an age beyond it, was given a course")
	}
}

func TestRepairIsIrrelevantOnlyInSeries(t *testing.T) {
	worn := &network.Law{Life: weibull(2, 1), Repair: fixed(1)}
	single := parallel(worn)
	near(t, "one link", lifetime(t, WithoutRepair(t.Context(), single)), worn.Life.Mean, 1e-10)
	if single.Links[0].Law != worn || WithoutRepair(t.Context(), parallel(worn, worn)) != nil {
		t.Error("the network was changed, or a repair that matters was dropped")
	}
}

func TestLumpedFrequencyOfTopologyA9(t *testing.T) {
	var cuts []*big.Int
	for _, c := range []int64{0, 2, 26, 148, 452, 782, 923, 792, 495, 220, 66, 12, 1} {
		cuts = append(cuts, big.NewInt(c))
	}
	near(t, "lumped MTBF", 1/LumpedFrequency(cuts, 1, 30), 0.3935784226622083, 1e-12)
}

func TestDowntime(t *testing.T) {
	_, breach := Downtime(1.0/4000, 0.25, 0, 8760, 8)
	near(t, "breach", breach, 0.4348816531540801, 1e-12)

	// The mean downtime in a late window is the window times the unavailability.
	const steps, window = 2000, 3.0
	mean := 0.0
	for i := range steps {
		_, beyond := Downtime(1, 4, 100, window, (float64(i)+0.5)*window/steps)
		mean += beyond * window / steps
	}
	near(t, "mean downtime", mean, window/5, 1e-6)
}
