package renewal

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// MayBeDown lists the parts that can have been down by time t, from all up.
func MayBeDown(net *network.Network, t float64) []world.Part {
	blackout := false
	parts := partsWhere(net, func(law *network.Law, holdup float64) bool {
		may := law.Life == nil || t > 0 && t*(1+margin) >= (shortestLife(law.Life)+holdup)*(1-margin)-law.Age
		blackout = blackout || may && law.Uncovered > 0
		return may
	})
	for v := 0; blackout && v < len(net.Nodes); v++ {
		parts = append(parts, world.Node(v))
	}
	return append(parts, slices.Concat(mayBeIdle(net, t), maybeMaintained(net, t))...)
}

// MustBeDown lists the parts that are surely down from time t onwards.
func MustBeDown(net *network.Network, t float64) []world.Part {
	parts := partsWhere(net, func(law *network.Law, holdup float64) bool {
		if law.Life == nil {
			return law.Availability == 0
		}
		return law.Repair == nil && t > (LongestLife(law.Life)+holdup)*(1+margin)-law.Age
	})
	if renewed := Renewals(net); renewed != nil {
		parts = slices.DeleteFunc(parts, func(p world.Part) bool { return renewed[p] > 0 })
	}
	for _, set := range net.Standby { // whose members age more slowly
		members := InStandby(set)
		parts = slices.DeleteFunc(parts, func(p world.Part) bool { return slices.Contains(members, p) })
	}
	return parts
}

// margin leaves a time that is on the edge, but for rounding, to the simulation.
const margin = 1e-12

func partsWhere(net *network.Network, chosen func(law *network.Law, holdup float64) bool) (parts []world.Part) {
	for p, law := range Laws(net) {
		if !chosen(law, 0) {
			continue
		}
		if parts == nil { // growing to a million parts would leave five times as much garbage
			parts = make([]world.Part, 0, len(net.Links)+len(net.Nodes))
		}
		parts = append(parts, p)
	}
	for _, g := range net.Groups {
		if g.Law != nil && chosen(g.Law, g.Holdup) {
			parts = append(parts, Members(g)...)
		}
	}
	return parts
}

func shortestLife(d *network.Dist) float64 {
	switch d.Family {
	case network.Fixed:
		return d.Mean
	case network.Empirical:
		return d.Samples[0]
	}
	return d.Min
}

// LongestLife returns the age that no part of this law can reach.
func LongestLife(d *network.Dist) float64 {
	switch d.Family {
	case network.Fixed:
		return d.Mean
	case network.Uniform:
		return d.Max
	case network.Empirical:
		return d.Samples[len(d.Samples)-1]
	}
	return math.Inf(1)
}
