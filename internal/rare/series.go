package rare

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A series is the parts along a chain of mere relays, or else a single part.
// Any one of them does the same harm, so a minimal cut has at most one. Cuts
// are found and listed by each series' first part, and the member is picked
// afterwards: k routes of n hops then have one cut and not nᵏ.
type series struct {
	parts []int32
	picks discrete
	// mass is the logarithm of the parts' summed chances of being down, and
	// cost is −log of the chance that any is.
	mass, cost float64
	// rate is the mean rate at which a part's outage ends.
	rate float64
}

// findSeries gives a series to the first part of each, and lists those parts.
// Parts on dead ends are in none.
func (s *system) findSeries() {
	chains, firsts := s.chains(), map[int]int32{}
	for i, p := range s.parts {
		first := int32(i)
		if !p.group {
			chain := chains[p.members[0]]
			if chain == deadEnd {
				continue
			}
			if known, ok := firsts[chain]; ok && chain != 0 {
				first = known
			}
			firsts[chain] = first
		}
		if first == int32(i) {
			s.parts[i].series, s.firsts = &series{}, append(s.firsts, first)
		}
		s.parts[first].series.parts = append(s.parts[first].series.parts, int32(i))
	}
	for _, i := range s.firsts {
		s.parts[i].series.gauge(s.parts)
	}
}

func (c *series) gauge(parts []part) {
	var chance, rate, logUp float64
	for _, i := range c.parts {
		p := &parts[i]
		chance, rate, logUp = chance+p.chance, rate+p.chance/p.outage, logUp+math.Log1p(-min(p.chance, 1))
	}
	c.mass, c.cost, c.rate = math.Log(chance), max(1e-9, -math.Log(-math.Expm1(logUp))), rate/chance
	chances := make([]float64, len(c.parts))
	for k, i := range c.parts {
		chances[k] = parts[i].chance / chance
		if rate > 0 {
			chances[k] += parts[i].chance / parts[i].outage / rate
		}
	}
	c.picks = newDiscrete(chances)
}

const deadEnd = -1

// chains numbers the chains of relays from 1, and returns each part's number.
// It finds none where direction, length, capacity or a quorum may tell a chain's parts apart.
func (s *system) chains() map[world.Part]int {
	if !s.criterion.Connectivity {
		return nil
	}
	w, chains := world.New(s.net), map[world.Part]int{}
	matters := make([]bool, len(s.net.Nodes))
	for _, v := range slices.Concat(s.criterion.Terminals, s.criterion.Sources) {
		matters[v] = true
	}
	for v := range matters {
		for !matters[v] && len(w.Neighbours(v)) == 1 {
			n := w.Neighbours(v)[0]
			chains[world.Node(v)], chains[world.Link(int(n.Link))] = deadEnd, deadEnd
			w.RemoveLink(int(n.Link))
			v = int(n.Node)
		}
	}
	var follow func(v, chain int)
	follow = func(v, chain int) {
		if matters[v] || len(w.Neighbours(v)) != 2 || chains[world.Node(v)] != 0 {
			return
		}
		chains[world.Node(v)] = chain
		for _, n := range w.Neighbours(v) {
			chains[world.Link(int(n.Link))] = chain
			follow(int(n.Node), chain)
		}
	}
	for v := range matters {
		follow(v, v+1)
	}
	return chains
}

// pickMembers appends a member of each of a cut's series to parts, in
// ascending order. It also returns the logarithm of the chance of its picks.
func (s *system) pickMembers(parts, cut []int32, r *sim.Stream) (_ []int32, logChance float64) {
	for _, i := range cut {
		if c := s.parts[i].series; len(c.parts) > 1 {
			k, chance := c.picks.pick(r)
			i, logChance = c.parts[k], logChance+math.Log(chance)
		}
		parts = append(parts, i)
	}
	slices.Sort(parts)
	return parts, logChance
}
