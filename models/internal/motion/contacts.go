// Package motion solves for the instants at which moving nodes come within
// range of each other, and keeps a link between them while they are.
package motion

import (
	"math"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Contacts is the process that keeps a link between every two nodes within
// range of each other, at least one of which is loose. A pair that the network
// already lists gets no second link, and a node that is not there gets none.
//
// Legs are cut into steps. When a node begins one, it solves for its crossings
// with each step nearby, up to the end of whichever step ends first. No event
// therefore outlives the velocities that it came from, none is ever cancelled,
// and nothing is kept for a pair that is neither linked nor about to be.
//
// In a large network all steps also end together, at the end of each round. The
// next ones are then solved cell by cell, which keeps the work in the
// processor's cache. Rounds change the speed and never the crossings.
type Contacts struct {
	w      *world.World
	cal    *sim.Calendar
	fleet  *mobility.Fleet
	model  *mobility.Model
	radius float64
	torus  bool
	listed int32
	// stride is the greatest length of a step, and round the time that a round
	// takes. Either may be infinite.
	stride, round float64

	grid   grid
	agenda *agenda
	// until holds the end of each node's step, which is at most roundEnd.
	until    []float64
	roundEnd float64
	// starting is set while the links of time 0 are made.
	starting bool

	// linkTo holds, for each node, 1 + its link to the one that is beginning
	// a step; 0 if there is none, or once the pair has been dealt with.
	linkTo []int32
	linked []world.Neighbour
	spans  []Span
	movers []int32

	stepEnds, roundEnds sim.Handler
}

// fewNodes is how many are quicker to try one by one than to look up in a grid.
const fewNodes = 100

// NewContacts returns the process for w, whose fleet must start before it.
func NewContacts(w *world.World, fleet *mobility.Fleet, radius float64) *Contacts {
	net, nodes := w.Network(), len(fleet.Model().Nodes)
	c := &Contacts{
		w: w, cal: w.Calendar(), fleet: fleet, model: fleet.Model(), radius: radius, torus: net.Torus, listed: int32(len(net.Links)),
		agenda: newAgenda(w), until: make([]float64, nodes), linkTo: make([]int32, nodes),
	}
	c.chooseScales()
	c.stepEnds, c.roundEnds = sim.HandlerFunc(c.nextStep), sim.HandlerFunc(func(int) { c.nextRound() })
	fleet.WatchTurns(func(node int, _ *mobility.Leg) { c.nextStep(node) })
	return c
}

// chooseScales sets the sizes of cells, steps and rounds.
func (c *Contacts) chooseScales() {
	model := c.model
	area, nodes := bounds(model), len(model.Nodes)
	// A sparse network gets larger cells, so that few are empty.
	side := max(c.radius, math.Sqrt((area.MaxX-area.MinX)*(area.MaxY-area.MinY)/float64(nodes)))
	c.round = math.Inf(1)
	if model.Kind == "" {
		c.grid = newGrid(area, side, c.torus, nodes)
		return
	}
	if nodes <= fewNodes {
		side = math.Inf(1)
	}
	c.stride = 2.5 * side
	if c.torus {
		c.stride = min(c.stride, model.Width/4, model.Height/4)
	}
	// Only the faster nodes need more than one step in a round. Rounds would
	// not pay where links are few, and would outlast a trace.
	if side < 2*c.radius && model.Kind != mobility.Trace {
		c.round = c.stride / min(1.01*model.MaxSpeed, 2.5*model.TypicalSpeed())
	}
	c.grid = newGrid(area, 2*side, c.torus, nodes)
}

// Start implements [world.Process].
func (c *Contacts) Start(*world.World) {
	c.grid.clear()
	c.agenda.clear()
	c.starting, c.movers = true, c.movers[:0]
	for node := range c.until {
		if c.model.Nodes[node].Loose() {
			c.movers = append(c.movers, int32(node))
		} else {
			c.grid.insert(new(c.cut(node)))
		}
	}
	c.beginRound()
	c.starting = false
}

func (c *Contacts) nextRound() {
	c.movers = c.grid.takeUntil(c.roundEnd, c.movers[:0])
	c.beginRound()
}

// beginRound begins a step for each of c.movers.
func (c *Contacts) beginRound() {
	c.roundEnd = c.cal.Now() + c.round
	c.cal.At(c.roundEnd, 0, c.roundEnds, 0)
	c.agenda.gathering = !math.IsInf(c.round, 1)
	for _, node := range c.movers {
		c.beginStep(int(node))
	}
	c.agenda.close(c.roundEnd)
}

func (c *Contacts) nextStep(node int) {
	if c.grid.holds(node) {
		c.grid.remove(node)
	}
	c.beginStep(node)
}

// cut returns the step that a node begins now, and schedules its end unless
// that is the end of the leg or of the round.
func (c *Contacts) cut(node int) (s step) {
	leg, now := c.fleet.Leg(node), c.cal.Now()
	s.node, s.VX, s.VY, s.From, s.Until = int32(node), leg.VX, leg.VY, now, min(leg.Until, math.MaxFloat64)
	s.X, s.Y = leg.At(now)
	speed := leg.Speed()
	if speed > 0 {
		s.Until = min(s.Until, c.roundEnd)
		if end := now + c.stride/speed; end < s.Until && end > now {
			s.Until = end
			c.cal.At(end, 0, c.stepEnds, node)
		}
	}
	s.midX, s.midY = s.At(now/2 + s.Until/2)
	s.half, c.until[node] = speed*(s.Until-now)/2, s.Until
	return s
}

// beginStep settles the node's links for as far ahead as can be known.
func (c *Contacts) beginStep(node int) {
	if !c.model.Nodes[node].Present(c.cal.Now()) {
		c.withdraw(node)
		return
	}
	s := c.cut(node)
	if s.Until > s.From {
		c.linked = append(c.linked[:0], c.w.Neighbours(node)...)
		for _, n := range c.linked {
			c.linkTo[n.Node] = n.Link + 1
		}
		c.scan(&s)
		// A link that the scan passed over has been broken by a jump. A node
		// that has yet to begin its own step at this instant will see to it.
		for _, n := range c.linked {
			if c.linkTo[n.Node] != 0 && c.until[n.Node] > s.From && n.Link >= c.listed {
				c.w.RemoveLink(int(n.Link))
			}
			c.linkTo[n.Node] = 0
		}
	}
	c.grid.insert(&s)
}

// withdraw removes the links of a node that is not there. It stays out of the
// grid, so the vehicles that wait at the end of a road cost nothing.
func (c *Contacts) withdraw(node int) {
	c.linked = append(c.linked[:0], c.w.Neighbours(node)...)
	for _, n := range c.linked {
		if n.Link >= c.listed {
			c.w.RemoveLink(int(n.Link))
		}
	}
	c.grid.homes[node] = nowhere
}
