package formula

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/disjoint"
	"dessim.example/dessim.git/validate/internal/flow"
)

// CarriedBounds bounds the total that a routing carries of some demands, if it
// splits them over simple paths and leaves none unmet while a path has capacity
// to spare. Of each link it takes the ends, and the Capacity in each direction.
// The bounds meet where no capacity binds, or only that of one common bottleneck.
//
// Source: the demands from one node get no more than the maximum flow out of it,
// and those to one node no more than that into it. An unmet demand has a full
// arc on its widest path, so either the total is x or more, or every demand with
// a path of width x is met.
// Domain: nodes from 0 to nodes − 1, demands between different ones, finite
// amounts of 0 or more, and two-way links of capacity 0 to +Inf; NaN otherwise.
func CarriedBounds(nodes int, links []network.Link, demands []network.Demand) (low, high float64) {
	stray := func(a, b int) bool { return min(a, b) < 0 || max(a, b) >= nodes }
	badLink := func(l network.Link) bool { return stray(int(l.From), int(l.To)) || l.OneWay || !(l.Capacity >= 0) }
	badDemand := func(d network.Demand) bool {
		return stray(d.From, d.To) || d.From == d.To || !(d.Amount >= 0) || math.IsInf(d.Amount, 0)
	}
	if slices.ContainsFunc(links, badLink) || slices.ContainsFunc(demands, badDemand) {
		return math.NaN(), math.NaN()
	}
	high = mostCarried(nodes, links, demands)
	return min(high, surelyCarried(nodes, links, demands)), high
}

// surelyCarried adds the links from the widest down, as Kruskal's algorithm does.
func surelyCarried(nodes int, links []network.Link, demands []network.Demand) (low float64) {
	sets := disjoint.New(nodes)
	widestFirst := func(a, b network.Link) int { return cmp.Compare(b.Capacity, a.Capacity) }
	for _, l := range slices.SortedFunc(slices.Values(links), widestFirst) {
		merged := sets.Join(l.From, l.To)
		if !merged {
			continue
		}
		joined := 0.0
		for _, d := range demands {
			if sets.Find(int32(d.From)) == sets.Find(int32(d.To)) {
				joined += d.Amount
			}
		}
		low = max(low, min(l.Capacity, joined))
	}
	return low
}

// mostCarried sums the maximum flows out of each node, and those into each, and
// returns the less. The links have the same capacity both ways, so both are
// flows from a further node that is linked to the far end of each demand.
func mostCarried(nodes int, links []network.Link, demands []network.Demand) float64 {
	total := 0.0
	for _, d := range demands {
		total += d.Amount
	}
	// Amounts are rounded up to whole units, of which the total has about 2⁵⁸.
	_, exponent := math.Frexp(total)
	units := func(amount float64) int64 { return int64(math.Ceil(math.Ldexp(min(amount, total), 58-exponent))) }
	net := &network.Network{Nodes: make([]network.Node, nodes+1)}
	var capacity []int64
	for _, l := range links {
		net.Links, capacity = append(net.Links, network.Link{From: l.From, To: l.To}), append(capacity, units(l.Capacity))
	}
	// feeds lists, by a demand's source and by its target, its link at the other end.
	feeds := [2][][]int{make([][]int, nodes), make([][]int, nodes)}
	for _, d := range demands {
		for side, ends := range [2][2]int{{d.From, d.To}, {d.To, d.From}} {
			feeds[side][ends[0]] = append(feeds[side][ends[0]], len(net.Links))
			net.Links, capacity = append(net.Links, network.Link{From: int32(nodes), To: int32(ends[1])}), append(capacity, 0)
		}
	}
	g := flow.New(net, append(capacity, slices.Repeat([]int64{flow.Unlimited}, nodes+1)...))
	var sums [2]int64
	for side := range feeds {
		for v, own := range feeds[side] {
			for _, link := range own {
				g.Capacity[link] = units(demands[(link-len(links))/2].Amount)
			}
			if own != nil {
				sums[side] += g.Max(v, func(node int) bool { return node == nodes }, flow.Unlimited/2)
			}
			for _, link := range own {
				g.Capacity[link] = 0
			}
		}
	}
	return math.Ldexp(float64(min(sums[0], sums[1])), exponent-58)
}
