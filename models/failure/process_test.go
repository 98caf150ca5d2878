package failure

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/renewal"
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
		w.Observe()
		if !w.Up() {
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
	net := parallel(Exponential(1, 1), Exponential(0.6, 1.9), &network.Law{Life: exponential(0.9)})
	net.Nodes[1].Law = Exponential(10, 0.7)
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
	net.Groups = []network.Group{{Law: Exponential(3, 1), Nodes: []int{0}, Holdup: 0.5}}
	for _, at := range []float64{0, 0.3, 5} {
		checkDown(t, failingWorld(net, Options{}), true, at, 0.25*math.Exp(-0.5))
	}
}

func TestOneCrew(t *testing.T) {
	net := parallel(Exponential(2, 1), Exponential(2, 1))
	net.Crews = 1
	const rho = 0.5
	checkDown(t, failingWorld(net, Options{}), true, renewal.Scales(net, nil).Warmup/10, 2*rho*rho/(1+2*rho+2*rho*rho))
}

func TestBareAvailabilities(t *testing.T) {
	law := &network.Law{Availability: 0.7, Unavailability: 0.3}
	net := parallel(law, law)
	net.Groups = []network.Group{{Law: law, Links: []int{0, 1}}}
	for _, perPart := range []bool{false, true} {
		checkDown(t, failingWorld(net, Options{PerPart: perPart}), false, 0, 1-0.7*(1-0.09))
	}
}

func TestBareFrames(t *testing.T) {
	law := &network.Law{Availability: 0.8, Unavailability: 0.2}
	net := parallel(law, law)
	net.Nodes[1].Law = law
	net.Groups = []network.Group{{Law: law, Nodes: []int{0, 1}, Links: []int{0}}}
	w := failingWorld(net, Options{})
	w.Begin(sim.Seeds{Seed: 1}, false)
	const frames, want = 40_000, 0.8 * 0.8 * (1 - 0.2*0.2)
	delivered := 0.0
	for range frames {
		if first, second := w.Delivers(0, 0), w.Delivers(1, 0); first || second {
			delivered++
		}
	}
	if got := delivered / frames; !(math.Abs(got-want) < zLimit*math.Sqrt(want*(1-want)/frames)) {
		t.Errorf("delivered %.4f, want %.4f", got, want)
	}
}

// A step is a note of the trace.
type step struct {
	time  float64
	event string
	part  world.Part
}

func trace(w *world.World) *[]step {
	var steps []step
	w.Trace(func(event string, p world.Part, _ string) { steps = append(steps, step{w.Now(), event, p}) })
	return &steps
}

func TestSlicingLeavesThePathAlone(t *testing.T) {
	net := grid(4, Exponential(1, 0.3))
	net.Nodes[5].Law, net.Links[0].Law = Exponential(9, 1), &network.Law{Life: families[2], Repair: fixed(1)}
	w := failingWorld(net, Options{})
	steps := trace(w)
	w.WatchUp(func(up bool) { w.Note(fmt.Sprint(up), world.None, "") })
	w.Begin(sim.Seeds{Seed: 1}, false)
	w.Run(100, math.MaxInt64)
	whole, events := *steps, w.Events()

	*steps = nil
	w.Begin(sim.Seeds{Seed: 1}, false)
	for until := 0.25; until <= 100; until += 0.25 {
		for !w.Run(until, 3) {
			w.Served(3)
		}
	}
	if len(whole) < 1000 || !slices.Equal(*steps, whole) || w.Events() != events {
		t.Errorf("%d steps in one run, %d in slices, or not the same ones", len(whole), len(*steps))
	}
}

// Tracing makes the pool take the slow way, a turn at a time.
func TestShortCutsLeaveTheVerdictsAlone(t *testing.T) {
	for _, side := range []int{4, 10} {
		net := grid(side, Exponential(1, 0.3))
		net.Nodes[5].Law = Exponential(1, 0.3)
		net.Groups = []network.Group{{Law: Exponential(2, 1), Links: []int{0, 3, 7}}}
		var verdicts [2][]float64
		for k := range verdicts {
			w := failingWorld(net, Options{})
			if k == 1 {
				trace(w)
			}
			w.WatchUp(func(bool) { verdicts[k] = append(verdicts[k], w.Now(), float64(w.Events())) })
			w.Begin(sim.Seeds{Seed: 1}, true)
			for !w.Run(300, 100) {
				verdicts[k] = append(verdicts[k], w.Now())
			}
		}
		if len(verdicts[0]) < 500 || !slices.Equal(verdicts[0], verdicts[1]) {
			t.Errorf("side %d: %d and %d marks, or not the same ones", side, len(verdicts[0]), len(verdicts[1]))
		}
	}
}

// With fixed repairs of 1, a crew that did two jobs at once would finish them
// less than 1 apart; and with fixed lives each part shows who renewed it.
func TestCrewsAndRenewals(t *testing.T) {
	for crews := 1; crews <= 3; crews++ {
		net := parallel()
		for i := range 7 {
			net.Links = append(net.Links, network.Link{To: 1, Law: &network.Law{Life: fixed(2 + float64(i)*1.375), Repair: fixed(1)}})
		}
		net.Crews = crews
		w := failingWorld(net, Options{})
		steps := trace(w)
		w.Begin(sim.Seeds{}, false)
		w.Run(500, math.MaxInt64)

		var queue []step
		var finished []float64
		renewed, waits := map[world.Part]float64{}, 0
		for _, s := range *steps {
			switch s.event {
			case "fail":
				queue = append(queue, s)
				if s.time != renewed[s.part]+net.Links[s.part.Index()].Law.Life.Mean {
					t.Fatalf("%d crews: %+v, but it was new at %v", crews, s, renewed[s.part])
				}
			case "repair":
				begun := queue[0].time
				if n := len(finished); n >= crews && finished[n-crews] > begun {
					begun, waits = finished[n-crews], waits+1
				}
				if s.part != queue[0].part || s.time != begun+1 {
					t.Fatalf("%d crews: %+v, want %v repaired at %v", crews, s, queue[0].part, begun+1)
				}
				queue, finished, renewed[s.part] = queue[1:], append(finished, s.time), s.time
			}
		}
		if waits == 0 {
			t.Errorf("%d crews: no repair waited", crews)
		}
	}
}

// churn keeps replacing the links between two nodes.
type churn struct {
	w      *world.World
	random sim.Stream
}

func (c *churn) Start(w *world.World) {
	c.w, c.random = w, w.Stream("churn", 0)
	w.Calendar().After(c.random.Exp(), c, w.AddLink(0, 1))
	w.Calendar().After(c.random.Exp(), c, w.AddLink(0, 1))
}

func (c *churn) Handle(link int) {
	c.w.RemoveLink(link)
	c.w.Calendar().After(c.random.Exp(), c, c.w.AddLink(0, 1))
}

// A timer that outlived its link would fail or repair the next link of that
// index out of turn, and so at the wrong time.
func TestNoStaleTimerFires(t *testing.T) {
	net := parallel()
	net.Crews = 1
	w := world.New(net)
	w.Add(&churn{})
	changed, checked := map[world.Part]float64{}, 0
	w.WatchLinks(func(link int, _ bool) { delete(changed, world.Link(link)) })
	w.Add(New(w, Options{AddedLinks: &network.Law{Life: fixed(0.25), Repair: exponential(0.25)}}))
	w.WatchParts(func(p world.Part, held bool) {
		if since, known := changed[p]; known && held {
			checked++
			if w.Now() != since+0.25 {
				t.Fatalf("link %d, repaired at %v, failed at %v", p.Index(), since, w.Now())
			}
		}
		changed[p] = w.Now()
	})
	for i := range int64(20) {
		w.Begin(sim.Seeds{Replication: i}, false)
		w.Run(100, math.MaxInt64)
		if w.Calendar().Len() < 3 || w.Calendar().Len() > 4 {
			t.Fatalf("%d events pending for two links", w.Calendar().Len())
		}
	}
	if checked < 1000 {
		t.Errorf("only %d lives were checked", checked)
	}
}

func TestAddedLinksAreInTheirLongRun(t *testing.T) {
	for _, law := range []*network.Law{{Life: families[2], Repair: fixed(2)}, {Availability: 0.5, Unavailability: 0.5}} {
		w := world.New(parallel())
		w.Add(&churn{})
		w.Add(New(w, Options{AddedLinks: law}))
		checkDown(t, w, true, 1.5, 0.25)
	}
}
