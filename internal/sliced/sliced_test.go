package sliced

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

func bare(down float64) *network.Law {
	return &network.Law{Availability: 1 - down, Unavailability: down}
}

func (l Lanes) has(lane int) bool { return !l.And(Between(lane, lane+1)).Empty() }

// randomNetwork may have every supported feature, parallel links and islands.
func randomNetwork(r *rand.Rand) (net *network.Network, absent []world.Part) {
	law := func(chance float64) *network.Law {
		if r.Float64() > chance {
			return nil
		}
		return bare([]float64{0, 0.003, 0.05, 0.1, 0.25, 0.3, 0.5, 0.8, 1}[r.IntN(9)] * float64(r.IntN(3)) / 2)
	}
	n, oneWay, failing := 2+r.IntN(1+r.IntN(90)), r.IntN(3) == 0, float64(r.IntN(3))/2
	net = &network.Network{Terminals: r.Perm(n)[:r.IntN(min(n, 4)+1)], Gateways: r.Perm(n)[:r.IntN(3)]}
	for v := range n {
		net.Nodes = append(net.Nodes, network.Node{ID: fmt.Sprint(v), Law: law(failing)})
	}
	for range n + r.IntN(2*n) {
		from := r.IntN(n)
		net.Links = append(net.Links, network.Link{From: int32(from), To: int32((from + 1 + r.IntN(min(n-1, 5))) % n), OneWay: oneWay && r.IntN(2) == 0, Law: law(0.9)})
	}
	for range r.IntN(4) {
		net.Groups = append(net.Groups, network.Group{Law: law(0.8), Nodes: r.Perm(n)[:r.IntN(2)], Links: r.Perm(len(net.Links))[:r.IntN(n)]})
	}
	for range r.IntN(3) * r.IntN(2) {
		absent = append(absent, world.Part(r.IntN(2*n)))
	}
	return net, absent
}

func drawn(t testing.TB, net *network.Network, o Options, eachNode bool, batch int64) *Sampler {
	t.Helper()
	laid, err := New(net, o)
	if err != nil {
		t.Fatal(err)
	}
	s := laid.NewSampler(eachNode)
	for _, b := range []int64{batch + 1, batch} { // the first must leave nothing behind
		if _, err := s.Draw(t.Context(), sim.Seeds{Seed: 1, Replication: b}); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

// The world is given the same tosses, and must judge each lane alike.
func TestEachLaneIsJudgedAsTheWorldJudgesIt(t *testing.T) {
	r, mixed := rand.New(rand.NewPCG(1, 2)), 0
	for i := range int64(150) {
		net, absent := randomNetwork(r)
		each, whole := drawn(t, net, Options{Absent: absent}, true, i), drawn(t, net, Options{Absent: absent}, false, i)
		seeds, down := sim.Seeds{Seed: 1, Replication: i}, map[world.Part]Lanes{}
		toss := func(law *network.Law, random sim.Stream, parts ...world.Part) {
			for _, p := range parts {
				if law != nil {
					c := newCoin(law, mostDigits)
					down[p] = down[p].Or(c.toss(random).not())
				}
			}
		}
		for v, n := range net.Nodes {
			toss(n.Law, seeds.Derive("sliced parts").Stream("", uint64(world.Node(v))), world.Node(v))
		}
		for k, l := range net.Links {
			toss(l.Law, seeds.Derive("sliced parts").Stream("", uint64(world.Link(k))), world.Link(k))
		}
		for k, g := range net.Groups {
			for _, v := range g.Nodes {
				toss(g.Law, seeds.Stream("sliced group", uint64(k)), world.Node(v))
			}
			for _, l := range g.Links {
				toss(g.Law, seeds.Stream("sliced group", uint64(k)), world.Link(l))
			}
		}
		for _, p := range absent {
			down[p] = everyLane
		}
		w := world.New(net)
		for lane := int(i % 5); lane < Width; lane += 5 {
			w.Begin(seeds, false)
			for p, lanes := range down {
				if lanes.has(lane) {
					w.Hold(p)
				}
			}
			if each.Down().has(lane) == w.Up() || whole.Down().has(lane) == w.Up() {
				t.Fatalf("network %d, lane %d: the world is up: %t", i, lane, w.Up())
			}
			for v := range net.Nodes {
				if each.Unserved(v).has(lane) == w.Served(v) {
					t.Fatalf("network %d, lane %d: the world serves node %d: %t", i, lane, v, w.Served(v))
				}
			}
		}
		if count := whole.Down().Count(); count > 0 && count < Width {
			mixed++
		}
	}
	if mixed < 50 {
		t.Errorf("only %d networks were both up and down", mixed)
	}
}

// Each of about 2,000 limits of 6 standard errors gives a false alarm once in 10⁸.
func TestSharesAgreeWithPlainSnapshots(t *testing.T) {
	const batches, snapshots = 12, 12 * Width
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 40 {
		net, _ := randomNetwork(r)
		s, w := drawn(t, net, Options{Paired: i%2 == 0}, true, 0), world.New(net)
		w.Add(failure.New(w, failure.Options{}))
		fast, plain := make([]float64, len(net.Nodes)), make([]float64, len(net.Nodes))
		for k := range int64(snapshots) {
			w.Begin(sim.Seeds{Seed: 2, Replication: k}, true)
			w.Observe()
			if k < batches {
				_, _ = s.Draw(t.Context(), sim.Seeds{Seed: 2, Replication: k})
			}
			for v := range net.Nodes {
				if !w.Served(v) {
					plain[v]++
				}
				if k < batches {
					fast[v] += float64(s.Unserved(v).Count())
				}
			}
		}
		for v := range net.Nodes {
			p := (fast[v] + plain[v]) / (2 * snapshots)
			if math.Abs(fast[v]-plain[v]) > 6*math.Sqrt(2*snapshots*p*(1-p)) {
				t.Errorf("network %d, node %d: unserved %g times, and plainly %g", i, v, fast[v], plain[v])
			}
		}
	}
}

// The count of a toss must have the binomial's mean and variance, and each lane
// its share. All the limits together give a false alarm about once in 10⁵ seeds.
func TestLanesAreIndependentAndFair(t *testing.T) {
	const tosses, limit = 20_000, 6
	for _, q := range []float64{1e-4, 0.01, 0.1, 0.25, 0.3, 0.4999, 0.7, 0.999} {
		for _, digits := range []int{0, mostDigits} {
			c, mean, variance := newCoin(bare(q), digits), Width*q, Width*q*(1-q)
			var sum, squares float64
			var byLane [Width]float64
			for i := range uint64(tosses) {
				down := c.toss(sim.Seeds{Seed: 3}.Stream("", i)).not()
				sum, squares = sum+float64(down.Count()), squares+math.Pow(float64(down.Count())-mean, 2)
				for lane := range down.All() {
					byLane[lane]++
				}
			}
			if z := (sum - tosses*mean) / math.Sqrt(tosses*variance); !(math.Abs(z) < limit) {
				t.Errorf("q = %g, %d digits: the mean is off by %.1f standard errors", q, digits, z)
			}
			if z := (squares - tosses*variance) / math.Sqrt(tosses*(2*variance*variance+variance*(1-6*q*(1-q)))); !(math.Abs(z) < limit) {
				t.Errorf("q = %g, %d digits: the variance is off by %.1f standard errors", q, digits, z)
			}
			for lane, count := range byLane {
				if spread := tosses * q * (1 - q); spread > 100 && math.Abs(count-tosses*q) > limit*math.Sqrt(spread) {
					t.Errorf("q = %g, %d digits: lane %d is down %g times", q, digits, lane, count)
				}
			}
		}
	}
}

func TestACoinRoundsNothingOff(t *testing.T) {
	for _, q := range []float64{0, 1e-15, 1e-9, 0.004, 0.1, 1.0 / 3, 0.5} {
		c := newCoin(bare(q), mostDigits)
		leading := math.Ldexp(float64(c.leading), -int(c.digits))
		if got := leading - (1-leading)*math.Expm1(-c.points/Width); math.Abs(got-q) > 1e-14*q {
			t.Errorf("the coin for %g has the chance %g", q, got)
		}
	}
}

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

func TestPairedImprovementsNeverDoHarm(t *testing.T) {
	net, gains := grid(6, bare(0.3)), int64(0)
	before := drawn(t, net, Options{Paired: true, Absent: []world.Part{world.Link(1)}}, false, 0).Down()
	for _, q := range []float64{0.3, 0.26, 0.24, 0.01} {
		for i := range len(net.Links) / 2 {
			net.Links[i].Law = bare(q)
		}
		after := drawn(t, net, Options{Paired: true}, false, 0).Down()
		if !after.Without(before).Empty() {
			t.Errorf("at %g, the better network is down alone", q)
		}
		before, gains = after, gains+before.Without(after).Count()
	}
	if gains == 0 {
		t.Error("nothing improved")
	}
}

func TestOtherFeaturesAreDeclined(t *testing.T) {
	hops, timed := grid(3, bare(0.1)), grid(3, failure.Exponential(1, 1))
	hops.Requirements.MaxHops = 4
	for _, net := range []*network.Network{hops, timed} {
		if _, err := New(net, Options{}); err == nil {
			t.Errorf("took a network with the features %b", net.Features())
		}
	}
}

func TestALongSpreadObeysItsContext(t *testing.T) {
	laid, _ := New(grid(200, bare(0.48)), Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	whole, _ := laid.NewSampler(true).Draw(t.Context(), sim.Seeds{})
	if part, err := laid.NewSampler(true).Draw(ctx, sim.Seeds{}); !errors.Is(err, context.Canceled) || part > whole/2 {
		t.Errorf("took %d events of %d, with error %v", part, whole, err)
	}
}

func BenchmarkSnapshot(b *testing.B) {
	for _, c := range []struct {
		side     int
		down     float64
		eachNode bool
	}{{5, 0.1, false}, {30, 0.001, false}, {30, 0.1, false}, {30, 0.3, false}, {30, 0.5, false}, {30, 0.1, true}, {300, 0.1, false}} {
		b.Run(fmt.Sprintf("side=%d/down=%g/eachNode=%t", c.side, c.down, c.eachNode), func(b *testing.B) {
			s, events := drawn(b, grid(c.side, bare(c.down)), Options{}, c.eachNode, 0), int64(0)
			for i := int64(0); b.Loop(); i++ {
				spent, _ := s.Draw(b.Context(), sim.Seeds{Replication: i})
				events += spent
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*Width), "ns/snapshot")
			b.ReportMetric(float64(b.Elapsed())/float64(events), "ns/event")
		})
	}
}
