package frontier

import "slices"

// tighten improves a piece's bounds by two arguments that need no sweep,
// which matter where the sweep has lost nearly everything or cannot run.
func (p *piece) tighten(a Answer, values []Part) Answer {
	at := incidence(len(p.stations), p.edges)
	if down := p.isolation(at, values); down > a.Down {
		a.Down, a.Gap = down, max(0, a.Gap-(down-a.Down))
	}
	if tree := p.spanningTree(at, values); tree.Up > a.Up || tree.Down < a.Down+a.Gap {
		a.Up, a.Gap = max(a.Up, tree.Up), max(0, min(a.Gap, tree.Down-a.Down))
	}
	return a
}

// isolation returns the probability that one of some terminals loses all its
// edges. No two of them are neighbours, so they do so independently.
func (p *piece) isolation(at [][]int32, values []Part) float64 {
	all := Answer{Up: 1}
	excluded := make([]bool, len(p.stations))
	for v, s := range p.stations {
		if !s.terminal || excluded[v] {
			continue
		}
		own := Answer{Down: 1}
		for _, id := range at[v] {
			e := &p.edges[id]
			excluded[e.other(int32(v))] = true
			own.Up, own.Down = own.Up+own.Down*values[e.part].Up, own.Down*values[e.part].Down
		}
		all = all.and(own)
	}
	return all.Down
}

// spanningTree returns the answer for a tree of fewest hops that joins the terminals.
func (p *piece) spanningTree(at [][]int32, values []Part) Answer {
	root := int32(slices.IndexFunc(p.stations, func(s station) bool { return s.terminal }))
	via := make([]*edge, len(p.stations))
	queue := []int32{root}
	for i := 0; i < len(queue); i++ {
		for _, id := range at[queue[i]] {
			if w := p.edges[id].other(queue[i]); w != root && via[w] == nil {
				via[w], queue = &p.edges[id], append(queue, w)
			}
		}
	}
	all := Answer{Up: 1}
	needed, counted := make([]bool, len(p.stations)), map[int32]bool{}
	for _, v := range slices.Backward(queue[1:]) {
		if !needed[v] && !p.stations[v].terminal {
			continue
		}
		needed[via[v].other(v)] = true
		all = all.and(values[via[v].part].answer()).and(values[p.stations[v].part].answer())
		for _, g := range via[v].groups {
			if !counted[g] {
				counted[g], all = true, all.and(values[p.firstGroup+term(g)].answer())
			}
		}
	}
	return all
}
