package study

import (
	"slices"

	"dessim.example/dessim.git/models/network"
)

// A renumbering gives a node's or a link's new number, or −1 if it is gone.
type renumbering func(int) int

func (to renumbering) all(members []int) (kept []int) {
	for _, i := range members {
		if to(i) >= 0 {
			kept = append(kept, to(i))
		}
	}
	return kept
}

// standbyOf returns the sets with only the members that remain.
func standbyOf(sets []network.Standby, node, link renumbering) (kept []network.Standby) {
	for _, s := range sets {
		s.Nodes, s.Links = node.all(s.Nodes), link.all(s.Links)
		if len(s.Nodes)+len(s.Links) > s.Active {
			kept = append(kept, s)
		}
	}
	return kept
}

// maintenanceOf is like [standbyOf]. The members that remain keep their times,
// so a staggered schedule that loses one becomes a schedule for each.
func maintenanceOf(schedules []network.Maintenance, node, link renumbering) (kept []network.Maintenance) {
	add := func(m network.Maintenance, nodes, links []int) {
		m.Nodes, m.Links = node.all(nodes), link.all(links)
		if len(m.Nodes)+len(m.Links) > 0 {
			kept = append(kept, m)
		}
	}
	for _, m := range schedules {
		members := slices.Concat(m.Links, m.Nodes)
		if m.Stagger == 0 || len(node.all(m.Nodes))+len(link.all(m.Links)) == len(members) {
			add(m, m.Nodes, m.Links)
			continue
		}
		for k := range members {
			one := m
			one.First, one.Stagger = m.First+float64(k)*m.Stagger, 0
			if k < len(m.Links) {
				add(one, nil, members[k:k+1])
			} else {
				add(one, members[k:k+1], nil)
			}
		}
	}
	return kept
}

// unless returns the renumbering that only drops some.
func unless(gone func(int) bool) renumbering {
	return func(i int) int {
		if gone(i) {
			return -1
		}
		return i
	}
}
