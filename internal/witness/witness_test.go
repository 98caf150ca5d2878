package witness

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
)

var effort = flag.Int("effort", 1, "multiplies the replications that are compared with the plain path")

func grid(side int, law *network.Law) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, side*side), Terminals: []int{0, side*side - 1}}
	for v := range int32(side * side) {
		if int(v+1)%side > 0 {
			net.Links = append(net.Links, network.Link{From: v, To: v + 1, Law: law})
		}
		if int(v)+side < side*side {
			net.Links = append(net.Links, network.Link{From: v, To: v + int32(side), Law: law})
		}
	}
	return net
}

// randomNetwork is a grid with gaps, chords and parallel links, and may have
// every supported feature.
func randomNetwork(r *rand.Rand, mostSide int) *network.Network {
	law := func(chance, life float64) *network.Law {
		if r.Float64() > chance {
			return nil
		}
		return failure.Exponential(life*(0.5+3*r.Float64()), 0.1+0.5*r.Float64())
	}
	net := grid(2+r.IntN(mostSide-1), nil)
	n, failing := len(net.Nodes), float64(r.IntN(3))/2
	net.Terminals, net.Gateways = r.Perm(n)[:1+r.IntN(4)], r.Perm(n)[:r.IntN(4)]
	net.Links = slices.DeleteFunc(net.Links, func(network.Link) bool { return r.IntN(10) == 0 })
	for range 1 + r.IntN(4) {
		from := r.IntN(n)
		net.Links = append(net.Links, network.Link{From: int32(from), To: int32((from + 1 + r.IntN(1+r.IntN(n-1))) % n)})
	}
	for v := range net.Nodes {
		net.Nodes[v] = network.Node{ID: fmt.Sprint(v), Law: law(failing, 5)}
	}
	for i := range net.Links {
		net.Links[i].Law = law(0.9, 1)
	}
	for range r.IntN(4) {
		net.Groups = append(net.Groups, network.Group{Law: law(0.8, 3), Nodes: r.Perm(n)[:r.IntN(3)], Links: r.Perm(len(net.Links))[:r.IntN(len(net.Links)/2+1)]})
	}
	return net
}

func laidOut(t testing.TB, net *network.Network) *Network {
	t.Helper()
	n, err := layOut(net)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// proves reports whether the world gives the simulation's verdict when every part
// without a clock is against it.
func proves(s *simulation, w *world.World) bool {
	net := s.net
	w.Begin(sim.Seeds{}, false)
	for i, k := range s.known {
		part := int(s.first) + i
		if k.law == 0 || k.watched() && k.state() == up || !k.watched() && s.outage {
			continue
		}
		switch link := part - len(net.Nodes); {
		case link < 0:
			w.Hold(world.Node(part))
		case link < len(net.Links):
			w.Hold(world.Link(link))
		default:
			for _, member := range renewal.Members(net.Groups[link-len(net.Links)]) {
				w.Hold(member)
			}
		}
	}
	return w.Up() != s.outage
}

func TestTheWatchedPartsProveTheVerdict(t *testing.T) {
	r, verdicts := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for i := range uint64(200) {
		net := randomNetwork(r, 9)
		s, w := laidOut(t, net).newSimulation(), world.New(net)
		s.mark, s.replication = math.MaxUint32-50, math.MaxUint32-1 // both wrap around
		for k := range uint64(3) {
			s.start(sim.Seeds{Seed: i}.Stream("", k), k > 0)
			for step := range 60 {
				if !proves(s, w) {
					t.Fatalf("network %d, replication %d, step %d: nothing proves that it is down: %t", i, k, step, s.outage)
				}
				verdicts[s.outage]++
				if at, part := s.next(); part != none {
					s.change(at, part)
				}
			}
		}
		s.dropWitness()
		if left := slices.Concat(s.watched...); len(left) > 0 {
			t.Errorf("network %d: the parts %v kept their clocks", i, left)
		}
	}
	if verdicts[true] < 3000 || verdicts[false] < 3000 {
		t.Errorf("too few of one verdict: %v", verdicts)
	}
}

// observe tallies the downtime, the outages and the first change of short replications.
func observe(w *world.World, steady bool, replications int) (tallies [3]stats.Tally) {
	const horizon = 1.5
	var downtime, outages, first, since float64
	w.WatchUp(func(up bool) {
		first = min(first, w.Now())
		if up {
			downtime += w.Now() - since
		} else {
			outages, since = outages+1, w.Now()
		}
	})
	for k := range int64(replications) {
		downtime, outages, first, since = 0, 0, horizon, 0
		w.Begin(sim.Seeds{Seed: 5, Replication: k}, steady)
		w.Run(horizon, math.MaxInt64)
		if !w.Up() {
			downtime += horizon - since
		}
		for i, y := range [...]float64{downtime, outages, first} {
			tallies[i].Add(y)
		}
	}
	return tallies
}

func plainWorld(net *network.Network) *world.World {
	w := world.New(net)
	w.Add(failure.New(w, failure.Options{}))
	return w
}

// gaps returns how many standard errors lie between each pair of means.
func gaps(a, b [3]stats.Tally) (z []float64) {
	for i := range a {
		x, y := a[i].Estimate(stats.Real, 0.5), b[i].Estimate(stats.Real, 0.5)
		if spread := math.Hypot(x.Stderr, y.Stderr); spread > 0 {
			z = append(z, (x.Value-y.Value)/spread)
		}
	}
	return z
}

// Up to 120 limits of 5.2 standard errors give a false alarm about once in 40,000 seeds.
func TestOutagesAgreeWithThePlainPath(t *testing.T) {
	const limit = 5.2
	r, compared := rand.New(rand.NewPCG(3, 4)), 0
	for i := range 40 {
		net, steady := randomNetwork(r, 5), i%2 == 0
		z := gaps(observe(laidOut(t, net).NewWorld(), steady, 2000**effort), observe(plainWorld(net), steady, 2000**effort))
		if slices.ContainsFunc(z, func(z float64) bool { return !(math.Abs(z) < limit) }) {
			t.Errorf("network %d: downtime, outages and first change differ by %.1f standard errors", i, z)
		}
		compared += len(z)
	}
	if compared < 90 {
		t.Errorf("only %d means varied", compared)
	}
	z := gaps(observe(laidOut(t, grid(4, failure.Exponential(1, 0.36))).NewWorld(), true, 4000), observe(plainWorld(grid(4, failure.Exponential(1, 0.3))), true, 4000))
	if !(z[0] > limit) {
		t.Errorf("repairs a fifth too long went unnoticed: %.1f", z)
	}
}

func TestHowARunIsCutChangesNothing(t *testing.T) {
	w := laidOut(t, grid(8, failure.Exponential(1, 0.3))).NewWorld()
	var changes []float64
	w.WatchUp(func(bool) { changes = append(changes, w.Now()) })
	course := func(eventsAtOnce int64) []float64 {
		changes = nil
		w.Begin(sim.Seeds{Seed: 1}, true)
		for !w.Run(20, eventsAtOnce) {
		}
		return append(changes, float64(w.Events()))
	}
	if whole, pieces := course(math.MaxInt64), course(7); len(whole) < 20 || !slices.Equal(whole, pieces) {
		t.Errorf("whole: %v\nin pieces: %v", whole, pieces)
	}
}

func TestItIsChosenOnlyForFewTerminalsInALargeNetwork(t *testing.T) {
	for _, c := range []struct {
		side, terminals int
		mu              float64
		chosen          bool
	}{{5, 2, 30, false}, {10, 30, 30, false}, {12, 12, 3, false}, {30, 2, 30, true}, {60, 2, 3, true}, {60, 8, 30, true}} {
		net := grid(c.side, failure.Exponential(1, 1/c.mu))
		net.Terminals = rand.New(rand.NewPCG(1, 1)).Perm(len(net.Nodes))[:c.terminals]
		if chosen := Choose(net, sim.Seeds{}) != nil; chosen != c.chosen {
			t.Errorf("%+v: chosen is %t", c, chosen)
		}
	}
}

func TestOtherFeaturesAreDeclined(t *testing.T) {
	for name, change := range map[string]func(*network.Network){
		"crews":          func(n *network.Network) { n.Crews = 1 },
		"one way":        func(n *network.Network) { n.Links[0].OneWay = true },
		"no repair":      func(n *network.Network) { n.Links[0].Law = failure.Exponential(1, math.Inf(1)) },
		"no clock":       func(n *network.Network) { n.Links[0].Law = &network.Law{Availability: 1} },
		"many terminals": func(n *network.Network) { n.Terminals = rand.New(rand.NewPCG(1, 1)).Perm(36) },
	} {
		net := grid(6, failure.Exponential(1, 0.1))
		change(net)
		if _, err := layOut(net); err == nil {
			t.Errorf("took a network with %s", name)
		}
	}
}

// BenchmarkHour times a simulated hour, corner to corner, beside the plain path.
func BenchmarkHour(b *testing.B) {
	for _, c := range []struct {
		side int
		mu   float64
	}{{5, 30}, {10, 30}, {10, 3}, {30, 30}, {30, 3}, {30, 1.5}, {100, 30}} {
		net := grid(c.side, failure.Exponential(1, 1/c.mu))
		n := laidOut(b, net)
		for i, w := range []*world.World{n.NewWorld(), plainWorld(net)} {
			b.Run(fmt.Sprintf("side=%d/mu=%g/wins=%t/%s", c.side, c.mu, n.wins(sim.Seeds{}), []string{"witness", "plain"}[i]), func(b *testing.B) {
				w.WatchUp(func(bool) {})
				w.Begin(sim.Seeds{}, true)
				for b.Loop() {
					w.Run(w.Now()+1, math.MaxInt64)
				}
				b.ReportMetric(float64(w.Events())/float64(b.N), "events/op")
				b.ReportMetric(float64(b.Elapsed())/float64(w.Events()), "ns/event")
			})
		}
	}
}
