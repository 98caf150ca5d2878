package failure

import (
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// zLimit makes a false alarm about one in 10⁶ for each comparison.
const zLimit = 4.9

func exponential(mean float64) *network.Dist {
	return &network.Dist{Family: network.Exponential, Mean: mean}
}

func fixed(value float64) *network.Dist { return &network.Dist{Family: network.Fixed, Mean: value} }

func timedLaw(mttf, mttr float64) *network.Law {
	return &network.Law{Life: exponential(mttf), Repair: exponential(mttr)}
}

// families has a distribution of mean 2 from each family.
var families = []*network.Dist{
	exponential(2),
	fixed(2),
	{Family: network.Weibull, Mean: 2, Shape: 2.5, Scale: 2 / math.Gamma(1.4)},
	{Family: network.Weibull, Mean: 2, Shape: 0.5, Scale: 1},
	{Family: network.Lognormal, Mean: 2, Sigma: 0.8},
	{Family: network.Gamma, Mean: 2, Shape: 0.5},
	{Family: network.Gamma, Mean: 2, Shape: 4},
	{Family: network.Uniform, Mean: 2, Min: 0.5, Max: 3.5},
	{Family: network.Empirical, Mean: 2, Samples: []float64{0.25, 1, 1.75, 5}},
}

// parallel joins two terminals by a link for each law.
func parallel(laws ...*network.Law) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, 2), Terminals: []int{0, 1}}
	for _, law := range laws {
		net.Links = append(net.Links, network.Link{From: 0, To: 1, Law: law})
	}
	return net
}

func failingWorld(net *network.Network, o Options) *world.World {
	w := world.New(net)
	w.Add(New(w, o))
	return w
}

// checkDown compares the share of replications that are down at a time with
// want, and makes sure that it could tell a share a fifth greater.
func checkDown(t *testing.T, w *world.World, steady bool, at, want float64) {
	t.Helper()
	const runs = 40_000
	down := 0.0
	for i := range int64(runs) {
		w.Begin(sim.Seeds{Seed: 1, Replication: i}, steady)
		w.Run(at, math.MaxInt64)
		if w.Observe(); !w.Up() {
			down++
		}
	}
	limit := zLimit * math.Sqrt(want*(1-want)/runs)
	if !(math.Abs(down/runs-want) < limit && limit < want/5) {
		t.Errorf("down at time %v in a share %.4f of runs, want %.4f ± %.4f", at, down/runs, want, limit)
	}
}

func TestExponentialPartsFromAllUp(t *testing.T) {
	down := func(mttf, mttr float64) float64 { return mttr / (mttf + mttr) * -math.Expm1(-1/mttf-1/mttr) }
	net := parallel(timedLaw(1, 1), timedLaw(0.6, 1.9), &network.Law{Life: exponential(0.9)})
	net.Nodes[1].Law = timedLaw(10, 0.7)
	links := down(1, 1) * down(0.6, 1.9) * -math.Expm1(-1/0.9)
	for _, perPart := range []bool{false, true} {
		checkDown(t, failingWorld(net, Options{PerPart: perPart}), false, 1, 1-(1-links)*(1-down(10, 0.7)))
	}
}

func TestSteadyStartStaysSteady(t *testing.T) {
	for _, d := range families {
		for _, at := range []float64{0, 0.7, 2.2} {
			checkDown(t, failingWorld(parallel(&network.Law{Life: d, Repair: exponential(1)}), Options{}), true, at, 1.0/3)
			checkDown(t, failingWorld(parallel(&network.Law{Life: exponential(6), Repair: d}), Options{}), true, at, 0.25)
		}
	}
}

func TestBattery(t *testing.T) {
	net := parallel(nil)
	net.Groups = []network.Group{{Law: timedLaw(3, 1), Nodes: []int{0}, Holdup: 0.5}}
	for _, at := range []float64{0, 0.3, 5} {
		checkDown(t, failingWorld(net, Options{}), true, at, 0.25*math.Exp(-0.5))
	}
}

func TestOneCrew(t *testing.T) {
	net := parallel(timedLaw(2, 1), timedLaw(2, 1))
	net.Crews = 1
	const rho = 0.5
	checkDown(t, failingWorld(net, Options{}), true, Scales(net, Options{}).Warmup/10, 2*rho*rho/(1+2*rho+2*rho*rho))
}

func TestBareAvailabilities(t *testing.T) {
	law := &network.Law{Availability: 0.7, Unavailability: 0.3}
	net := parallel(law, law)
	net.Groups = []network.Group{{Law: law, Links: []int{0, 1}}}
	for _, perPart := range []bool{false, true} {
		checkDown(t, failingWorld(net, Options{PerPart: perPart}), false, 0, 1-0.7*(1-0.09))
	}
}
