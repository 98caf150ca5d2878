package renewal

import (
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
)

// Lengthened returns a network with no travel time, whose repairs stand for a
// journey and a repair together. They have the right mean and no lighter a
// tail, which is enough to plan a run by. Nothing may be drawn from them.
func Lengthened(net *network.Network) *network.Network {
	if net.TravelTime == nil {
		return net
	}
	long := *net
	long.Nodes, long.Links, long.TravelTime = slices.Clone(net.Nodes), slices.Clone(net.Links), nil
	known := map[*network.Law]*network.Law{}
	lengthen := func(law **network.Law) {
		if known[*law] == nil {
			known[*law] = LengthenedLaw(*law, net.TravelTime)
		}
		*law = known[*law]
	}
	for i := range long.Nodes {
		lengthen(&long.Nodes[i].Law)
	}
	for i := range long.Links {
		lengthen(&long.Links[i].Law)
	}
	return &long
}

// LengthenedLaw does the same for one law. Either argument may be nil.
func LengthenedLaw(law *network.Law, travel *network.Dist) *network.Law {
	if law == nil || law.Repair == nil || travel == nil {
		return law
	}
	long, wider := *law, law.Repair
	if duration.Variance(travel) > duration.Variance(wider) {
		wider = travel
	}
	mean, variance := law.Repair.Mean+travel.Mean, duration.Variance(law.Repair)+duration.Variance(travel)
	if duration.HeavyTailed(wider) || duration.Discrete(law.Repair) && duration.Discrete(travel) {
		long.Repair = duration.Scaled(wider, mean/wider.Mean)
		long.Repair.Mean = mean // free of rounding
	} else {
		long.Repair = &network.Dist{Family: network.Gamma, Mean: mean, Shape: min(mean*mean/variance, 1e6)}
	}
	return &long
}
