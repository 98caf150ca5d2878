// Package region strikes a network with circular disasters, and finds how much
// of its traffic survives them or any other failures. It is the model of J. Rak,
// "Measures of region failure survivability for wireless mesh networks" (2014).
//
// A [Hazard] and a [Traffic] each also work alone. Both are read-only, and serve
// any number of worlds.
package region

import (
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Options describe the strikes.
type Options struct {
	// The epicentre is uniform, by area, in Box. The radius is uniform, in metres.
	Box    Box
	Radius Span
	// Rings ascend to an Edge of 1. With none the law is linear: a node fails
	// with probability max(0, 1 − distance/radius).
	Rings []Ring
	// Rate is that of strikes in time, each of which holds its victims down for
	// an exponential time of mean MTTR. That is +Inf if they are never repaired.
	Rate, MTTR float64
}

// A Ring gives the Chance of failure out to its Edge, a share of the radius.
type Ring struct{ Edge, Chance float64 }

// A Strike is one disaster.
type Strike struct{ X, Y, Radius float64 }

// A Hazard is a kind of strike on one network.
type Hazard struct {
	o   Options
	net *network.Network
}

// NewHazard checks the options, and returns their hazard.
func NewHazard(net *network.Network, o Options) (*Hazard, error) {
	edge, ascending := 0.0, true
	for _, r := range o.Rings {
		edge, ascending = r.Edge, ascending && r.Edge > edge && r.Chance >= 0 && r.Chance <= 1
	}
	switch {
	case !o.Box.X.valid() || !o.Box.Y.valid():
		return nil, errors.New("region: each side of Box must be finite, and run from Low up to High")
	case !o.Radius.valid() || o.Radius.Low < 0 || o.Radius.High == 0:
		return nil, errors.New("region: Radius must run from a Low of 0 or more up to a finite High above 0")
	case o.Rings != nil && (!ascending || edge != 1):
		return nil, errors.New("region: Rings must ascend to an Edge of 1, each with a Chance from 0 to 1")
	case o.Rate != 0 && !(o.Rate > 0 && o.Rate < math.Inf(1) && o.MTTR > 0):
		return nil, errors.New("region: strikes in time need a finite Rate and an MTTR, both above 0")
	}
	o.Rings = slices.Clone(o.Rings)
	return &Hazard{o, net}, nil
}

// Strike returns the strike that a point of the unit cube stands for, with a
// radius from the given span. A uniform point gives a random strike.
func (h *Hazard) Strike(u [3]float64, radius Span) Strike {
	s, y := Strike{X: h.o.Box.X.At(u[0]), Radius: radius.At(u[2])}, h.o.Box.Y
	if h.net.Geographic {
		const radian = math.Pi / 180
		s.Y = math.Asin(Span{math.Sin(y.Low * radian), math.Sin(y.High * radian)}.At(u[1])) / radian
	} else {
		s.Y = y.At(u[1])
	}
	return s
}

// Draw returns a random strike.
func (h *Hazard) Draw(random *sim.Stream) Strike {
	return h.Strike([3]float64{random.Float64(), random.Float64(), random.Float64()}, h.o.Radius)
}

// Chance returns the probability that a strike brings down a node at (x, y).
func (h *Hazard) Chance(s Strike, x, y float64) float64 {
	share := h.net.Distance(s.X, s.Y, x, y) / s.Radius
	if h.o.Rings == nil {
		return max(0, 1-share)
	}
	for _, r := range h.o.Rings {
		if share <= r.Edge {
			return r.Chance
		}
	}
	return 0
}

// AppendVictims appends the nodes that a strike brings down, each independently,
// where they are now in w. It leaves w as it is.
func (h *Hazard) AppendVictims(victims []world.Part, s Strike, w *world.World, random *sim.Stream) []world.Part {
	return h.appendAmong(victims, s, w, 0, len(h.net.Nodes), random)
}

// appendAmong is AppendVictims for the nodes from first up to end.
func (h *Hazard) appendAmong(victims []world.Part, s Strike, w *world.World, first, end int, random *sim.Stream) []world.Part {
	for v := first; v < end; v++ {
		x, y := w.Position(v)
		if chance := h.Chance(s, x, y); chance > 0 && random.Float64() < chance {
			victims = append(victims, world.Node(v))
		}
	}
	return victims
}

// nodesPerEvent is how many nodes a strike judges in the time of one event.
const nodesPerEvent = 4

// Events returns the work of one strike, in events of the calendar.
func (h *Hazard) Events() int64 { return 1 + int64(len(h.net.Nodes)/nodesPerEvent) }
