package motion

import (
	"math"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Contacts is the process that keeps a link between every two nodes within
// range of each other, at least one of which is loose. A pair that the network
// already lists gets no second link.
//
// Legs are cut into steps. When a node begins one, it solves for its crossings
// with each step nearby, up to the end of whichever step ends first. No event
// therefore outlives the velocities that it came from, none is ever cancelled,
// and nothing is kept for a pair that is neither linked nor about to be.
type Contacts struct {
	w      *world.World
	cal    *sim.Calendar
	fleet  *Fleet
	radius float64
	// stride is the greatest length of a step.
	stride float64
	torus  bool
	listed int32
	grid   grid
	// starting is set while the links of time 0 are made.
	starting bool

	// linkTo holds, for each node, 1 + its link to the one that is beginning
	// a step; 0 if there is none, or once the pair has been dealt with.
	linkTo []int32
	linked []world.Neighbour
	spans  []Span

	meetings []meeting
	spare    []int
	// The handlers of the three kinds of event.
	stepEnds, meets, parts sim.Handler
}

// A meeting is a link that is about to form.
type meeting struct {
	a, b int32
	// until is +Inf if the link outlasts the steps that it was solved from.
	until float64
}

// fewNodes is how many are quicker to try one by one than to look up in a grid.
const fewNodes = 100

// NewContacts returns the process for w, whose fleet must start before it.
func NewContacts(w *world.World, fleet *Fleet, radius float64) *Contacts {
	net, plan := w.Network(), fleet.plan
	c := &Contacts{
		w: w, cal: w.Calendar(), fleet: fleet, radius: radius, torus: net.Torus,
		listed: int32(len(net.Links)), linkTo: make([]int32, len(plan.Nodes)),
	}
	box, nodes := plan.bounds(), float64(len(plan.Nodes))
	// A sparse network gets larger cells, so that few are empty.
	side := max(radius, math.Sqrt(2*(box.MaxX-box.MinX)*(box.MaxY-box.MinY)/nodes))
	if plan.Kind != "" {
		if nodes <= fewNodes {
			side = math.Inf(1)
		}
		if c.stride = 2 * side; c.torus {
			c.stride = min(c.stride, plan.Width/4, plan.Height/4)
		}
	}
	c.grid = newGrid(box, side, c.torus, len(plan.Nodes))
	c.stepEnds, c.meets, c.parts = sim.HandlerFunc(c.nextStep), sim.HandlerFunc(c.meet), sim.HandlerFunc(w.RemoveLink)
	fleet.WatchTurns(func(node int, _ *Leg) { c.nextStep(node) })
	return c
}

// Start implements [world.Process].
func (c *Contacts) Start(*world.World) {
	c.grid.clear()
	c.meetings, c.spare, c.starting = c.meetings[:0], c.spare[:0], true
	roles := c.fleet.plan.Nodes
	for node := range roles {
		if !roles[node].Loose() {
			c.grid.insert(new(c.cut(node)))
		}
	}
	for node := range roles {
		if roles[node].Loose() {
			c.beginStep(node)
		}
	}
	c.starting = false
}

func (c *Contacts) nextStep(node int) {
	c.grid.remove(node)
	c.beginStep(node)
}

// cut returns the step that a node begins now, and schedules its end unless
// that is the end of the leg.
func (c *Contacts) cut(node int) step {
	leg, now := c.fleet.Leg(node), c.cal.Now()
	s := step{Leg{VX: leg.VX, VY: leg.VY, From: now, Until: min(leg.Until, math.MaxFloat64)}, int32(node)}
	s.X, s.Y = leg.At(now)
	if speed := leg.Speed(); speed > 0 {
		if end := now + c.stride/speed; end < s.Until && end > now {
			s.Until = end
			c.cal.At(end, 0, c.stepEnds, node)
		}
	}
	return s
}

// beginStep settles the node's links for as far ahead as can be known.
func (c *Contacts) beginStep(node int) {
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
			if c.linkTo[n.Node] != 0 && n.Link >= c.listed && c.grid.stepOf(n.Node).Until > s.From {
				c.w.RemoveLink(int(n.Link))
			}
			c.linkTo[n.Node] = 0
		}
	}
	c.grid.insert(&s)
}

// scan tries s against every step that could come within range of it.
func (c *Contacts) scan(s *step) {
	g, margin := &c.grid, c.radius*(1+2*Slack)+c.stride/2
	endX, endY := s.At(s.Until)
	firstColumn, columns := g.x.cover(min(s.X, endX)-margin, max(s.X, endX)+margin)
	row, rows := g.y.cover(min(s.Y, endY)-margin, max(s.Y, endY)+margin)
	for range rows {
		column := firstColumn
		for range columns {
			if cell := g.cells[row*g.x.cells+column]; c.torus {
				c.scanOnTorus(s, cell)
			} else {
				c.scanCell(s, cell)
			}
			column = g.x.next(column)
		}
		row = g.y.next(row)
	}
}

func (s *step) offsetTo(other *step) Offset {
	x, y := other.At(s.From)
	return Offset{x - s.X, y - s.Y, other.VX - s.VX, other.VY - s.VY}
}

func (c *Contacts) scanCell(s *step, cell []step) {
	reach := c.radius * c.radius * (1 + 2*Slack)
	for i := range cell {
		other := &cell[i]
		o, end := s.offsetTo(other), min(s.Until, other.Until)
		// The squared distance is convex, so it stays above its tangent.
		if o.X*o.X+o.Y*o.Y+2*min(0, o.X*o.VX+o.Y*o.VY)*(end-s.From) > reach {
			continue
		}
		if span, ok := o.Within(c.radius, end-s.From); ok {
			c.spans = append(c.spans[:0], span)
			c.settle(s, other.node, end)
		}
	}
}

func (c *Contacts) scanOnTorus(s *step, cell []step) {
	width, height := c.fleet.plan.Width, c.fleet.plan.Height
	for i := range cell {
		other := &cell[i]
		o, end := s.offsetTo(other).nearest(width, height), min(s.Until, other.Until)
		if c.spans = o.withinOnTorus(c.spans[:0], c.radius, end-s.From, width, height); len(c.spans) > 0 {
			c.settle(s, other.node, end)
		}
	}
}

// settle makes a pair's link follow c.spans from now until end.
func (c *Contacts) settle(s *step, other int32, end float64) {
	now, link := s.From, c.linkTo[other]-1
	if end == now || link >= 0 && link < c.listed {
		return
	}
	c.linkTo[other] = 0
	if link >= 0 && c.spans[0].From > 0 {
		c.w.RemoveLink(int(link))
	}
	for _, span := range c.spans {
		from, until := now+span.From, now+span.To
		if until == now {
			until = math.Nextafter(now, end) // the range is inclusive
		}
		if until >= end {
			until = math.Inf(1)
		}
		switch {
		case span.From > 0:
			if from < min(until, end) {
				c.cal.At(from, 0, c.meets, c.book(meeting{s.node, other, until}))
			}
		case link >= 0:
			c.cal.At(until, 0, c.parts, int(link))
		case span.To > 0 || c.starting:
			c.join(meeting{s.node, other, until})
		}
	}
}

func (c *Contacts) book(m meeting) int {
	if n := len(c.spare) - 1; n >= 0 {
		i := c.spare[n]
		c.meetings[i], c.spare = m, c.spare[:n]
		return i
	}
	c.meetings = append(c.meetings, m)
	return len(c.meetings) - 1
}

func (c *Contacts) meet(i int) {
	c.spare = append(c.spare, i)
	c.join(c.meetings[i])
}

func (c *Contacts) join(m meeting) {
	c.cal.At(m.until, 0, c.parts, c.w.AddLink(int(min(m.a, m.b)), int(max(m.a, m.b))))
}
