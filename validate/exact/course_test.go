package exact

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dessim.example/dessim.git/models/network"
)

var chains = flag.Int("chains", 120, "how many random networks to compare with a reference chain")

func erlang(shape int, mean float64) *network.Dist {
	if shape == 1 {
		return &network.Dist{Family: network.Exponential, Mean: mean}
	}
	return &network.Dist{Family: network.Gamma, Shape: float64(shape), Mean: mean}
}

// randomCourse has two links from the gateway to the terminal, 3, and a route
// through each of the relays 1 and 2. A few of its parts fail.
func randomCourse(r *rand.Rand) *network.Network {
	oneIn := func(n int) bool { return r.IntN(n) == 0 }
	staged, risky, ranked := oneIn(3), oneIn(3), oneIn(2)
	law := func() *network.Law {
		l := &network.Law{Life: erlang(1, 1+3*r.Float64()), Repair: erlang(1, 0.2+r.Float64())}
		if staged {
			l.Life, l.Repair = erlang(1+r.IntN(3), l.Life.Mean), erlang(1+r.IntN(4)/3, l.Repair.Mean)
		}
		if risky {
			l.Uncovered = []float64{0, 0.1, 0.4, 1}[r.IntN(4)]
		}
		if ranked {
			l.Priority = r.IntN(3) - 1
		}
		return l
	}
	net := &network.Network{Nodes: make([]network.Node, 4), Gateways: []int{0}, Terminals: []int{3}, Crews: r.IntN(3)}
	link := func(from, to int32, l *network.Law) {
		net.Links = append(net.Links, network.Link{From: from, To: to, Law: l})
	}
	set := network.Standby{Active: 1, Dormant: []float64{0, 0.3, 1}[r.IntN(3)]}
	switch r.IntN(3) {
	case 0: // parallel links
		for i := range 2 + r.IntN(2) {
			link(0, 3, law())
			set.Links = append(set.Links, i)
		}
		set.Active += r.IntN(len(set.Links) - 1)
		if oneIn(2) {
			net.Nodes[3].Law = law()
		}
	case 1: // relays
		net.Nodes[1].Law, net.Nodes[2].Law, set.Nodes = law(), law(), []int{2, 1}
		link(0, 1, law())
		link(0, 2, nil)
		link(1, 3, nil)
		link(2, 3, nil)
	case 2: // links that are not alike
		link(0, 3, law())
		link(1, 3, law())
		link(0, 1, nil)
		set.Links, net.Nodes[1].Law = []int{1, 0}, law()
	}
	if oneIn(3) {
		net.Groups = []network.Group{{Law: law(), Links: []int{0, 1}[:1+r.IntN(2)]}}
	}
	if oneIn(4) {
		net.TravelTime = erlang(1+r.IntN(4)/3, 0.5)
	}
	if !oneIn(3) {
		net.Standby = []network.Standby{set}
	}
	if len(net.Standby) == 0 || set.Dormant > 0 {
		net.Links[0].Law.Age = 2 * float64(r.IntN(2))
	}
	return net
}

func TestCourseMatchesAReferenceChain(t *testing.T) {
	var met network.Features
	for number := range *chains {
		net := randomCourse(rand.New(rand.NewPCG(uint64(number), 19)))
		ref := newReference(net, 150)
		if ref == nil {
			continue
		}
		met |= net.Features()
		check := func(what string, got Answer, want float64) {
			t.Helper()
			if !(got.Kind == Exact && math.Abs(got.Value/want-1) < 1e-8) {
				t.Errorf("network %d: %s is %+v, want %.12g", number, what, got, want)
			}
		}
		const at = 1.7
		shares, ctx := ref.stationary(), t.Context()
		for stationary, start := range map[bool]*mat.VecDense{false: ref.allUp(), true: shares} {
			s := must(New(net, Options{Stationary: stationary}))
			from := fmt.Sprint(", stationary: ", stationary)
			check("MTFF"+from, must(s.MTFF(ctx)), ref.mtff(start))
			check("R(t)"+from, must(s.Reliability(ctx, []float64{at}))[0], ref.upAt(ref.ending(0), start, at))
			check("A(t)"+from, must(s.PointAvailability(ctx, []float64{at}))[0], ref.upAt(ref.q, start, at))
		}
		s := must(New(net, Options{}))
		check("availability", must(s.Availability(ctx)), mat.Dot(shares, ref.where(ref.up)))
		check("frequency", must(s.Frequency(ctx)), ref.frequency(shares))
		check("the gateway's service", must(s.Served(ctx))[0], mat.Dot(shares, ref.where(func(x *situation) bool { return ref.served(x, 0) })))
		check("the terminal's service", must(s.Served(ctx))[3], mat.Dot(shares, ref.where(ref.up)))

		var sums [2]float64
		chain := must(s.Chain(ctx, 150, []float64{at}))
		for _, x := range chain.States {
			if x.Up {
				sums[0], sums[1] = sums[0]+x.LongRun, sums[1]+x.At[0]
			}
		}
		check("the up states' long run", exactly("", sums[0]), mat.Dot(shares, ref.where(ref.up)))
		check("the up states at t", exactly("", sums[1]), ref.upAt(ref.q, ref.allUp(), at))
		// The reference remembers the order of arrival among different priorities too.
		if net.Features()&network.Priorities == 0 && len(chain.States) != len(ref.states) {
			t.Errorf("network %d has %d states, want %d", number, len(chain.States), len(ref.states))
		}
		if _, err := s.Chain(ctx, len(chain.States)-1, nil); !errors.Is(err, ErrTooManyStates) || !strings.Contains(err.Error(), fmt.Sprintf("(%d)", len(chain.States))) {
			t.Errorf("network %d, with %d states: %v", number, len(chain.States), err)
		}
	}
	if all := network.ImperfectCoverage | network.Spares | network.Travel | network.Priorities | network.GeneralLaws | network.Ages; met&all != all {
		t.Errorf("the features %b were never met", all&^met)
	}
}

func parallelLinks(n int, law *network.Law) *network.Network {
	net := pairOf(nil)
	net.Links = slices.Repeat([]network.Link{{To: 1, Law: law}}, n)
	return net
}

func wantExactly(t *testing.T, what string, got Answer, want float64) {
	t.Helper()
	if got.Kind != Exact || got.Value != want && !(math.Abs(got.Value/want-1) < 1e-9) {
		t.Errorf("%s is %+v, want %.12g", what, got, want)
	}
}

func TestSparesAndCoverageKeepTheirDigits(t *testing.T) {
	for _, mu := range []float64{5, 1e6, 1e12} {
		for _, d := range []float64{0, 0.3} {
			net := parallelLinks(2, repaired(1, 1/mu))
			net.Standby = []network.Standby{{Links: []int{0, 1}, Active: 1, Dormant: d}}
			s, both := must(New(net, Options{})), (1+d)/(2*mu*mu)
			wantExactly(t, "MTFF with a spare", must(s.MTFF(t.Context())), (2+d+mu)/(1+d))
			wantExactly(t, "unavailability with a spare", must(s.Unavailability(t.Context())), both/(1+(1+d)/mu+both))
		}
		law, q := repaired(1, 1/mu), 1/(1+mu)
		law.Uncovered = 1e-7
		s := must(New(parallelLinks(2, law), Options{}))
		wantExactly(t, "MTFF with coverage", must(s.MTFF(t.Context())), (3-2e-7+mu)/(2*(1+mu*1e-7)))
		wantExactly(t, "unavailability with coverage", must(s.Unavailability(t.Context())), q*q+2e-7*q*(1-q))
	}
}

// A line of 100 sections, each a pair of links, is far beyond one chain.
func TestLongLinesStayExact(t *testing.T) {
	const sections = 100
	line := func(law *network.Law, spares bool) *Solver {
		net := &network.Network{Nodes: make([]network.Node, sections+1), Terminals: []int{0, sections}}
		for k := range int32(sections) {
			net.Links = append(net.Links, network.Link{From: k, To: k + 1, Law: law}, network.Link{From: k + 1, To: k, Law: law})
			if spares {
				net.Standby = append(net.Standby, network.Standby{Links: []int{2 * int(k), 2*int(k) + 1}, Active: 1})
			}
		}
		return must(New(net, Options{}))
	}
	risky, worn := repaired(1, 0.01), &network.Law{Life: erlang(3, 1), Repair: erlang(2, 0.05)}
	risky.Uncovered = 0.1
	for name, c := range map[string]struct {
		law    *network.Law
		spares bool
	}{"coverage": {risky, false}, "standby": {repaired(1, 0.01), true}, "standby in stages": {worn, true}, "both": {risky, true}} {
		one := parallelLinks(2, c.law)
		if c.spares {
			one.Standby = []network.Standby{{Links: []int{0, 1}, Active: 1}}
		}
		one.Terminals = []int{1, 0}
		ref, s := newReference(one, 100), line(c.law, c.spares)
		up := mat.Dot(ref.stationary(), ref.where(ref.up))
		wantExactly(t, name, must(s.Availability(t.Context())), math.Pow(up, sections))
		wantExactly(t, name+", frequency", must(s.Frequency(t.Context())), sections*math.Pow(up, sections-1)*ref.frequency(ref.stationary()))
	}
	one := parallelLinks(2, worn)
	one.Terminals = []int{1, 0}
	ref := newReference(one, 100)
	wantExactly(t, "A(t) in stages", must(line(worn, false).PointAvailability(t.Context(), []float64{0.8}))[0], math.Pow(ref.upAt(ref.q, ref.allUp(), 0.8), sections))
	// The estimates beyond the chain are for exponential parts with perfect coverage.
	for _, law := range []*network.Law{worn, risky} {
		if a, err := line(law, false).MTFF(t.Context()); err == nil {
			t.Errorf("got the MTFF %+v", a)
		}
	}
}

// Chains of over a thousand states are solved by iteration. These have
// independent parts, so the product form gives the truth.
func TestLargeChainsOfStages(t *testing.T) {
	law := &network.Law{Life: erlang(3, 1), Repair: erlang(1, 1e-4)}
	net := parallelLinks(6, law)
	net.Nodes, net.Terminals = make([]network.Node, 4), []int{0, 3}
	for i := range net.Links {
		net.Links[i].From, net.Links[i].To = int32(i/2), int32(i/2+1)
	}
	want := must(must(New(net, Options{})).Unavailability(t.Context())).Value
	// A hot spare changes nothing, but the solver is not told that it is hot.
	net.Standby = []network.Standby{{Links: []int{0, 1}, Active: 1, Dormant: 1 - 1e-13}}
	s := must(New(net, Options{Stationary: true}))
	wantExactly(t, "the chain's long run", must(s.steadyQueue(t.Context())).ofDown(), want)
	wantExactly(t, "the chance of starting down", exactly("", must(s.Reliability(t.Context(), []float64{0}))[0].Complement), want)
}

func TestColdSparesWithoutRepairAddTheirLives(t *testing.T) {
	net := parallelLinks(3, &network.Law{Life: erlang(2, 5)})
	net.Standby = []network.Standby{{Links: []int{0, 1, 2}, Active: 1}}
	s := must(New(net, Options{}))
	wantExactly(t, "MTFF", must(s.MTFF(t.Context())), 15)
	x := 7 * 2.0 / 5
	wantExactly(t, "R(7)", must(s.Reliability(t.Context(), []float64{7}))[0], math.Exp(-x)*floats.Sum([]float64{1, x, x * x / 2, x * x * x / 6, x * x * x * x / 24, x * x * x * x * x / 120}))
	net.Links[2].Law = nil
	wantExactly(t, "MTFF with a perfect spare", must(must(New(net, Options{})).MTFF(t.Context())), math.Inf(1))
}

// From a random instant one part lasts for E[L²] / 2(E[L] + E[R]): the inspection paradox.
func TestOnePartFromARandomInstant(t *testing.T) {
	for _, c := range []struct {
		life   network.Dist
		square float64
	}{
		{network.Dist{Family: network.Weibull, Shape: 0.5, Scale: 2, Mean: 4}, 96},
		{network.Dist{Family: network.Fixed, Mean: 4}, 16},
		{network.Dist{Family: network.Lognormal, Sigma: 2, Mean: 4}, 16 * math.Exp(4)},
	} {
		net := parallelLinks(1, &network.Law{Life: &c.life, Repair: erlang(1, 1)})
		net.TravelTime = &network.Dist{Family: network.Fixed, Mean: 3}
		wantExactly(t, string(c.life.Family), must(must(New(net, Options{Stationary: true})).MTFF(t.Context())), c.square/16)
	}
}

// Methods that take the parts to be independent, or a cut to be all that can
// bring the network down, must say no.
func TestCoverageAndStandbyAreNeverIgnored(t *testing.T) {
	risky, spared := parallelLinks(2, &network.Law{Life: erlang(1, 1), Repair: erlang(1, 1), Uncovered: 0.5}), parallelLinks(2, repaired(1, 1))
	spared.Standby = []network.Standby{{Links: []int{0, 1}, Active: 1}}
	for _, net := range []*network.Network{risky, spared} {
		s, ctx := must(New(net, Options{})), t.Context()
		for name, err := range map[string]error{
			"LongRun": errorOf(LongRun(ctx, net)), "At": errorOf(At(ctx, net, 1)), "PartsLongRun": errorOf(PartsLongRun(net)), "PartsAt": errorOf(PartsAt(net, 1)),
			"Importance": errorOf(s.Importance(ctx)), "Gradient": errorOf(s.Gradient(ctx, nil, nil)), "CutCounts": errorOf(s.CutCounts(ctx)),
			"LumpedMTBF": errorOf(s.LumpedMTBF(ctx)), "DisjointProducts": errorOf(s.DisjointProducts(ctx, Search{Limit: 9})),
			"DowntimeWithin": errorOf(s.DowntimeWithin(ctx, []Allowance{{0, 2, 1}})),
		} {
			if err == nil {
				t.Errorf("%s ignores the features %b", name, net.Features())
			}
		}
	}
	spared.Standby = append(spared.Standby, spared.Standby[0])
	if _, err := New(spared, Options{}); err == nil {
		t.Error("a link is in two sets")
	}
}
