package products

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

func bare(up float64) *network.Law { return &network.Law{Availability: up, Unavailability: 1 - up} }

// graph joins ends[0] to ends[1] and so on. Node i has the id i + 1.
func graph(nodes int, law *network.Law, ends ...int32) *network.Network {
	net := &network.Network{Terminals: []int{0, nodes - 1}}
	for v := range nodes {
		net.Nodes = append(net.Nodes, network.Node{ID: strconv.Itoa(v + 1)})
	}
	for i := 0; i < len(ends); i += 2 {
		net.Links = append(net.Links, network.Link{From: ends[i], To: ends[i+1], Law: law})
	}
	return net
}

func grid(side int32) *network.Network {
	var ends []int32
	for v := range side * side {
		if v%side > 0 {
			ends = append(ends, v-1, v)
		}
		if v >= side {
			ends = append(ends, v-side, v)
		}
	}
	return graph(int(side*side), bare(0.99), ends...)
}

func fiveNodes() *network.Network { return graph(5, bare(0.9), 0, 1, 0, 2, 1, 3, 2, 3, 2, 4, 3, 4) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sum(net *network.Network, terms []Term, parts frontier.Parts) (total float64) {
	for _, term := range terms {
		total += term.Probability(net, parts)
	}
	return total
}

func TestPublishedExpansion(t *testing.T) {
	net := fiveNodes()
	var got []string
	for _, term := range must(Expand(t.Context(), net, 0, 4, 7)) {
		got = append(got, Text(net).Term(term))
	}
	want := []string{
		"p(1-2) p(1-3) p(3-5)", "p(1-2) p(1-3) p(2-4) p(4-5) q(3-5)", "p(1-2) p(1-3) p(3-4) p(4-5) q(3-5) q(2-4)",
		"p(1-2) p(2-4) p(4-5) q(1-3)", "p(1-2) p(2-4) p(3-4) p(3-5) q(1-3) q(4-5)", "p(1-3) p(3-5) q(1-2)", "p(1-3) p(3-4) p(4-5) q(3-5) q(1-2)",
	}
	if !slices.Equal(got, want) {
		t.Errorf("terms:\n%s", strings.Join(got, "\n"))
	}
	if _, err := Expand(t.Context(), net, 0, 4, 6); !errors.Is(err, ErrTooMany) {
		t.Errorf("seven terms within a limit of six: %v", err)
	}
}

func TestNotationOfFailingNodes(t *testing.T) {
	net := fiveNodes()
	net.Nodes[1].Law, net.Nodes[2].Law = bare(0.9), bare(0.9)
	net.Links[0].ID = "a_1#2"
	term := must(Expand(t.Context(), net, 0, 4, 7))[5]
	if got, want := Text(net).Term(term), "a(3) p(1-3) p(3-5) [1 - a(2) + a(2) q(a_1#2)]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := LaTeX(net).Term(term); !strings.HasSuffix(got, `a_{\text{2}}\,q_{\text{a\_1\#2}}]`) {
		t.Errorf("LaTeX: %s", got)
	}
}

func randomNetwork(r *rand.Rand) *network.Network {
	net := graph(3+r.IntN(4), nil)
	law := func(share float64) *network.Law {
		if r.Float64() > share {
			return nil
		}
		return bare(r.Float64())
	}
	for range 3 + r.IntN(6) {
		ends := r.Perm(len(net.Nodes))
		net.Links = append(net.Links, network.Link{From: int32(ends[0]), To: int32(ends[1]), Law: law(0.9)})
	}
	for v := range net.Nodes {
		net.Nodes[v].Law = law(0.4)
	}
	return net
}

// survives decides by relaxing every link until nothing changes.
func survives(net *network.Network, parts []laws.Part, failed int) bool {
	deadNode, deadLink := map[int]bool{}, map[int]bool{}
	for i, p := range parts {
		if nodes, links := p.Members(net); failed>>i&1 == 1 {
			for _, v := range nodes {
				deadNode[v] = true
			}
			for _, l := range links {
				deadLink[l] = true
			}
		}
	}
	live := make([]bool, len(net.Nodes))
	for v := range live {
		live[v] = !deadNode[v] && (slices.Contains(net.Gateways, v) || net.Gateways == nil && v == net.Terminals[0])
	}
	for range net.Nodes {
		for l, link := range net.Links {
			if a, b := int(link.From), int(link.To); !deadLink[l] && !deadNode[a] && !deadNode[b] && live[a] != live[b] {
				live[a], live[b] = true, true
			}
		}
	}
	return !slices.ContainsFunc(net.Terminals, func(v int) bool { return !live[v] })
}

func TestTermsAndEventTreeAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		net := randomNetwork(r)
		failing, parts, target := laws.Failing(net), must(laws.LongRun(net)), len(net.Nodes)-1
		want := 0.0
		for failed := range 1 << len(failing) {
			p := 1.0
			for i, part := range failing {
				p *= [2]float64{part.Law.Availability, part.Law.Unavailability}[failed>>i&1]
			}
			if survives(net, failing, failed) {
				want += p
			}
		}
		if got := sum(net, must(Expand(t.Context(), net, 0, target, 1000)), parts); !(math.Abs(got-want) < 1e-13) {
			t.Fatalf("terms sum to %v, want %v, for %+v", got, want, net)
		}
		history := must(EventTree(t.Context(), net, 0, target, parts, 1e6))
		for _, b := range history {
			if !(b.Up < want+1e-13 && want < b.Up+b.Open+1e-13 && math.Abs(b.Up+b.Down+b.Open-1) < 1e-13) {
				t.Fatalf("bounds %+v miss %v", b, want)
			}
		}
		if last := history[len(history)-1]; last.Open != 0 {
			t.Fatalf("the tree ended at %+v", last)
		}
	}
}

func unavailability(p laws.Part) float64 { return p.Law.Unavailability }

func chance(cut Cut) float64 {
	p := 1.0
	for _, part := range cut {
		p *= unavailability(part)
	}
	return p
}

func enumerateCuts(net *network.Network, parts []laws.Part) (cuts []Cut) {
	up := make([]bool, 1<<len(parts))
	var general func(laws.Set) bool // which package frontier tests against enumeration
	if !net.Criterion().Connectivity {
		general = laws.Contracted(net, parts)
	}
	for failed := range up {
		up[failed] = survives(net, parts, failed)
		if general != nil {
			up[failed] = general(laws.Set(failed))
		}
		minimal, cut := !up[failed], Cut{}
		for rest := uint(failed); rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros(rest)
			minimal, cut = minimal && up[failed^1<<i], append(cut, parts[i])
		}
		if minimal {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

func TestCutsAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for kind := range 400 {
		net := randomNetwork(r)
		for i := range net.Links {
			net.Links[i].OneWay = kind%4 == 1 && r.IntN(2) == 0
		}
		if kind%3 == 1 {
			net.Requirements = network.Requirements{MaxHops: r.IntN(4), MinFlow: float64(r.IntN(3)), AtLeast: r.IntN(2)}
		}
		nodes := r.Perm(len(net.Nodes))
		net.Terminals = nodes[:1+r.IntN(len(nodes))]
		if r.IntN(3) == 0 {
			net.Gateways = nodes[len(nodes)-2:]
		}
		for range r.IntN(3) {
			net.Groups = append(net.Groups, network.Group{Law: bare(r.Float64()), Links: r.Perm(len(net.Links))[:2], Nodes: r.Perm(len(nodes))[:r.IntN(2)]})
		}
		parts := laws.Failing(net)
		want := enumerateCuts(net, parts)
		slices.SortStableFunc(want, func(a, b Cut) int { return cmp.Compare(chance(b), chance(a)) })
		for _, order := range []Order{Likeliest, Smallest} {
			got, complete, err := Cuts(t.Context(), net, parts, unavailability, order, 1000)
			if err != nil || !complete || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("order %d of %+v:\ngot  %v (%v, %v)\nwant %v", order, net, got, complete, err, want)
			}
			slices.SortStableFunc(want, func(a, b Cut) int { return len(a) - len(b) })
		}
	}
}

func TestLargeNetworks(t *testing.T) {
	net := grid(40)
	if _, err := Expand(t.Context(), net, 0, 1599, 100); !errors.Is(err, ErrTooMany) {
		t.Errorf("expansion: %v", err)
	}
	net.Terminals = rand.New(rand.NewPCG(3, 3)).Perm(1600)
	cuts, complete, err := Cuts(t.Context(), net, laws.Failing(net), unavailability, Smallest, 20)
	if err != nil || !complete || len(cuts) != 20 || len(cuts[3]) != 2 || len(cuts[4]) != 3 {
		t.Errorf("want the four corners and then cuts of three; got %v, %v, %v", cuts, complete, err)
	}
}
