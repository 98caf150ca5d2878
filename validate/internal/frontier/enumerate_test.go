package frontier

import (
	"errors"
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
)

var thorough = flag.Bool("thorough", false, "compare four times as many random networks with enumeration")

// cases returns how many random networks a test tries, given those of a thorough run.
func cases(most uint64) uint64 {
	if *thorough {
		return most
	}
	return most / 4
}

// randomCase returns a small network with anything that the up-rule allows,
// and at most `failing` parts that are neither surely up nor surely down.
func randomCase(r *rand.Rand, failing int) (*network.Network, Parts) {
	n := 1 + r.IntN(8)
	net := &network.Network{Nodes: make([]network.Node, n)}
	for range r.IntN(2*n + 3) {
		if a, b := r.IntN(n), r.IntN(n); a != b {
			net.Links = append(net.Links, network.Link{From: int32(a), To: int32(b)})
		}
	}
	some := func(of, most int) (picked []int) {
		for range min(r.IntN(most+1), 9*of) {
			picked = append(picked, r.IntN(of))
		}
		return picked
	}
	net.Terminals = [][]int{some(n, 4), r.Perm(n), r.Perm(n)[:min(n, 2)]}[r.IntN(3)]
	if r.IntN(2) == 0 {
		net.Gateways = some(n, 3)
	}
	for range r.IntN(2) * r.IntN(5) {
		net.Groups = append(net.Groups, network.Group{Nodes: some(n, r.IntN(3)), Links: some(len(net.Links), 3)})
	}
	all := slices.Repeat([]Part{{Up: 1}}, n+len(net.Links)+len(net.Groups))
	tiny := []float64{0.3, 1e-3, 1e-6}[r.IntN(3)]
	for _, i := range r.Perm(len(all))[:min(failing, len(all))] {
		down := tiny * (0.5 + r.Float64())
		all[i] = Part{Up: 1 - down, Down: down}
		switch r.IntN(20) {
		case 0:
			all[i] = Part{Down: 1}
		case 1:
			all[i] = Part{Up: 1}
		case 2, 3:
			all[i] = Part{Up: down, Down: 1 - down}
		}
		all[i].Flow = all[i].Up * math.Pow(10, -6*r.Float64())
	}
	return net, Parts{all[:n], all[n : n+len(net.Links)], all[n+len(net.Links):]}
}

// unusable adds to the parts that are down the members of the groups that are.
func unusable(net *network.Network, down []bool) []bool {
	n := len(net.Nodes)
	out := slices.Clone(down)
	for i, g := range net.Groups {
		if down[n+len(net.Links)+i] {
			for _, v := range g.Nodes {
				out[v] = true
			}
			for _, l := range g.Links {
				out[n+l] = true
			}
		}
	}
	return out
}

// judge applies the up-rule to one state of the nodes, links and groups.
func judge(net *network.Network, down []bool) (up bool, served []bool) {
	n := len(net.Nodes)
	out := unusable(net, down)
	if !net.Criterion().Connectivity {
		up, _, served = judgeCriterion(net, out)
		return up, served
	}
	flood := func(sources []int) []bool {
		reached := make([]bool, n)
		for _, v := range sources {
			reached[v] = !out[v]
		}
		for changed := true; changed; {
			changed = false
			for i, l := range net.Links {
				if !out[n+i] && !out[l.From] && !out[l.To] && reached[l.From] != reached[l.To] {
					reached[l.From], reached[l.To], changed = true, true, true
				}
			}
		}
		return reached
	}
	served = flood(net.Gateways)
	reached := served
	if len(net.Gateways) == 0 {
		reached = flood(net.Terminals[:min(1, len(net.Terminals))])
	}
	return !slices.ContainsFunc(net.Terminals, func(v int) bool { return !reached[v] }), served
}

type truth struct {
	Answer
	birnbaum []float64
	served   []Answer
	cuts     []int64
}

// enumerate finds every answer by visiting each state, with no subtraction.
func enumerate(net *network.Network, parts Parts) truth {
	all := slices.Concat(parts.Nodes, parts.Links, parts.Groups)
	var failing []int
	for i, p := range all {
		if p.Down > 0 {
			failing = append(failing, i)
		}
	}
	want := truth{birnbaum: make([]float64, len(all)), served: make([]Answer, len(net.Nodes)), cuts: make([]int64, len(failing)+1)}
	add := func(a *Answer, up bool, p float64) {
		if up {
			a.Up += p
		} else {
			a.Down += p
		}
	}
	down := make([]bool, len(all))
	for state := range 1 << len(failing) {
		p, size := 1.0, 0
		for bit, i := range failing {
			down[i] = state>>bit&1 == 1
			if down[i] {
				p, size = p*all[i].Down, size+1
			} else {
				p *= all[i].Up
			}
		}
		up, served := judge(net, down)
		add(&want.Answer, up, p)
		if !up {
			want.cuts[size]++
		}
		for v, is := range served {
			add(&want.served[v], is, p)
		}
		for i := range all {
			down[i] = !down[i]
			flipped, servedFlipped := judge(net, down)
			if flipped != up {
				want.birnbaum[i] += p
				want.Frequency += p * all[i].Flow
			}
			for v := range served {
				if servedFlipped[v] != served[v] {
					want.served[v].Frequency += p * all[i].Flow
				}
			}
			down[i] = !down[i]
		}
	}
	return want
}

func (i Importance) all() []float64 { return slices.Concat(i.Nodes, i.Links, i.Groups) }

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*want }

func prepare(t testing.TB, net *network.Network, b Budget) *Solver {
	t.Helper()
	s, err := Prepare(t.Context(), net, b)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func solve(t testing.TB, s *Solver, parts Parts) Answer {
	t.Helper()
	a, err := s.Solve(t.Context(), parts)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func compare(t *testing.T, s *Solver, parts Parts, want truth) {
	t.Helper()
	got := solve(t, s, parts)
	if !got.Exact || got.Gap != 0 || !near(got.Up, want.Up, 1e-12) || !near(got.Down, want.Down, 1e-12) || !near(got.Frequency, want.Frequency, 1e-9) {
		t.Errorf("Solve = %+v, want %+v", got, want.Answer)
	}
	for range 2 { // recorded, then replayed
		if again := solve(t, s, parts); again != got {
			t.Errorf("Solve = %+v, then %+v", got, again)
		}
	}
	importance, err := s.Birnbaum(t.Context(), parts)
	if err != nil {
		t.Fatal(err)
	}
	for i, b := range importance.all() {
		if !(math.Abs(b-want.birnbaum[i]) <= 1e-11*want.birnbaum[i]+1e-29) {
			t.Errorf("Birnbaum of part %d = %g, want %g", i, b, want.birnbaum[i])
		}
	}
	served, err := s.Served(t.Context(), parts)
	if err != nil {
		t.Fatal(err)
	}
	outages, err := s.ServedFrequency(t.Context(), parts)
	if err != nil {
		t.Fatal(err)
	}
	flows := 0.0
	for _, p := range slices.Concat(parts.Nodes, parts.Links, parts.Groups) {
		flows += p.Flow
	}
	for v, a := range want.served {
		if s.net != nil && len(s.net.Gateways) == 0 {
			break
		}
		if got := served[v]; !got.Exact || !near(got.Up, a.Up, 1e-12) || !near(got.Down, a.Down, 1e-12) {
			t.Errorf("Served[%d] = %+v, want %+v", v, got, a)
		}
		if got := outages[v]; !near(got.Down, a.Down, 1e-12) || !(math.Abs(got.Frequency-a.Frequency) <= 1e-10*a.Frequency+1e-14*min(a.Up, a.Down)*flows) {
			t.Errorf("ServedFrequency[%d] = %+v, want %+v", v, got, a)
		}
	}
	cuts, err := s.CutCounts(t.Context(), parts)
	if s.net != nil && s.net.Requirements.MinFlow > 0 && errors.Is(err, errors.ErrUnsupported) {
		return
	}
	if err != nil || !slices.EqualFunc(cuts, want.cuts, func(a *big.Int, b int64) bool { return a.Cmp(big.NewInt(b)) == 0 }) {
		t.Errorf("CutCounts = %v, %v, want %v", cuts, err, want.cuts)
	}
}

// widen makes a solver use keys with room for that many slots.
func widen(t *testing.T, s *Solver, slots int) {
	for _, p := range piecesOf(t, s) {
		p.slots = slots
	}
}

func TestAgainstEnumeration(t *testing.T) {
	for seed := range cases(2500) {
		net, parts := randomCase(rand.New(rand.NewPCG(seed, 1)), 9)
		want := enumerate(net, parts)
		compare(t, prepare(t, net, Budget{}), parts, want)
		s := prepare(t, net, Budget{})
		widen(t, s, []int{15, 16, 17, 40, 100, maxSlots}[seed%6])
		compare(t, s, parts, want)
		if t.Failed() {
			t.Fatalf("seed %d: %+v\n%+v", seed, net, parts)
		}
	}
}
