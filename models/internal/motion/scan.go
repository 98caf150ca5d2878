package motion

import (
	"math"
	"math/bits"
)

// scan settles s with every step that comes within range of it.
func (c *Contacts) scan(s *step) {
	g, margin := &c.grid, c.radius*(1+2*Slack)+c.stride/2
	endX, endY := s.At(s.Until)
	firstColumn, columns := g.x.cover(min(s.X, endX)-margin, max(s.X, endX)+margin)
	row, rows := g.y.cover(min(s.Y, endY)-margin, max(s.Y, endY)+margin)
	for range rows {
		column := firstColumn
		for range columns {
			for cell := g.cells[row*g.x.cells+column]; len(cell) > 0; cell = cell[min(len(cell), 64):] {
				for near := c.sift(s, cell[:min(len(cell), 64)]); near != 0; near &= near - 1 {
					c.solve(s, &cell[bits.TrailingZeros64(near)])
				}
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

// sift returns a bit for each of up to 64 steps, which is set if it may come
// within range of s. Most of the work is here, so no branch depends on a step.
func (c *Contacts) sift(s *step, others []step) (near uint64) {
	const sign = 1 << 63
	x, y, reach := s.midX, s.midY, s.half+c.radius*(1+2*Slack)
	if c.torus {
		halfWidth, halfHeight := c.model.Width/2, c.model.Height/2
		for i := range others {
			o := &others[i]
			dx, dy := halfWidth-math.Abs(math.Abs(o.midX-x)-halfWidth), halfHeight-math.Abs(math.Abs(o.midY-y)-halfHeight)
			near = near>>1 | math.Float64bits(dx*dx+dy*dy-(reach+o.half)*(reach+o.half))&sign
		}
		return near >> (64 - len(others))
	}
	for i := range others {
		o := &others[i]
		dx, dy := o.midX-x, o.midY-y
		near = near>>1 | math.Float64bits(dx*dx+dy*dy-(reach+o.half)*(reach+o.half))&sign
	}
	near >>= 64 - len(others)
	// Those whose circles come near enough have their closest approach tried.
	for rest, reach := near, c.radius*c.radius*(1+4*Slack); rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest)
		closest := s.offsetTo(&others[i]).closest(min(s.Until, others[i].Until) - s.From)
		near &^= math.Float64bits(reach-closest) >> 63 << (i & 63)
	}
	return near
}

// solve finds when two steps are within range, and settles their link.
func (c *Contacts) solve(s, other *step) {
	o, end, model := s.offsetTo(other), min(s.Until, other.Until), c.model
	c.spans = c.spans[:0]
	if c.torus {
		c.spans = o.nearest(model.Width, model.Height).withinOnTorus(c.spans, c.radius, end-s.From, model.Width, model.Height)
	} else if span, ok := o.Within(c.radius, end-s.From); ok {
		c.spans = append(c.spans, span)
	}
	if len(c.spans) > 0 {
		c.settle(s, other.node, end)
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
			if from < until && from < end {
				c.agenda.add(change{from, until, s.node, other, forms})
			}
		case link >= 0:
			if until < end {
				c.agenda.add(change{until, 0, s.node, other, link})
			}
		case span.To > 0 || c.starting:
			c.agenda.apply(&change{now, until, s.node, other, forms})
		}
	}
}
