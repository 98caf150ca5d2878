package mission

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"dessim.example/dessim.git/models/internal/motion"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Assumptions are the further parameters of [NewAssumed].
type Assumptions struct {
	// Speed is that of every node, in metres per time unit.
	Speed float64
	// Walks draws the hop count from the published law, and not from that of
	// the shortest path.
	Walks bool
	// HopsOnly says that the outcome's Distance and Placements are not wanted.
	HopsOnly bool
	// Spend, if set, is told of the work of drawing placements, in events of the
	// calendar. If it returns false the replication has no mission.
	Spend func(events int64) bool
}

type assumed struct {
	*Mission
	Assumptions
	layout *layout
	// rarity is −log of the chance that a given node does not interfere in a slot.
	rarity float64
	random sim.Stream
}

// NewAssumed returns the mission under the assumptions of the paper's formula,
// for a world of random nodes with no laws, listed links or other process.
// Placements are drawn until one has a path, whose links then have independent
// lifetimes. Each slot has a geometry of its own.
func NewAssumed(w *world.World, o Options, a Assumptions) (*Mission, error) {
	net := w.Network()
	switch err := cmp.Or(o.check(net), net.Within(network.Gateways|network.Crews, "a mission under the formula's assumptions")); {
	case err != nil:
		return nil, err
	case !(net.Width > 0 && net.Height > 0) || len(net.Links) > 0 || slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return !n.Random }):
		return nil, errors.New("mission: the formula's assumptions need random nodes in an area, with no listed links")
	case !(a.Speed >= 0) || o.MaxHops >= len(net.Nodes):
		return nil, errors.New("mission: Speed must be 0 or more, and MaxHops less than the number of nodes")
	}
	if a.Spend == nil {
		a.Spend = func(int64) bool { return true }
	}
	m := &assumed{Assumptions: a, rarity: math.Abs(math.Log1p(-o.TransmitProbability * neighbourChance(net, o.Range)))}
	m.layout = &layout{maxHops: o.MaxHops, reach: o.Range, net: net, places: make([][2]float64, len(net.Nodes)), seen: make([]bool, len(net.Nodes))}
	m.Mission = newMission(w, o, m.place, m.crosses)
	return m.Mission, nil
}

// neighbourChance returns the chance that two uniform nodes are in range. It
// integrates over their gap along x, so as to owe nothing to the closed form.
func neighbourChance(net *network.Network, reach float64) float64 {
	widest := net.Width
	density := func(x float64) float64 { return 2 * (1 - x/net.Width) / net.Width }
	within := func(y float64) float64 { y = min(1, y/net.Height); return y * (2 - y) }
	if net.Torus {
		widest = net.Width / 2
		density = func(float64) float64 { return 1 / widest }
		within = func(y float64) float64 { return min(1, 2*y/net.Height) }
	}
	return min(1, quad.Fixed(func(angle float64) float64 {
		sin, cos := math.Sincos(angle)
		return density(reach*sin) * within(reach*cos) * reach * cos
	}, 0, math.Asin(min(1, widest/reach)), 2000, nil, 0))
}

// place draws a hop count, and begins the mission.
func (m *assumed) place() {
	l := m.layout
	l.random = m.w.Stream("placements", 0)
	hops := 0
	for ; hops == 0 && (!m.HopsOnly || !m.Walks); m.out.Placements++ {
		hops, m.out.Distance = l.fewestHops()
		if !m.Spend(l.spent()) {
			return
		}
	}
	if m.Walks {
		// The published law is that of the first length at which a walk is
		// found, if each length is tried on a placement of its own.
		for hops = 1; !l.hasWalk(hops); hops = hops%m.o.MaxHops + 1 {
			if !m.Spend(l.spent()) {
				return
			}
		}
	}
	m.random = m.w.Stream("interference", 0)
	m.begin(hops)
	lives := m.w.Stream("link lifetimes", 0)
	for range hops {
		m.w.Calendar().At(m.o.Start+m.lifetime(&lives), 0, m.abort, int(OutOfRange))
	}
	m.Spend(l.spent() + int64(4+hops))
}

// lifetime draws when a link breaks; +Inf if it outlasts the reservation. The
// x axis is laid along the link.
func (m *assumed) lifetime(random *sim.Stream) float64 {
	length, first, second := m.o.Range*math.Sqrt(random.Float64()), random.Float64(), random.Float64()
	if length+2*m.Speed*m.o.Reservation < m.o.Range {
		return math.Inf(1)
	}
	y1, x1 := math.Sincos(2 * math.Pi * first)
	y2, x2 := math.Sincos(2 * math.Pi * second)
	span, _ := motion.Offset{X: length, VX: m.Speed * (x2 - x1), VY: m.Speed * (y2 - y1)}.Within(m.o.Range, m.o.Reservation)
	return span.To
}

// crosses draws a slot's interferers, by the geometric gaps between them among
// the nodes off the path. A uniform point of a disc has a uniform squared distance.
func (m *assumed) crosses(int) bool {
	others := float64(len(m.layout.places) - m.out.Hops - 1)
	length, room := m.random.Float64(), 1/m.o.SIRThreshold
	for node := math.Floor(m.random.Exp() / m.rarity); node < others; node += 1 + math.Floor(m.random.Exp()/m.rarity) {
		m.work += 2
		room -= m.o.attenuation(length / (1 - m.random.Float64()))
		if room < 0 {
			return false
		}
	}
	return true
}
