package products

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// factors is a term as a product of independent events.
//
// Kharbash and Wang fold each node's availability into all of its links, which
// counts a shared node more than once. Here a node on the working links counts
// once, and any other node either has failed or has lost its links.
type factors struct {
	// nodes are the ends of the up links, and down the failed links among them.
	nodes, up, down []int
	avoided         []avoided
}

// avoided is the event that a node has failed, or else all of these links to it.
type avoided struct {
	node  int
	links []int
}

// factors splits the term into independent events.
func (t Term) factors(net *network.Network) factors {
	f := factors{up: t.Up}
	used := map[int]bool{}
	for _, l := range t.Up {
		for _, v := range []int{int(net.Links[l].From), int(net.Links[l].To)} {
			if !used[v] {
				used[v], f.nodes = true, append(f.nodes, v)
			}
		}
	}
	place := map[int]int{}
	for _, l := range t.Down {
		far := int(net.Links[l].To)
		if used[far] {
			far = int(net.Links[l].From)
		}
		if used[far] {
			f.down = append(f.down, l)
			continue
		}
		if _, ok := place[far]; !ok {
			place[far], f.avoided = len(f.avoided), append(f.avoided, avoided{node: far})
		}
		f.avoided[place[far]].links = append(f.avoided[place[far]].links, l)
	}
	return f
}

// Probability returns the term's probability if links and nodes fail
// independently, and so only for a network without shared risks.
func (t Term) Probability(net *network.Network, parts frontier.Parts) float64 {
	f := t.factors(net)
	allDown := func(links []int) float64 {
		p := 1.0
		for _, l := range links {
			p *= parts.Links[l].Down
		}
		return p
	}
	p := allDown(f.down)
	for _, v := range f.nodes {
		p *= parts.Nodes[v].Up
	}
	for _, l := range f.up {
		p *= parts.Links[l].Up
	}
	for _, a := range f.avoided {
		p *= parts.Nodes[a.node].Down + parts.Nodes[a.node].Up*allDown(a.links)
	}
	return p
}
