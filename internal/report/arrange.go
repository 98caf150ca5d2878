package report

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
)

// Arrange returns a copy of l that is ready to draw: every node has a
// position, which is its own if it is placed, and every link its bend. The
// result depends on l alone. A nil layout stays nil.
func Arrange(l *result.Layout) *result.Layout {
	if l == nil {
		return nil
	}
	out := *l
	out.Nodes = slices.Clone(l.Nodes)
	neighbours := make([][]int, len(l.Nodes))
	for _, link := range l.Links {
		neighbours[link.From] = append(neighbours[link.From], link.To)
		neighbours[link.To] = append(neighbours[link.To], link.From)
	}
	var placed []int
	for v, site := range l.Nodes {
		if site.Placed {
			placed = append(placed, v)
		}
	}
	switch {
	case len(placed) == len(l.Nodes):
	case len(placed) >= 2:
		fillIn(out.Nodes, neighbours, placed)
	default:
		out.Geographic, out.Width, out.Height = false, 0, 0
		for v, p := range packComponents(neighbours) {
			out.Nodes[v].X, out.Nodes[v].Y, out.Nodes[v].Placed = real(p), imag(p), false
		}
	}
	out.Links = bent(&out)
	unmarkCommonTerminals(out.Nodes)
	return &out
}

// unmarkCommonTerminals leaves terminals marked only if that sets them apart.
func unmarkCommonTerminals(nodes []result.Site) {
	const few = 8
	terminals, others := 0, 0
	for _, site := range nodes {
		if site.Terminal {
			terminals++
		} else if !site.Gateway {
			others++
		}
	}
	for v := 0; v < len(nodes) && (others == 0 || terminals > max(few, others)); v++ {
		nodes[v].Terminal = false
	}
}

// bent returns the links with bends that keep them from hiding behind their
// parallels or, in a small network, seeming to end at a node that they pass.
func bent(l *result.Layout) []result.Span {
	links := slices.Clone(l.Links)
	pair := func(s result.Span) [2]int { return [2]int{min(s.From, s.To), max(s.From, s.To)} }
	count := map[[2]int]float64{}
	for i, link := range links {
		links[i].Bend = count[pair(link)]
		count[pair(link)]++
	}
	for i, link := range links {
		n := count[pair(link)]
		bend := (link.Bend - (n-1)/2) * 0.3 / n
		passed := func(s result.Site) bool { return between(l.Nodes[link.From], s, l.Nodes[link.To]) }
		if bend == 0 && len(l.Nodes) <= 50 && !l.Varies && slices.ContainsFunc(l.Nodes, passed) {
			bend = -0.09
		}
		links[i].Bend = bend * float64(cmp.Compare(link.To, link.From))
	}
	return links
}

// between reports whether b lies on the line from a to c, and at neither end.
func between(a, b, c result.Site) bool {
	along := complex(b.X-a.X, b.Y-a.Y) / complex(c.X-a.X, c.Y-a.Y)
	return real(along) > 0.01 && real(along) < 0.99 && math.Abs(imag(along)) < 1e-6
}

// breadthFirst returns the nodes that sources reach, nearest first, and sets
// their hops, which must be −1 on entry.
func breadthFirst(neighbours [][]int, hops []int, sources ...int) []int {
	order := slices.Clone(sources)
	for _, v := range sources {
		hops[v] = 0
	}
	for i := 0; i < len(order); i++ {
		for _, w := range neighbours[order[i]] {
			if hops[w] < 0 {
				hops[w] = hops[order[i]] + 1
				order = append(order, w)
			}
		}
	}
	return order
}

// fillIn puts each unplaced node amid its neighbours, a little aside so that
// leaves do not hide, and those that reach no placed node in rows underneath.
func fillIn(nodes []result.Site, neighbours [][]int, placed []int) {
	at := make([]complex128, len(nodes))
	for _, v := range placed {
		at[v] = complex(nodes[v].X, nodes[v].Y)
	}
	low, high := bounds(at, placed)
	size := cmp.Or(max(real(high-low), imag(high-low)), 1)
	aside := size * min(0.15, 0.4/math.Sqrt(float64(len(nodes))))
	hops := slices.Repeat([]int{-1}, len(nodes))
	free := breadthFirst(neighbours, hops, placed...)[len(placed):]
	for round := range 50 {
		for _, v := range free {
			var sum, n complex128
			for _, w := range neighbours[v] {
				if round > 0 || hops[w] < hops[v] {
					sum, n = sum+at[w], n+1
				}
			}
			const goldenAngle = 2.39996
			sin, cos := math.Sincos(goldenAngle * float64(v))
			at[v] = (sum + complex(aside*cos, aside*sin)) / n
		}
	}
	const perRow = 25
	apart := 0
	for v := range nodes {
		if hops[v] < 0 {
			at[v] = low + complex(float64(apart%perRow)*size/perRow, -float64(1+apart/perRow)*size/perRow)
			apart++
		}
		nodes[v].X, nodes[v].Y = real(at[v]), imag(at[v])
	}
}

func bounds(at []complex128, nodes []int) (low, high complex128) {
	low, high = at[nodes[0]], at[nodes[0]]
	for _, v := range nodes {
		low = complex(min(real(low), real(at[v])), min(imag(low), imag(at[v])))
		high = complex(max(real(high), real(at[v])), max(imag(high), imag(at[v])))
	}
	return low, high
}

// packComponents lays out each component, with links of about unit length,
// and sets the components in rows, largest first.
func packComponents(neighbours [][]int) []complex128 {
	at := make([]complex128, len(neighbours))
	seen := slices.Repeat([]int{-1}, len(neighbours))
	hops := slices.Clone(seen)
	var components [][]int
	area := 0.0
	for v := range neighbours {
		if seen[v] < 0 {
			nodes := breadthFirst(neighbours, seen, v)
			relax(at, nodes, springs(neighbours, hops, nodes))
			turnLevel(at, nodes)
			low, high := bounds(at, nodes)
			area += (real(high-low) + 1) * (imag(high-low) + 1)
			components = append(components, nodes)
		}
	}
	slices.SortStableFunc(components, func(a, b []int) int { return len(b) - len(a) })
	var x, y, rowHeight float64
	for _, nodes := range components {
		low, high := bounds(at, nodes)
		if x > 1.2*math.Sqrt(area) {
			x, y, rowHeight = 0, y-rowHeight, 0
		}
		for _, v := range nodes {
			at[v] += complex(x-real(low), y-imag(high))
		}
		x, rowHeight = x+real(high-low)+1, max(rowHeight, imag(high-low)+1)
	}
	return at
}

// A spring would hold two nodes as far apart as they are in hops.
type spring struct {
	a, b   int32
	length float32
}

// springs ties every node of a component to those within two hops, and to a
// spread of pivots, which keeps their number linear in the nodes.
func springs(neighbours [][]int, hops, nodes []int) []spring {
	const pivots, perNode = 100, 60
	var all []spring
	for i := 0; i < len(nodes); i += 1 + len(nodes)/pivots {
		for _, v := range breadthFirst(neighbours, hops, nodes[i]) {
			if hops[v] > 0 {
				all = append(all, spring{int32(nodes[i]), int32(v), float32(hops[v])})
			}
			hops[v] = -1
		}
	}
	for i := 0; i < len(nodes) && len(nodes) >= pivots; i++ {
		v, near := nodes[i], neighbours[nodes[i]]
		for j, w := range near {
			all = append(all, spring{int32(v), int32(w), 1})
			for _, u := range near[j+1 : min(len(near), j+1+perNode/len(near)+1)] {
				if u != w {
					all = append(all, spring{int32(w), int32(u), 2})
				}
			}
		}
	}
	return all
}

// relax minimises the springs' stress by stochastic gradient descent: each in
// turn is moved towards its length, by a step that shrinks round by round.
func relax(at []complex128, nodes []int, springs []spring) {
	const rounds = 30
	random := rand.New(rand.NewPCG(1, uint64(len(nodes))))
	for _, v := range nodes {
		at[v] = complex(random.Float64(), random.Float64())
	}
	longest := 1.0
	for _, s := range springs {
		longest = max(longest, float64(s.length))
	}
	random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
	for round := range rounds {
		step := longest * longest * math.Pow(0.05/(longest*longest), float64(round)/(rounds-1))
		for _, s := range springs {
			d, length := at[s.a]-at[s.b], float64(s.length)
			distance := max(math.Sqrt(real(d)*real(d)+imag(d)*imag(d)), 1e-9)
			move := d * complex(min(1, step/(length*length))*(distance-length)/(2*distance), 0)
			at[s.a] -= move
			at[s.b] += move
		}
	}
}

// turnLevel rotates a component so that its long axis lies level, with its
// first node on the left.
func turnLevel(at []complex128, nodes []int) {
	var mean, moment complex128
	for _, v := range nodes {
		mean += at[v] / complex(float64(len(nodes)), 0)
	}
	for _, v := range nodes {
		moment += (at[v] - mean) * (at[v] - mean)
	}
	sin, cos := math.Sincos(-math.Atan2(imag(moment), real(moment)) / 2)
	turn := complex(cos, sin)
	if real((at[nodes[0]]-mean)*turn) > 0 {
		turn = -turn
	}
	for _, v := range nodes {
		at[v] = (at[v] - mean) * turn
	}
}
