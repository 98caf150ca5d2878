package formula

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/disjoint"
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
// amounts of 0 or more, and capacities from 0 to +Inf; NaN otherwise.
func CarriedBounds(nodes int, links []network.Link, demands []network.Demand) (low, high float64) {
	stray := func(a, b int) bool { return min(a, b) < 0 || max(a, b) >= nodes }
	badLink := func(l network.Link) bool { return stray(int(l.From), int(l.To)) || !(l.Capacity >= 0) }
	badDemand := func(d network.Demand) bool {
		return stray(d.From, d.To) || d.From == d.To || !(d.Amount >= 0) || math.IsInf(d.Amount, 0)
	}
	if slices.ContainsFunc(links, badLink) || slices.ContainsFunc(demands, badDemand) {
		return math.NaN(), math.NaN()
	}
	// Capacities are the same both ways, so the flow into a node is the flow out
	// of it with the demands reversed.
	from, to := make([][]network.Demand, nodes), make([][]network.Demand, nodes)
	for _, d := range demands {
		from[d.From] = append(from[d.From], d)
		to[d.To] = append(to[d.To], network.Demand{From: d.To, To: d.From, Amount: d.Amount})
	}
	var out, in float64
	for v := range nodes {
		out, in = out+maxFlow(nodes, links, from[v]), in+maxFlow(nodes, links, to[v])
	}
	high = min(out, in)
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

// maxFlow returns the most that can be met of demands from one node, by the
// Edmonds–Karp algorithm. Arc i is the reverse of arc i^1.
func maxFlow(nodes int, links []network.Link, demands []network.Demand) (total float64) {
	if len(demands) == 0 {
		return 0
	}
	source, sink := demands[0].From, nodes
	var (
		head  []int
		spare []float64
	)
	leaving := make([][]int, nodes+1)
	join := func(a, b int, forth, back float64) {
		leaving[a], leaving[b] = append(leaving[a], len(head)), append(leaving[b], len(head)+1)
		head, spare = append(head, b, a), append(spare, forth, back)
	}
	for _, l := range links {
		join(int(l.From), int(l.To), l.Capacity, l.Capacity)
	}
	for _, d := range demands {
		join(d.To, sink, d.Amount, 0)
	}
	for {
		via := slices.Repeat([]int{-1}, nodes+1)
		for queue := []int{source}; len(queue) > 0 && via[sink] < 0; queue = queue[1:] {
			for _, arc := range leaving[queue[0]] {
				if next := head[arc]; spare[arc] > 0 && next != source && via[next] < 0 {
					via[next], queue = arc, append(queue, next)
				}
			}
		}
		if via[sink] < 0 {
			return total
		}
		sent := math.Inf(1)
		for v := sink; v != source; v = head[via[v]^1] {
			sent = min(sent, spare[via[v]])
		}
		for v := sink; v != source; v = head[via[v]^1] {
			spare[via[v]] -= sent
			spare[via[v]^1] += sent
		}
		total += sent
	}
}
