package motion

import (
	"cmp"
	"math"
	"slices"
)

// Slack is the share of the range by which a distance may exceed it and still
// count as equal, so that rounding cannot part nodes placed exactly in range.
const Slack = 1e-9

// An Offset is one node's position and velocity as another sees them.
type Offset struct{ X, Y, VX, VY float64 }

// A Span is a closed stretch of time, counted from now.
type Span struct{ From, To float64 }

// Within returns when the offset is at most radius long, if it comes to that
// within the finite horizon. From is 0 if it is already, and To is +Inf if it
// still is at the horizon. A pass that only touches the circle does not count.
func (o Offset) Within(radius, horizon float64) (s Span, ok bool) {
	// The squared length less the squared radius is a·t² + 2b·t + c.
	a, b := o.VX*o.VX+o.VY*o.VY, o.X*o.VX+o.Y*o.VY
	c, slack := o.X*o.X+o.Y*o.Y-radius*radius, 2*Slack*radius*radius
	inside, stays := c <= slack, c+(2*b+a*horizon)*horizon <= slack
	if inside && stays {
		return Span{0, math.Inf(1)}, true
	}
	discriminant := b*b - a*c
	if discriminant <= a*slack || b >= 0 && c >= -slack {
		return Span{}, inside
	}
	// Each root is written in the form that has no cancellation.
	root := math.Sqrt(discriminant)
	if b >= 0 {
		return Span{0, -c / (root + b)}, true
	}
	if !inside {
		s.From = c / (root - b)
	}
	s.To = (root - b) / a
	if stays {
		s.To = math.Inf(1)
	}
	return s, s.From < horizon
}

// closest returns the least squared length of the offset within the horizon.
func (o Offset) closest(horizon float64) float64 {
	const tiny = 1e-300 // spares a branch for equal velocities
	t := min(-min(0, o.X*o.VX+o.Y*o.VY)/(o.VX*o.VX+o.VY*o.VY+tiny), horizon)
	x, y := o.X+o.VX*t, o.Y+o.VY*t
	return x*x + y*y
}

// nearest returns the offset to the closest image on a torus.
func (o Offset) nearest(width, height float64) Offset {
	o.X -= width * math.RoundToEven(o.X/width)
	o.Y -= height * math.RoundToEven(o.Y/height)
	return o
}

// withinOnTorus appends the disjoint spans, in order, in which some image is
// within radius. The offset must be to the nearest image, and change by at most
// half a side within the horizon.
func (o Offset) withinOnTorus(spans []Span, radius, horizon, width, height float64) []Span {
	shiftsX, shiftsY := [2]float64{0, nextImage(o.X+o.VX*horizon, width)}, [2]float64{0, nextImage(o.Y+o.VY*horizon, height)}
	for i, dx := range shiftsX {
		for j, dy := range shiftsY {
			if i == 1 && dx == 0 || j == 1 && dy == 0 {
				continue
			}
			if s, ok := (Offset{o.X + dx, o.Y + dy, o.VX, o.VY}).Within(radius, horizon); ok {
				spans = append(spans, s)
			}
		}
	}
	if len(spans) < 2 {
		return spans
	}
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	merged := spans[:1]
	for _, s := range spans[1:] {
		if last := &merged[len(merged)-1]; s.From <= last.To {
			last.To = max(last.To, s.To)
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

// nextImage returns the shift to the image that is nearest once a coordinate
// of the offset has become end, or 0 if that is still the same one.
func nextImage(end, side float64) float64 {
	if math.Abs(end) <= side/2 {
		return 0
	}
	return -math.Copysign(side, end)
}
