package laws

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// Stages returns how many equal exponential stages make up a duration: its
// shape, if it is a gamma law of whole shape (Erlang's). Otherwise it is 0.
func Stages(d *network.Dist) int {
	switch {
	case d == nil:
		return 0
	case memoryless(d):
		return 1
	case d.Family == network.Gamma && d.Shape == math.Trunc(d.Shape) && d.Shape < math.MaxInt32:
		return int(d.Shape)
	}
	return 0
}

// InStandby returns the members of a set, in order. Some may have no law.
func InStandby(net *network.Network, set network.Standby) (members []Part) {
	for _, v := range set.Nodes {
		members = append(members, Part{Kind: Node, Index: v, Law: net.Nodes[v].Law})
	}
	for _, l := range set.Links {
		members = append(members, Part{Kind: Link, Index: l, Law: net.Links[l].Law})
	}
	return members
}

// Parallel reports whether a set's members are links between the same ends, of
// which those in use always carry all that is needed. It then does not matter
// to the network which they are.
func Parallel(net *network.Network, set network.Standby) bool {
	return len(set.Links) > 0 && !slices.ContainsFunc(set.Links, func(i int) bool {
		a, b := &net.Links[set.Links[0]], &net.Links[i]
		along, against := a.From == b.From && a.To == b.To, a.From == b.To && a.To == b.From
		return a.OneWay != b.OneWay || !along && (a.OneWay || !against) || b.Carries() < net.Requirements.MinFlow
	})
}

// NeedsNoNode reports whether the network is up with every node down, and so
// after a failure that is not handled.
func NeedsNoNode(net *network.Network) bool {
	nodes := make([]Part, len(net.Nodes))
	for v := range nodes {
		nodes[v] = Part{Kind: Node, Index: v}
	}
	return NewStructure(net).Survives(nodes)
}

// rewritten returns a copy of the network in which each failing part's law is
// changed. Parts of one kind that shared a law still do.
func rewritten(net *network.Network, change func(Kind, *network.Law)) *network.Network {
	parts, known := Failing(net), map[Part]*network.Law{}
	for i, p := range parts {
		key := Part{Kind: p.Kind, Law: p.Law}
		if known[key] == nil {
			known[key] = new(*p.Law)
			change(p.Kind, known[key])
		}
		parts[i].Law = known[key]
	}
	return Only(net, parts)
}

// Lengthened returns a network with no travel time, whose independent parts
// have the same long run. Each repair has the mean of a journey and a repair
// together, and if both are discrete it lies on the same lattice as their sum.
func Lengthened(net *network.Network) *network.Network {
	travel := net.TravelTime
	if travel == nil {
		return net
	}
	long := rewritten(net, func(kind Kind, law *network.Law) {
		if kind == Group || law.Repair == nil {
			return
		}
		sum := &network.Dist{Family: network.Gamma, Shape: 1.5, Mean: travel.Mean + law.Repair.Mean}
		if journeys, repairs := atoms(travel), atoms(law.Repair); journeys != nil && repairs != nil {
			sum.Family = network.Empirical
			for _, x := range journeys {
				sum.Samples = append(sum.Samples, x+repairs[0])
			}
			for _, x := range repairs {
				sum.Samples = append(sum.Samples, journeys[0]+x)
			}
			slices.Sort(sum.Samples)
		}
		law.Repair = sum
	})
	long.TravelTime = nil
	return long
}
