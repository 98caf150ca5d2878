package region

import (
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

const (
	// bands is how many equal parts the range of the radius is cut into.
	bands = 10
	// maxAbscissae bounds radii and fractiles, and maxRings the rings.
	maxAbscissae, maxRings = 1000, 100
	// maxInForce bounds the mean number of strikes that overlap.
	maxInForce = 10_000
)

// A hazard is a scenario's [region] table.
type hazard struct {
	net    *network.Network
	field  field
	radius span
	// rings is nil for the linear law.
	rings []ring
	// radii is where epfd is read.
	radii []float64
	// rate is 0 for a single strike outside time. mttr may be infinite.
	rate, mttr float64
}

// A ring gives the chance of failure out to edge, a share of the radius.
type ring struct{ edge, chance float64 }

// A disaster is one strike.
type disaster struct{ x, y, radius float64 }

// A lot is a point of the unit cube, which picks an epicentre and a radius.
type lot [3]float64

func drawLot(random *sim.Stream) lot {
	return lot{random.Float64(), random.Float64(), random.Float64()}
}

// next steps through the cube by the inverse powers of the root of x⁴ = x + 1,
// which fills it more evenly than chance does. If the first lot is uniform, so
// is each one after it.
func (l lot) next() lot {
	const root = 1.2207440846057596
	for i, step := range [...]float64{1 / root, 1 / root / root, 1 / root / root / root} {
		l[i] += step
		if l[i] >= 1 {
			l[i]--
		}
	}
	return l
}

func (h *hazard) disaster(radius span, l lot) (d disaster) {
	d.x, d.y = h.field.at(l[0], l[1])
	d.radius = radius.at(l[2])
	return d
}

// chance returns the probability that a node at (x, y) fails.
func (h *hazard) chance(d disaster, x, y float64) float64 {
	share := h.net.Distance(d.x, d.y, x, y) / d.radius
	if h.rings == nil {
		return max(0, 1-share)
	}
	for _, r := range h.rings {
		if share <= r.edge {
			return r.chance
		}
	}
	return 0
}

// appendVictims appends those of the nodes from first up to end that fail.
func (h *hazard) appendVictims(victims []world.Part, d disaster, w *world.World, first, end int, random *sim.Stream) []world.Part {
	for v := first; v < end; v++ {
		x, y := w.Position(v)
		if chance := h.chance(d, x, y); chance > 0 && random.Float64() < chance {
			victims = append(victims, world.Node(v))
		}
	}
	return victims
}

// strike appends all the victims of a disaster.
func (h *hazard) strike(victims []world.Part, d disaster, w *world.World, random *sim.Stream) []world.Part {
	return h.appendVictims(victims, d, w, 0, len(h.net.Nodes), random)
}

// nodesPerEvent is how many nodes a strike judges in the time of one event.
const nodesPerEvent = 4

// events returns the work of one strike.
func (h *hazard) events() int64 { return 1 + int64(len(h.net.Nodes)/nodesPerEvent) }

// bands cuts the range of the radius into equal parts.
func (h *hazard) bands() (all []span) {
	for i := range bands {
		all = append(all, span{h.radius.at(float64(i) / bands), h.radius.at(float64(i+1) / bands)})
	}
	return all
}

func (h *hazard) repaired() bool { return !math.IsInf(h.mttr, 1) }
