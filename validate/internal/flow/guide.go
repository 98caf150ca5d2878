package flow

import "slices"

// Guide makes searches head for the given nodes, which should be among those that
// supply. In a large network a path is then found in about its own length. The
// value of a flow and its [Graph.Cut] stay the same; see also [Graph.CutOff].
func (g *Graph) Guide(nodes []int) {
	g.distance = slices.Repeat([]int32{-1}, len(g.out))
	var queue []int32
	for _, v := range nodes {
		g.distance[2*v+1], queue = 0, append(queue, int32(2*v+1))
	}
	g.guides, g.behind = slices.Clone(queue), make([]int, len(g.out))
	farthest := int32(0)
	for i := 0; i < len(queue); i++ {
		farthest = g.distance[queue[i]] + 1
		for _, back := range g.out[queue[i]] {
			if tail := g.head[back]; back&1 == 1 && g.distance[tail] < 0 {
				g.distance[tail], queue = farthest, append(queue, tail)
			}
		}
	}
	for v, d := range g.distance {
		if d < 0 {
			g.distance[v] = farthest
		}
	}
	g.waiting, g.below = slices.Repeat([]int32{-1}, int(farthest)+1), make([]int32, len(g.out))
}

// guidedPaths is how many paths of a flow are sought best first. The rest are
// shortest ones, since only those bound how many there can be.
const guidedPaths = 64

// searchAhead is [Graph.search], going on always from the vertex nearest to the guide's nodes.
func (g *Graph) searchAhead(origin int32, supplies func(node int) bool) int32 {
	g.searches++
	g.reached = g.reached[:0]
	defer func() {
		for _, v := range g.reached {
			g.waiting[g.distance[v]] = -1
		}
	}()
	level, left := g.distance[origin], 0
	reach := func(v int32) {
		g.visited[v], g.reached = g.searches, append(g.reached, v)
		d := g.distance[v]
		g.below[v], g.waiting[d], level, left = g.waiting[d], v, min(level, d), left+1
	}
	// A search that has gone much further than a path may be in the large side of a cut.
	patience := 8*len(g.waiting) + 64
	for reach(origin); left > 0; left-- {
		if g.onlyGuides && len(g.reached) > patience {
			if g.searchBehind(patience) {
				return -1
			}
			patience *= 2
		}
		for g.waiting[level] < 0 {
			level++
		}
		v := g.waiting[level]
		g.waiting[level] = g.below[v]
		g.Work += len(g.out[v])
		for _, i := range g.out[v] {
			if w := g.head[i]; g.visited[w] != g.searches && g.residual(i) != 0 {
				g.via[w] = i
				reach(w)
				if w&1 == 1 && supplies(int(w/2)) {
					return w
				}
			}
		}
	}
	return -1
}

// CutOff is [Graph.Cut] where the guide's nodes alone supply. Its work goes by the
// smaller side of the cut, so of equal cuts it may return another.
func (g *Graph) CutOff(node int) (elements []int, ok bool) {
	g.onlyGuides = true
	defer func() { g.onlyGuides, g.enclosed = false, nil }()
	return g.Cut(node, func(v int) bool { return g.distance[2*v+1] == 0 })
}

// searchBehind reports whether fewer than so many vertices can still pass flow
// on to the guide's nodes, and the origin is not one. It then sets g.enclosed.
func (g *Graph) searchBehind(most int) bool {
	g.probes++
	queue := slices.Clone(g.guides)
	for _, v := range queue {
		g.behind[v] = g.probes
	}
	for next := 0; next < len(queue); next++ {
		v := queue[next]
		if next > most || g.visited[v] == g.searches {
			return false
		}
		g.Work += len(g.out[v])
		for _, i := range g.out[v] {
			if w := g.head[i]; g.behind[w] != g.probes && g.residual(i^1) != 0 {
				g.behind[w], queue = g.probes, append(queue, w)
			}
		}
	}
	g.enclosed = queue
	return true
}

// enclosure returns the elements that lead into g.enclosed.
func (g *Graph) enclosure() (elements []int) {
	for _, v := range g.enclosed {
		for _, i := range g.out[v] {
			if e := g.element[i]; i&1 == 1 && g.behind[g.head[i]] != g.probes && g.Capacity[e] > 0 {
				elements = append(elements, int(e))
			}
		}
	}
	return elements
}
