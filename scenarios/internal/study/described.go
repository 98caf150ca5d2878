package study

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// A Described is the point as the analytic side sees it.
type Described struct {
	// Unsolved says why no network describes the point; then the rest is unset.
	Unsolved string
	// Network has every process's effect in its laws and groups. Its nodes
	// are the point's; an absent one is left with no links and no law.
	Network *network.Network
	// links maps the point's links to Network's; nil if they are the same.
	links []int
}

// Link returns the number in d.Network of one of the point's links, or −1 if
// it is absent.
func (d Described) Link(i int) int {
	if d.links == nil {
		return i
	}
	return d.links[i]
}

// Described returns the network that the analytic side should solve.
func (p *Point) Described() Described {
	d, _ := Memo(p, func() (Described, error) { return p.describe(), nil })
	return d
}

func (p *Point) describe() Described {
	if p.Predicate != nil {
		return Described{Unsolved: "the program has its own rule for when the network is up"}
	}
	for _, q := range p.Processes {
		if q.Account == Opaque {
			return Described{Unsolved: cmp.Or(q.Why, q.Name+" is only simulated")}
		}
	}
	if len(p.Absent) == 0 && !slices.ContainsFunc(p.Processes, Process.BeyondLaws) {
		return Described{Network: p.Network}
	}
	net := *p.Network
	net.Nodes, net.Links, net.Groups = slices.Clone(net.Nodes), slices.Clone(net.Links), slices.Clone(net.Groups)
	for _, q := range p.Processes {
		if q.Account != Equivalent {
			continue
		}
		if why := q.Describe(&net); why != "" {
			return Described{Unsolved: why}
		}
	}
	return withoutParts(&net, p.Absent)
}

func withoutParts(net *network.Network, parts []world.Part) Described {
	absent := make(map[world.Part]bool, len(parts))
	for _, part := range parts {
		absent[part] = true
		if !part.IsLink() {
			net.Nodes[part.Index()].Law = nil
		}
	}
	isAbsent := func(node int) bool { return absent[world.Node(node)] }
	if slices.ContainsFunc(net.Terminals, isAbsent) && (len(net.Terminals) == 1 || len(net.Gateways) > 0 || !net.Criterion().Connectivity) {
		// With no links an absent terminal is cut off, unless it needs none.
		for _, v := range net.Terminals {
			if isAbsent(v) {
				net.Nodes[v].Law = &network.Law{Unavailability: 1}
			}
		}
	}
	d := Described{Network: net, links: make([]int, len(net.Links))}
	kept := net.Links[:0]
	for i, l := range net.Links {
		d.links[i] = -1
		if !absent[world.Link(i)] && !isAbsent(int(l.From)) && !isAbsent(int(l.To)) {
			d.links[i] = len(kept)
			kept = append(kept, l)
		}
	}
	net.Links = kept
	node, link := unless(isAbsent), renumbering(d.Link)
	for i := range net.Groups {
		g := &net.Groups[i]
		g.Nodes, g.Links = node.all(g.Nodes), link.all(g.Links)
	}
	net.Standby, net.Maintenance = standbyOf(net.Standby, node, link), maintenanceOf(net.Maintenance, node, link)
	return d
}
