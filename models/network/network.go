// Package network describes a network as plain data: nodes, links, terminals
// and failure laws. It is all that a simulation and the formula that checks
// it have in common.
package network

import (
	"math"
	"strconv"
)

// A Network is a multigraph with a rule for when it is up.
//
// Without gateways it is up while all terminals are up and connected. With
// gateways it is up while every terminal is up and reaches a working gateway.
// One-way links and Requirements change that rule; see [Criterion].
// Nodes and links are referred to by their index.
type Network struct {
	Nodes        []Node
	Links        []Link
	Terminals    []int
	Gateways     []int
	Requirements Requirements

	// Groups are the shared risks.
	Groups []Group
	// Crews is how many links and nodes can be under repair at once.
	// Zero means that no repair ever waits.
	Crews int
	// TravelTime is spent before each repair of a link or a node, by its crew
	// if crews are limited. It is nil if there is none.
	TravelTime *Dist
	// Standby lists the sets that hold spares.
	Standby []Standby
	// Maintenance lists the schedules of planned outages.
	Maintenance []Maintenance

	// Geographic says that X is longitude and Y latitude, in degrees.
	// Otherwise both are metres.
	Geographic bool
	// Width and Height give the area, from the origin, in which nodes are
	// placed and move. They are zero if none is stated.
	Width, Height float64
	// Torus joins the opposite edges of the area.
	Torus bool

	// Demands is the traffic that a network file asks to have carried.
	Demands []Demand
}

// A Node is a station.
type Node struct {
	ID string
	// X and Y hold the position if Placed is set.
	X, Y   float64
	Placed bool
	// Random marks a node that is placed uniformly in the area, afresh in
	// each replication.
	Random bool
	// Weight is the node's share in measures of service, such as its users.
	Weight float64
	// Law is nil for a node that never fails.
	Law *Law
	// Tags holds the node's other attributes. "label" is its second name.
	Tags map[string]string
}

// A Link joins two different nodes.
type Link struct {
	// ID is the identity that the user gave, if any. See [Network.LinkIDs].
	ID       string
	From, To int32
	// OneWay says that it works only from From to To.
	OneWay bool
	// Capacity is per direction, and holds only if it is positive.
	Capacity float64
	// Law is nil for a link that never fails.
	Law *Law
	// Tags holds the link's other attributes.
	Tags map[string]string
}

// A Group is a shared risk: one more independent part, whose members are
// unusable while it is down. The members keep their own clocks.
type Group struct {
	Name         string
	Law          *Law
	Nodes, Links []int
	// Holdup is how long the group must have been down before its members
	// follow it, as with a battery that recharges at once.
	Holdup float64
}

// A Demand is an amount of traffic from one node to another.
type Demand struct {
	From, To int
	Amount   float64
}

// LinkIDs returns each link's identity: its ID, or else "from-to" as the
// pair was first written, with "#2", "#3" for the pair's later links. A one-way
// link is always named in its own direction.
func (n *Network) LinkIDs() []string {
	type pair struct{ first, count int32 }
	pairs := make(map[[2]int32]pair, len(n.Links))
	taken := make(map[string]bool, len(n.Links))
	for _, l := range n.Links {
		taken[l.ID] = true
	}
	ids := make([]string, len(n.Links))
	for i, l := range n.Links {
		key := [2]int32{min(l.From, l.To), max(l.From, l.To)}
		if l.OneWay {
			key = [2]int32{^l.From, l.To}
		}
		p, seen := pairs[key]
		if !seen {
			p.first = int32(i)
		}
		p.count++
		pairs[key] = p
		ids[i] = l.ID
		if l.ID != "" {
			continue
		}
		base := n.Nodes[n.Links[p.first].From].ID + "-" + n.Nodes[n.Links[p.first].To].ID
		// Hyphens in node ids can make two pairs read alike: "a-b" to "c", "a" to "b-c".
		for k := int(p.count); ids[i] == "" || taken[ids[i]]; k++ {
			ids[i] = base
			if k > 1 {
				ids[i] += "#" + strconv.Itoa(k)
			}
		}
		taken[ids[i]] = true
	}
	return ids
}

// Components numbers the connected components from 0, with everything up and
// no regard to direction. It returns each node's number and how many there are.
func (n *Network) Components() (of []int32, count int) {
	of = make([]int32, len(n.Nodes))
	for v := range of {
		of[v] = int32(v)
	}
	root := func(v int32) int32 {
		for of[v] != v {
			of[v] = of[of[v]]
			v = of[v]
		}
		return v
	}
	for _, l := range n.Links {
		a, b := root(l.From), root(l.To)
		of[max(a, b)] = min(a, b)
	}
	// A parent precedes its children, so it has been renumbered before them.
	for v, parent := range of {
		if int(parent) == v {
			of[v] = int32(count)
			count++
		} else {
			of[v] = of[parent]
		}
	}
	return of, count
}

// Distance returns the metres between two positions: along a great circle if
// the network is geographic, and the shorter way round on a torus.
func (n *Network) Distance(x1, y1, x2, y2 float64) float64 {
	dx, dy := math.Abs(x1-x2), math.Abs(y1-y2)
	if n.Geographic {
		const earthRadius, radian = 6_371_008.8, math.Pi / 180
		sx, sy := math.Sin(dx*radian/2), math.Sin(dy*radian/2)
		haversine := sy*sy + math.Cos(y1*radian)*math.Cos(y2*radian)*sx*sx
		return 2 * earthRadius * math.Asin(math.Sqrt(min(1, haversine)))
	}
	if n.Torus {
		dx, dy = min(dx, n.Width-dx), min(dy, n.Height-dy)
	}
	return math.Sqrt(dx*dx + dy*dy)
}
