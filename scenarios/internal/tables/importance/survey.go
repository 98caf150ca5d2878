package importance

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// A survey finds the critical parts of a world: those whose change of state
// alone would take the network down or bring it up.
//
// It walks the working parts depth first. The criterion's sources hang
// from a hub, which counts as one more terminal. In a network that is up, the
// critical parts are then the terminals and the bridges and cut nodes that
// have a terminal beyond them, which Hopcroft and Tarjan's low points give.
type survey struct {
	world *world.World
	// whileDown also looks for the repairs that would bring the network up.
	whileDown bool
	hub       int32 // one past the nodes
	roots     []int32
	sources   []world.Neighbour
	sites     []site
	path      []int32
	islands   int32 // components that hold a terminal
	touched   []int // for each island, the last node that was found to touch it
}

// A site is a node's role, and what the present walk knows of it.
type site struct {
	terminal, source bool
	walk
}

type walk struct {
	island     int32 // from 1; 0 if not reached
	depth, low int32
	via        int32 // the link from its parent
	next       int   // the neighbour to try
	needed     bool  // it or a descendant is a terminal
	cuts       bool  // it alone joins such a descendant to the root
}

const noLink = -1

// surveyed lists the features under which a survey finds the critical parts.
const surveyed = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages |
	network.MinimalRepair | network.PlannedOutages | network.PlannedRenewal | network.Travel | network.Priorities

func newSurvey(w *world.World, whileDown bool) *survey {
	net := w.Network()
	criterion := net.Criterion()
	s := &survey{world: w, whileDown: whileDown, hub: int32(len(net.Nodes)), sites: make([]site, len(net.Nodes)+1)}
	for _, v := range criterion.Sources {
		s.sites[v].source, s.sources = true, append(s.sources, world.Neighbour{Node: int32(v), Link: noLink})
	}
	if len(s.sources) > 0 {
		s.roots = append(s.roots, s.hub)
	}
	for _, v := range criterion.Terminals {
		s.sites[v].terminal, s.roots = true, append(s.roots, int32(v))
	}
	return s
}

// critical appends the critical nodes, and listed links numbered after them.
func (s *survey) critical(parts []int) []int {
	for v := range s.sites {
		s.sites[v].walk = walk{}
	}
	s.islands = 0
	found, failed := parts, noTerminal
	for _, v := range s.roots {
		switch {
		case s.down(v) && failed != noTerminal:
			return parts // no single repair will do
		case s.down(v):
			failed = v
		case s.sites[v].island == 0:
			found = s.explore(v, found)
		}
	}
	if failed != noTerminal || s.islands > 1 {
		if s.whileDown {
			parts = s.repairs(failed, parts)
		}
		return parts
	}
	for v, site := range s.sites[:s.hub] {
		if site.terminal || site.cuts {
			found = append(found, v)
		}
	}
	return found
}

const noTerminal int32 = -1

func (s *survey) down(v int32) bool { return v != s.hub && s.world.Held(world.Node(int(v))) }

func (s *survey) works(n world.Neighbour) bool {
	return !s.down(n.Node) && (n.Link == noLink || !s.world.Held(world.Link(int(n.Link))))
}

func (s *survey) neighbours(v int32) []world.Neighbour {
	if v == s.hub {
		return s.sources
	}
	return s.world.Neighbours(int(v))
}

func (s *survey) enter(v, via int32) {
	s.path = append(s.path, v)
	depth := int32(len(s.path))
	site := &s.sites[v]
	site.walk = walk{island: s.islands, depth: depth, low: depth, via: via, needed: site.terminal}
	if site.source {
		site.low = 1 // the hub's depth
	}
}

// explore walks a new island and appends its bridges with a terminal beyond.
func (s *survey) explore(root int32, bridges []int) []int {
	s.islands++
	listed := int32(len(s.world.Network().Links))
	for s.enter(root, noLink); ; {
		v := s.path[len(s.path)-1]
		here := &s.sites[v]
		if around := s.neighbours(v); here.next < len(around) {
			n := around[here.next]
			here.next++
			if n.Link != noLink && n.Link == here.via || !s.works(n) {
				continue
			}
			if there := &s.sites[n.Node]; there.island == 0 {
				s.enter(n.Node, n.Link)
			} else {
				here.low = min(here.low, there.depth)
			}
			continue
		}
		s.path = s.path[:len(s.path)-1]
		if len(s.path) == 0 {
			return bridges
		}
		parent := &s.sites[s.path[len(s.path)-1]]
		parent.low, parent.needed = min(parent.low, here.low), parent.needed || here.needed
		if here.needed && here.low >= parent.depth {
			parent.cuts = true
			if here.low > parent.depth && here.via < listed {
				bridges = append(bridges, int(s.hub+here.via))
			}
		}
	}
}

// repairs appends the parts whose repair would unite all the islands. If a
// terminal has failed, only that one can.
func (s *survey) repairs(failed int32, parts []int) []int {
	s.touched = append(s.touched[:0], make([]int, s.islands+1)...)
	for v := range s.hub {
		if s.down(v) && (failed == noTerminal || failed == v) && s.unites(v) {
			parts = append(parts, int(v))
		}
	}
	if failed != noTerminal || s.islands != 2 {
		return parts
	}
	for i, l := range s.world.Network().Links {
		if s.sites[l.From].island*s.sites[l.To].island == 1*2 && s.world.Present(i) {
			parts = append(parts, int(s.hub)+i)
		}
	}
	return parts
}

// unites reports whether a node that is down touches every island.
func (s *survey) unites(v int32) bool {
	count := int32(0)
	touch := func(w int32) {
		if island := s.sites[w].island; island > 0 && s.touched[island] != int(v)+1 {
			s.touched[island] = int(v) + 1
			count++
		}
	}
	if s.sites[v].source {
		touch(s.hub)
	}
	for _, n := range s.neighbours(v) {
		if s.works(n) {
			touch(n.Node)
		}
	}
	return count == s.islands
}
