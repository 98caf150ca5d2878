package mission

import (
	"cmp"
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/internal/motion"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// physicalFeatures are those that the world plays out, or that only decide when
// the network is up. The search for a path takes every link to go both ways.
const physicalFeatures = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages | network.AnyCriterion&^network.OneWayLinks |
	network.Travel | network.Priorities | network.ImperfectCoverage | network.Spares | network.MinimalRepair | network.PlannedOutages | network.PlannedRenewal

// physical is the mission among the world's own nodes.
type physical struct {
	*Mission
	random sim.Stream

	// path holds the source and then each node that a packet reaches, with the
	// link that leads there. It is empty if there is none.
	path   []world.Neighbour
	onPath []bool
	search []discovery
	// everyone is set if nodes may be in range and yet have no link.
	everyone []world.Neighbour
}

// A discovery is a node that the search for a path has reached.
type discovery struct {
	world.Neighbour
	parent, hops int
}

// New checks the options, and returns the mission among w's own nodes. Add it
// after every other process. It takes the fewest usable links at Start, or does
// nothing if those are over MaxHops, and fails at the first outage on that path.
func New(w *world.World, o Options) (*Mission, error) {
	net := w.Network()
	if err := cmp.Or(o.check(net), net.Within(physicalFeatures, "a mission")); err != nil {
		return nil, err
	}
	m := &physical{onPath: make([]bool, len(net.Nodes))}
	m.Mission = newMission(w, o, m.reserve, m.crosses)
	for node := 0; len(net.Links) > 0 && node < len(net.Nodes); node++ {
		m.everyone = append(m.everyone, world.Neighbour{Node: int32(node)})
	}
	w.WatchLinks(func(link int, present bool) {
		if !present && m.uses(world.Link(link)) {
			m.fail(OutOfRange)
		}
	})
	w.WatchParts(func(part world.Part, held bool) {
		switch {
		case !held || !m.uses(part):
		case part.IsLink():
			m.fail(LinkFailure)
		default:
			m.fail(NodeFailure)
		}
	})
	return m.Mission, nil
}

func (m *physical) uses(part world.Part) bool {
	if m.over || !part.IsLink() {
		return !m.over && m.onPath[part.Index()]
	}
	return slices.ContainsFunc(m.path, func(n world.Neighbour) bool { return int(n.Link) == part.Index() })
}

func (m *physical) reserve() {
	w := m.w
	m.out.Placements = 1
	m.findPath()
	if len(m.path) == 0 {
		w.Note("no mission", world.None, "the terminals do not start within max_hops; another seed gives another placement")
		return
	}
	for i := 1; i < len(m.path) && w.Tracing(); i++ {
		w.Note("reserve", world.Link(int(m.path[i].Link)), fmt.Sprintf("hop %d of %d", i, len(m.path)-1))
	}
	x, y := w.Position(m.o.Source)
	m.random, m.out.Distance = w.Stream("interference", 0), m.distanceFrom(x, y, m.o.Target)
	m.begin(len(m.path) - 1)
}

// findPath searches breadth first. Ties go to the nodes that are listed first.
func (m *physical) findPath() {
	// While it runs, onPath marks every node that it has reached.
	clear(m.onPath)
	m.onPath[m.o.Source] = true
	m.search = append(m.search[:0], discovery{world.Neighbour{Node: int32(m.o.Source), Link: -1}, -1, 0})
	for i := 0; i < len(m.search) && m.search[i].hops < m.o.MaxHops && !m.onPath[m.o.Target]; i++ {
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
	for i := slices.IndexFunc(m.search, func(d discovery) bool { return int(d.Node) == m.o.Target }); i >= 0; i = m.search[i].parent {
		m.path = append(m.path, m.search[i].Neighbour)
		m.onPath[m.search[i].Node] = true
	}
	slices.Reverse(m.path)
}

func (m *physical) distanceFrom(x, y float64, node int) float64 {
	toX, toY := m.w.Position(node)
	return m.w.Network().Distance(x, y, toX, toY)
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
	room := (1 + motion.Slack) / m.o.SIRThreshold
	for _, other := range others {
		node := int(other.Node)
		if m.onPath[node] || m.random.Float64() >= m.o.TransmitProbability || m.w.Held(world.Node(node)) {
			continue
		}
		switch d := m.distanceFrom(x, y, node); {
		case d > m.o.Range*(1+motion.Slack):
		case d == length: // which may be 0
			room--
		default:
			room -= m.o.attenuation(length / d * length / d)
		}
		if room < 0 {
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
