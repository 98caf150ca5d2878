package renewal

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// InStandby returns the members of a set, in order.
func InStandby(set network.Standby) []world.Part {
	return Members(network.Group{Nodes: set.Nodes, Links: set.Links})
}

// LawOf returns the law of a node or a listed link.
func LawOf(net *network.Network, p world.Part) *network.Law {
	if p.IsLink() {
		return net.Links[p.Index()].Law
	}
	return net.Nodes[p.Index()].Law
}

// Interchangeable reports whether it is sure not to matter which of a set's
// members are in use: the network is up just when it would be with all that
// can serve in use.
func Interchangeable(net *network.Network, set network.Standby) bool {
	if len(set.Nodes) > 0 {
		return twins(net, set.Nodes)
	}
	// A usable link has working ends, and one working gateway is as good as another.
	end := func(v int32) int32 {
		if slices.Contains(net.Gateways, int(v)) {
			return -1
		}
		return v
	}
	route := func(l *network.Link) [3]int32 {
		from, to := end(l.From), end(l.To)
		if l.OneWay {
			return [3]int32{from, to, 1}
		}
		return [3]int32{min(from, to), max(from, to)}
	}
	return !slices.ContainsFunc(set.Links, func(i int) bool {
		l := &net.Links[i]
		return route(l) != route(&net.Links[set.Links[0]]) || float64(set.Active)*l.Carries() < net.Requirements.MinFlow
	})
}

// twins reports whether the nodes are all relays or all gateways, with the
// same neighbours over links that are never down.
func twins(net *network.Network, nodes []int) bool {
	exposed := map[int]bool{}
	expose := func(links []int) {
		for _, l := range links {
			exposed[l] = true
		}
	}
	for _, g := range net.Groups {
		expose(g.Links)
	}
	for _, s := range net.Standby {
		expose(s.Links)
	}
	for _, m := range net.Maintenance {
		expose(m.Links)
	}
	var first []int32
	for k, v := range nodes {
		var neighbours []int32
		for i, l := range net.Links {
			if int(l.From) != v && int(l.To) != v {
				continue
			}
			if l.Law != nil || l.OneWay || exposed[i] {
				return false
			}
			if other := l.From + l.To - int32(v); !slices.Contains(nodes, int(other)) {
				neighbours = append(neighbours, other)
			}
		}
		slices.Sort(neighbours)
		neighbours = slices.Compact(neighbours)
		if k == 0 {
			first = neighbours
		}
		if !slices.Equal(neighbours, first) || slices.Contains(net.Terminals, v) ||
			slices.Contains(net.Gateways, v) != slices.Contains(net.Gateways, nodes[0]) {
			return false
		}
	}
	return net.Requirements.MinFlow == 0
}

// addStandby allows for a set's forgetting which members are in use. That
// takes a round of all their cycles. Regular
// lives forget as the phase of the round diffuses, which takes as many rounds as
// there are members, times the cycles that one alone would need.
func (s *Scale) addStandby(net *network.Network, set network.Standby) {
	members := InStandby(set)
	memory, briefest := 0.0, math.Inf(1)
	for _, p := range members {
		law := LawOf(net, p)
		if !Timed(law) {
			// Once in use it stays so, and behind another spare that is long in coming.
			s.Unsettled = s.Unsettled || len(members) > set.Active+1
			continue
		}
		if law.Repair == nil {
			continue
		}
		cycle := law.Life.Mean + law.Repair.Mean
		spread := (duration.Variance(law.Life) + duration.Variance(law.Repair)) / (cycle * cycle)
		own := cycle * (1 + spread) / 2
		if spread > 0 {
			own = max(own, float64(len(members))*cycle/(2*math.Pi*math.Pi*spread))
		}
		memory, briefest = memory+own, min(briefest, cycle)
	}
	if memory == 0 {
		return
	}
	settling, affordable := settlingMemories*memory, maxWarmupCycles*briefest*float64(len(members))
	s.Relaxation, s.Settling = max(s.Relaxation, memory), max(s.Settling, settling)
	s.Warmup, s.Unsettled = max(s.Warmup, min(settling, affordable)), s.Unsettled || settling > affordable
}

// mayBeIdle lists the members that can have been spares by time t, where that
// could do harm.
func mayBeIdle(net *network.Network, t float64) (parts []world.Part) {
	for _, set := range net.Standby {
		members := InStandby(set)
		switch {
		case len(set.Links) > 0 && Interchangeable(net, set):
		case t == 0:
			parts = append(parts, members[min(set.Active, len(members)):]...)
		default:
			parts = append(parts, members...)
		}
	}
	return parts
}
