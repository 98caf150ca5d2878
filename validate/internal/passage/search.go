package passage

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/products"
)

// searched is how many cuts each search asks for.
const searched = 300

// PartsOf returns the rates of each of [laws.Failing].
func PartsOf(net *network.Network) []Part {
	var parts []Part
	for _, p := range laws.Failing(net) {
		failure, repair, _ := laws.Rates(p.Law)
		parts = append(parts, Part{failure, repair})
	}
	return parts
}

// FrequentCuts returns minimal cuts among [PartsOf], most frequent first, and
// whether the network has no others.
//
// A search can rank only by a product over the parts, and a frequency is a
// product times the sum of the rates. So where the rates differ it pools three
// searches, which favour fast parts by the powers 0, ½ and 1 of their rate.
func FrequentCuts(ctx context.Context, net *network.Network, parts []Part) (cuts []Cut, all bool, err error) {
	failing := laws.Failing(net)
	index := make(map[laws.Part]int, len(failing))
	slowest, fastest := math.Inf(1), 0.0
	for i, p := range failing {
		index[p] = i
		slowest, fastest = min(slowest, parts[i].Rate()), max(fastest, parts[i].Rate())
	}
	middle := math.Sqrt(slowest) * math.Sqrt(fastest)
	powers := []float64{0, 0.5, 1}
	if fastest < 4*slowest {
		powers = powers[:1]
	}
	for i, power := range powers {
		weight := func(p laws.Part) float64 {
			part := parts[index[p]]
			return min(part.Down()*math.Pow(part.Rate()/middle, power), max(0.5, part.Down()))
		}
		found, complete, err := products.Cuts(progress.Nth(ctx, i, len(powers)), net, failing, weight, products.Likeliest, searched)
		if err != nil {
			return nil, false, err
		}
		all = complete && len(found) < searched
		for _, members := range found {
			var cut Cut
			for _, p := range members {
				cut = append(cut, index[p])
			}
			cuts = append(cuts, slices.Sorted(slices.Values(cut)))
		}
		if all {
			break
		}
	}
	slices.SortFunc(cuts, func(a, b Cut) int {
		return cmp.Or(cmp.Compare(b.Frequency(parts), a.Frequency(parts)), slices.Compare(a, b))
	})
	cuts = slices.CompactFunc(cuts, slices.Equal)
	found := len(cuts)
	// Beyond this a product of odds could overflow.
	const rarest = 1e-200
	cuts = slices.DeleteFunc(cuts, func(c Cut) bool { return len(c) > LargestCut || c.Down(parts) < rarest })
	return cuts, all && len(cuts) == found, nil
}
