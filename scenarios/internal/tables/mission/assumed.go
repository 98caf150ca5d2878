package mission

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"dessim.example/dessim.git/internal/motion"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim"
)

// assumed is the mission under the formula's assumptions. Its links have
// independent lifetimes, and each slot has a geometry of its own.
type assumed struct {
	*transfer
	layout *layout
	speed  float64
	// rarity is −log of the chance that a given node does not interfere in a slot.
	rarity float64
	// measured says that the outcome's distance and draws are wanted.
	measured bool
	random   sim.Stream
	work     int64
}

func newAssumed(p *study.Point, measured bool) *assumed {
	s := study.Get[settings](p)
	m := &assumed{layout: newLayout(p.Network, s), measured: measured}
	m.transfer = newTransfer(s, p.StillWorld(), m.crosses)
	m.alone = true
	if plan := mobility.Of(p); plan.Kind != "" {
		m.speed = plan.MaxSpeed
	}
	m.rarity = math.Abs(math.Log1p(-s.transmit * neighbourChance(p.Network, s.reach)))
	return m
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

// place implements [mission].
func (m *assumed) place(t *study.Trial, o *outcome) bool {
	l := m.layout
	l.random = t.Seeds.Stream("placements", 0)
	hops := 0
	for ; hops == 0 && (m.measured || !m.walks); o.draws++ {
		hops, o.distance = l.fewestHops()
		if !t.Spend(l.spent()) {
			return false
		}
	}
	if m.walks {
		// The published law is that of the first length at which a walk is
		// found, if each length is tried on a placement of its own.
		for hops = 1; !l.hasWalk(hops); hops = hops%m.maxHops + 1 {
			if !t.Spend(l.spent()) {
				return false
			}
		}
	}
	t.Begin(m.w, false)
	m.random = t.Seeds.Stream("interference", 0)
	o.hops = float64(hops)
	m.begin(hops)
	lives := t.Seeds.Stream("link lifetimes", 0)
	for range hops {
		m.w.Calendar().At(m.lifetime(&lives), 0, m.abort, int(outOfRange))
	}
	return t.Spend(l.spent() + int64(4+hops))
}

// lifetime draws when a link breaks; +Inf if it outlasts the reservation. The
// x axis is laid along the link.
func (m *assumed) lifetime(random *sim.Stream) float64 {
	length, first, second := m.reach*math.Sqrt(random.Float64()), random.Float64(), random.Float64()
	if length+2*m.speed*m.reservation < m.reach {
		return math.Inf(1)
	}
	y1, x1 := math.Sincos(2 * math.Pi * first)
	y2, x2 := math.Sincos(2 * math.Pi * second)
	span, _ := motion.Offset{X: length, VX: m.speed * (x2 - x1), VY: m.speed * (y2 - y1)}.Within(m.reach, m.reservation)
	return span.To
}

// crosses draws a slot's interferers, by the geometric gaps between them among
// the nodes off the path. A uniform point of a disc has a uniform squared distance.
func (m *assumed) crosses(int) bool {
	others := float64(len(m.layout.places) - m.hops - 1)
	length, room := m.random.Float64(), 1/m.threshold
	for node := math.Floor(m.random.Exp() / m.rarity); node < others; node += 1 + math.Floor(m.random.Exp()/m.rarity) {
		m.work++
		room -= m.attenuation(length / (1 - m.random.Float64()))
		if room < 0 {
			return false
		}
	}
	return true
}

// send implements [mission].
func (m *assumed) send(t *study.Trial, o *outcome) {
	m.work = 0
	m.run(t, o)
	t.Spend(m.work / 2)
}
