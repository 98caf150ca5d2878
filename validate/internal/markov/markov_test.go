package markov

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"dessim.example/dessim.git/models/network"
)

func law(failure, repair float64) *network.Law {
	l := &network.Law{Life: &network.Dist{Family: network.Exponential, Mean: 1 / failure}}
	if repair > 0 {
		l.Repair = &network.Dist{Family: network.Exponential, Mean: 1 / repair}
	}
	return l
}

// graph joins ends[0] to ends[1], ends[2] to ends[3], and so on.
func graph(l *network.Law, terminals []int, ends ...int32) *network.Network {
	net := &network.Network{Terminals: terminals}
	for i := 0; i < len(ends); i += 2 {
		net.Links = append(net.Links, network.Link{From: ends[i], To: ends[i+1], Law: l})
		for len(net.Nodes) <= int(max(ends[i], ends[i+1])) {
			net.Nodes = append(net.Nodes, network.Node{ID: strconv.Itoa(len(net.Nodes))})
		}
	}
	return net
}

func topologyA(l *network.Law) *network.Network {
	return graph(l, []int{0, 5, 6}, 0, 1, 0, 2, 1, 3, 2, 4, 3, 5, 4, 6, 1, 7, 2, 7, 3, 8, 7, 8, 4, 9, 7, 9, 5, 10, 8, 10, 6, 11, 9, 11, 8, 12, 9, 12)
}

func topologyB(l *network.Law) *network.Network {
	return graph(l, []int{0, 5, 6}, 0, 1, 0, 2, 1, 3, 2, 4, 3, 5, 4, 6, 0, 7, 1, 7, 2, 7, 1, 8, 3, 8, 7, 8, 2, 9, 4, 9, 7, 9, 3, 10, 5, 10, 8, 10, 4, 11, 6, 11, 9, 11)
}

func parallel(n int, l *network.Law) *network.Network {
	var ends []int32
	for range n {
		ends = append(ends, 0, 1)
	}
	return graph(l, []int{0, 1}, ends...)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.16g, want %.16g", what, got, want)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func firstFailure(net *network.Network) *FirstFailure {
	return must(NewFirstFailure(context.Background(), net, Budget{}))
}

func TestPublishedTopologies(t *testing.T) {
	a := firstFailure(topologyA(law(1, 30)))
	near(t, "A12 MTFF", must(a.Mean(t.Context())), 3.1068183258897184, 1e-11)
	want := []float64{1, 0.999544472209233, 0.9775170737015422, 0.5272407704750384, 0.1987973622310071}
	for i, p := range must(a.Reliability(t.Context(), []float64{0, 0.01, 0.1, 2, 5})) {
		near(t, "A12 reliability", p.Up, want[i], 1e-11)
		near(t, "A12 unreliability", p.Down, 1-want[i], 1e-10)
	}
	near(t, "B11 MTFF", must(firstFailure(topologyB(law(1, 30))).Mean(t.Context())), 6.785527187764128, 1e-11)
	near(t, "A12 MTFF without repair", must(firstFailure(topologyA(law(1, 0))).Mean(t.Context())), 182561.0/471240, 1e-13)
}

// Parallel links form a birth and death chain, whose mean time to absorption
// is a sum of positive terms.
func TestParallelLinksAtAnyRatio(t *testing.T) {
	for _, repair := range []float64{0.01, 1, 30, 1e6, 1e12} {
		for _, n := range []int{1, 2, 5, 13} {
			want, step := 0.0, 0.0
			for failed := range n {
				step = (1 + float64(failed)*repair*step) / float64(n-failed)
				want += step
			}
			near(t, "MTFF", must(firstFailure(parallel(n, law(1, repair))).Mean(t.Context())), want, 1e-10)
		}
	}
}

// Two parallel links have two modes, and long after the fast one has died
// 1 − R(t) = 1 − exp(−slow·t)·fast/(fast − slow).
func TestStiffReliabilityKeepsItsDigits(t *testing.T) {
	const failure, repair = 1e-9, 1.0
	sum, product := 3*failure+repair, 2*failure*failure
	fast := (sum + math.Sqrt(sum*sum-4*product)) / 2
	slow := product / fast
	times := []float64{100, 1e4, 1e9, 1e18, 1e20}
	for i, p := range must(firstFailure(parallel(2, law(failure, repair))).Reliability(t.Context(), times)) {
		exponent := -slow*times[i] - math.Log1p(-slow/fast)
		near(t, "1 − R", p.Down, -math.Expm1(exponent), 1e-10)
		near(t, "R", p.Up, math.Exp(exponent), 1e-9)
	}
}

func TestOneCrewOnTwoLinks(t *testing.T) {
	for _, failure := range []float64{0.1, 1e-8, 5} {
		net := parallel(2, law(failure, 1))
		net.Crews = 1
		near(t, "MTFF", must(firstFailure(net).Mean(t.Context())), (3*failure+1)/(2*failure*failure), 1e-11)
		full := must(NewFull(t.Context(), net, Budget{}))
		p, frequency, err := full.LongRun(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		down := 2 * failure * failure / (1 + 2*failure + 2*failure*failure)
		near(t, "unavailability", p.Down, down, 1e-11)
		near(t, "frequency", frequency, down, 1e-11) // an outage ends at rate 1
		near(t, "late unavailability", must(full.PointAvailability(t.Context(), []float64{1e9}))[0].Down, down, 1e-10)
		near(t, "late mean unavailability", must(full.IntervalAvailability(t.Context(), []float64{1e15}))[0].Down, down, 1e-10)
	}
}

// Identical links and c crews are the machine repair problem.
func TestCrewsOnManyLinks(t *testing.T) {
	const n, failure = 6, 0.7
	for crews := 1; crews <= n; crews++ {
		net := parallel(n, law(failure, 1))
		net.Crews = crews
		weight, total := 1.0, 1.0
		for failed := 1; failed <= n; failed++ {
			weight *= float64(n-failed+1) * failure / float64(min(failed, crews))
			total += weight
		}
		p, _, err := must(NewFull(t.Context(), net, Budget{})).LongRun(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		near(t, "unavailability", p.Down, weight/total, 1e-11)
	}
}

func TestOneLinkOverTime(t *testing.T) {
	full := must(NewFull(t.Context(), parallel(1, law(1, 3)), Budget{}))
	times := []float64{1e-3, 0.5, 40, 1e5}
	point, mean := must(full.PointAvailability(t.Context(), times)), must(full.IntervalAvailability(t.Context(), times))
	for i, time := range times {
		near(t, "U(t)", point[i].Down, -math.Expm1(-4*time)/4, 1e-11)
		near(t, "mean U", mean[i].Down, (1+math.Expm1(-4*time)/(4*time))/4, 1e-11)
	}
}

func TestNetworksThatNeverChange(t *testing.T) {
	never := parallel(2, law(1, 1))
	never.Links[0].Law = nil
	near(t, "MTFF with a perfect link", must(firstFailure(never).Mean(t.Context())), math.Inf(1), 0)
	apart := graph(law(1, 1), []int{0, 2}, 0, 1, 2, 3)
	near(t, "MTFF when disconnected", must(firstFailure(apart).Mean(t.Context())), 0, 0)
	near(t, "R when disconnected", must(firstFailure(apart).Reliability(t.Context(), []float64{0}))[0].Down, 1, 0)
}

func TestRefusals(t *testing.T) {
	if _, err := NewFirstFailure(t.Context(), parallel(maxParts+1, law(1, 1)), Budget{}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("too many parts: %v", err)
	}
	if _, err := NewFirstFailure(t.Context(), topologyA(law(1, 1)), Budget{Memory: 1 << 16}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("too little memory: %v", err)
	}
	if _, err := must(NewFirstFailure(t.Context(), topologyA(law(1, 1)), Budget{Work: 1e6})).Mean(t.Context()); !errors.Is(err, ErrTooLarge) {
		t.Errorf("too little work: %v", err)
	}
	worn := law(1, 1)
	worn.Life = &network.Dist{Family: network.Weibull, Shape: 2, Scale: 1, Mean: 0.886}
	if _, err := NewFirstFailure(t.Context(), parallel(2, worn), Budget{}); err == nil || errors.Is(err, ErrTooLarge) {
		t.Errorf("wear-out: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := firstFailure(topologyA(law(1, 30))).Mean(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// randomNetwork has up to six failing parts of every kind, with rates that
// span nine decades.
func randomNetwork(r *rand.Rand) *network.Network {
	randomLaw := func() *network.Law {
		if r.IntN(5) == 0 {
			return law(math.Pow(10, -6*r.Float64()), 0)
		}
		return law(math.Pow(10, -6*r.Float64()), math.Pow(10, 3-6*r.Float64()))
	}
	net := graph(nil, []int{0, 3}, 0, 1, 0, 2, 1, 3, 2, 3, 1, 2, 0, 3)
	for _, l := range []int{5, 0, 1, r.IntN(5)} {
		net.Links[l].Law = randomLaw()
	}
	net.Nodes[r.IntN(4)].Law = randomLaw()
	if r.IntN(2) == 0 {
		net.Groups = []network.Group{{Law: randomLaw(), Links: []int{r.IntN(6), r.IntN(6)}, Nodes: []int{1}}}
	}
	if r.IntN(3) == 0 {
		net.Terminals, net.Gateways = []int{0}, []int{2, 3}
	}
	if r.IntN(3) == 0 {
		net.Crews = 2
	}
	return net
}

// dense returns −G in 300-bit arithmetic.
func dense(g *generator) [][]*big.Float {
	a := make([][]*big.Float, g.states())
	for s := range a {
		for range a {
			a[s] = append(a[s], wide(0))
		}
		a[s][s] = wide(g.kill[s])
		for _, m := range g.moves[g.first[s]:g.first[s+1]] {
			a[s][m.target()] = wide(-g.rates[m.rate()])
			a[s][s].Add(a[s][s], wide(g.rates[m.rate()]))
		}
	}
	return a
}

func wide(x float64) *big.Float { return new(big.Float).SetPrec(300).SetFloat64(x) }

// eliminate solves −Gx = 1 and returns x[0].
func eliminate(g *generator) float64 {
	a := dense(g)
	b := make([]*big.Float, len(a))
	for s := range b {
		b[s] = wide(1)
	}
	for k := len(a) - 1; k > 0; k-- {
		for i := range k {
			if a[i][k].Sign() == 0 {
				continue
			}
			factor := wide(0).Quo(a[i][k], a[k][k])
			for j := range k {
				a[i][j].Sub(a[i][j], wide(0).Mul(factor, a[k][j]))
			}
			b[i].Sub(b[i], wide(0).Mul(factor, b[k]))
		}
	}
	x, _ := wide(0).Quo(b[0], a[0][0]).Float64()
	return x
}

func TestMeanAgainstWideElimination(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		if f := firstFailure(randomNetwork(r)); f.g != nil {
			near(t, "MTFF", must(f.Mean(t.Context())), eliminate(f.g), 1e-10)
		}
	}
}

func TestSeriesAgainstUniformisation(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	exact, all := 0, 0
	for range 100 {
		g := firstFailure(randomNetwork(r)).g
		if g == nil {
			continue
		}
		w := newWalk(g, failureSoFar, g.kill)
		if err := w.run(int(g.reach(4000)), g.newWorkCounter(t.Context())); err != nil {
			t.Fatal(err)
		}
		s := must(newChebyshev(g, g.kill, 4000/w.rate, g.newWorkCounter(t.Context())))
		for _, time := range []float64{4000 / w.rate, 1200 / w.rate} {
			got, want := s.at(failureSoFar, time), w.at(time)
			if !(math.Abs(got.Down-want.Down) <= got.Error+1e-11*want.Down) {
				t.Errorf("series gives %+v, uniformisation %+v", got, want)
			}
			all++
			if got.exact() {
				exact++
			}
		}
	}
	if exact < all*9/10 {
		t.Errorf("only %d of %d values are exact", exact, all)
	}
}

// An unrepaired link in series multiplies the reliability by its own.
func TestUnrepairedPartBesideFastRepair(t *testing.T) {
	pair := firstFailure(parallel(2, law(1e-6, 1)))
	net := graph(law(1e-6, 1), []int{0, 3}, 0, 1, 0, 1, 1, 3, 1, 3)
	const slow = 1e-11
	net.Links[2].Law, net.Links[3].Law = law(slow, 0), law(slow, 0)
	times := []float64{10, 1e7, 1e11}
	alone := must(pair.Reliability(t.Context(), times))
	for i, p := range must(firstFailure(net).Reliability(t.Context(), times)) {
		both := math.Pow(math.Expm1(-slow*times[i]), 2)
		near(t, "1 − R", p.Down, alone[i].Down+alone[i].Up*both, 1e-9)
		if !p.exact() {
			t.Errorf("at %g: %+v is not exact", times[i], p)
		}
	}
}

func BenchmarkMean(b *testing.B) {
	spread := topologyA(nil)
	for i := range spread.Links {
		speed := math.Pow(10, -float64(i%4))
		spread.Links[i].Law = law(speed, 30*speed)
	}
	for name, net := range map[string]*network.Network{
		"B11": topologyB(law(1, 30)), "B11-stiff": topologyB(law(1e-6, 1)), "A12": topologyA(law(1, 30)), "A12-spread": spread,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(firstFailure(net).Mean(b.Context()))
			}
		})
	}
}

func BenchmarkReliability(b *testing.B) {
	for name, l := range map[string]*network.Law{"A12": law(1, 30), "A12-stiff": law(1e-6, 1)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(firstFailure(topologyA(l)).Reliability(b.Context(), []float64{0.1, 2, 1e9}))
			}
		})
	}
}

// exact reports whether both values hold to nine digits.
func (p Probability) exact() bool { return p.Error <= 1e-9*min(p.Up, p.Down) }

// Link 1 matters only by keeping the one crew from link 0. From link 0's repair
// the next outage is reached by way of link 1's failure, and then a repair.
func TestAPartThatOnlyOccupiesTheCrew(t *testing.T) {
	const l0, m0, l1, m1 = 1 / 0.4047, 1 / 0.3083, 1 / 1.018, 1 / 0.8479
	law := func(failure, repair float64) *network.Law {
		return &network.Law{Life: &network.Dist{Family: network.Exponential, Mean: 1 / failure}, Repair: &network.Dist{Family: network.Exponential, Mean: 1 / repair}}
	}
	chain, err := NewFull(t.Context(), &network.Network{
		Nodes: make([]network.Node, 3), Terminals: []int{0, 1}, Crews: 1,
		Links: []network.Link{{From: 0, To: 1, Law: law(l0, m0)}, {From: 1, To: 2, Law: law(l1, m1)}},
	}, Budget{})
	if err != nil {
		t.Fatal(err)
	}
	// The balance equations, with all-up as 1, give the states with one link down.
	a := l0 * (m1 + l0 + l1) / ((m0+l1)*(m1+l0) - l0*l1)
	b := l1 * (1 + a) / (m1 + l0)
	want := l0 * (1 + b) / (1 + a + b + a*l1/m0 + b*l0/m1)
	if _, got, err := chain.LongRun(t.Context()); err != nil || math.Abs(got/want-1) > 1e-9 {
		t.Errorf("the frequency is %v, want %v (error %v)", got, want, err)
	}
}
