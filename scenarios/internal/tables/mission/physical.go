package mission

import (
	"cmp"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/motion"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// physical is the mission among the world's own nodes. It is the last process
// to start, and does nothing if the terminals are then too far apart.
type physical struct {
	*transfer
	p      *study.Point
	random sim.Stream

	// path holds the source and then each node that a packet reaches, with the
	// link that leads there. It is empty if there is none.
	path   []world.Neighbour
	onPath []bool
	search []discovery
	// everyone is set if nodes may be in range and yet have no link.
	everyone []world.Neighbour
	// work counts the nodes considered as interferers, and losses the packets lost to them.
	work, losses int64
}

// A discovery is a node that the search for a path has reached.
type discovery struct {
	world.Neighbour
	parent, hops int
}

func newPhysical(p *study.Point, w *world.World) *physical {
	m := &physical{p: p, onPath: make([]bool, len(p.Network.Nodes))}
	m.transfer = newTransfer(study.Get[settings](p), w, m.crosses)
	for node := 0; len(p.Network.Links) > 0 && node < len(p.Network.Nodes); node++ {
		m.everyone = append(m.everyone, world.Neighbour{Node: int32(node)})
	}
	w.WatchLinks(func(link int, present bool) {
		if !present && m.uses(world.Link(link)) {
			m.fail(outOfRange)
		}
	})
	w.WatchParts(func(part world.Part, held bool) {
		switch {
		case !held || !m.uses(part):
		case part.IsLink():
			m.fail(linkFailure)
		default:
			m.fail(nodeFailure)
		}
	})
	return m
}

func (m *physical) uses(part world.Part) bool {
	if m.over || !part.IsLink() {
		return !m.over && m.onPath[part.Index()]
	}
	return slices.ContainsFunc(m.path, func(n world.Neighbour) bool { return int(n.Link) == part.Index() })
}

// Start implements [world.Process].
func (m *physical) Start(w *world.World) {
	m.findPath()
	if len(m.path) == 0 {
		w.Note("no mission", world.None, "the terminals do not start within max_hops; another seed gives another placement")
		return
	}
	for i := 1; i < len(m.path) && w.Tracing(); i++ {
		w.Note("reserve", world.Link(int(m.path[i].Link)), fmt.Sprintf("hop %d of %d", i, len(m.path)-1))
	}
	m.random, m.losses = w.Stream("interference", 0), 0
	m.begin(len(m.path) - 1)
}

// findPath searches breadth first. Ties go to the nodes that are listed first.
func (m *physical) findPath() {
	// While it runs, onPath marks every node that it has reached.
	clear(m.onPath)
	m.onPath[m.source] = true
	m.search = append(m.search[:0], discovery{world.Neighbour{Node: int32(m.source), Link: -1}, -1, 0})
	for i := 0; i < len(m.search) && m.search[i].hops < m.maxHops && !m.onPath[m.target]; i++ {
		from, known := m.search[i], len(m.search)
		for _, n := range m.w.Neighbours(int(from.Node)) {
			if !m.onPath[n.Node] && m.w.Usable(world.Link(int(n.Link))) {
				m.onPath[n.Node] = true
				m.search = append(m.search, discovery{n, i, from.hops + 1})
			}
		}
		slices.SortFunc(m.search[known:], func(a, b discovery) int { return cmp.Compare(a.Node, b.Node) })
	}
	clear(m.onPath)
	m.path = m.path[:0]
	for i := slices.IndexFunc(m.search, func(d discovery) bool { return int(d.Node) == m.target }); i >= 0; i = m.search[i].parent {
		m.path = append(m.path, m.search[i].Neighbour)
		m.onPath[m.search[i].Node] = true
	}
	slices.Reverse(m.path)
}

func (m *physical) distanceFrom(x, y float64, node int) float64 {
	toX, toY := m.w.Position(node)
	return m.p.Network.Distance(x, y, toX, toY)
}

// crosses draws who else transmits in this slot, and tests the signal against them.
func (m *physical) crosses(hop int) bool {
	sender, receiver := int(m.path[hop].Node), int(m.path[hop+1].Node)
	x, y := m.w.Position(receiver)
	length, others := m.distanceFrom(x, y, sender), m.everyone
	if others == nil {
		others = m.w.Neighbours(receiver)
	}
	m.work += int64(len(others))
	// The slack keeps rounding from deciding between equal distances.
	room := (1 + motion.Slack) / m.threshold
	for _, other := range others {
		node := int(other.Node)
		if m.onPath[node] || m.random.Float64() >= m.transmit || m.w.Held(world.Node(node)) {
			continue
		}
		switch d := m.distanceFrom(x, y, node); {
		case d > m.reach*(1+motion.Slack):
		case d == length: // which may be 0
			room--
		default:
			room -= m.attenuation(length / d * length / d)
		}
		if room < 0 {
			m.losses++
			break
		}
	}
	if m.w.Tracing() {
		m.noteSlot(hop, room >= 0)
	}
	return room >= 0
}

func (m *physical) noteSlot(hop int, passes bool) {
	detail := fmt.Sprintf("packet %d", m.delivered+1)
	if !passes {
		detail += " is lost to interference"
	}
	m.w.Note("send", world.Link(int(m.path[hop+1].Link)), detail)
}
