package region

import (
	"math"

	"dessim.example/dessim.git/models/network"
)

// A Span is a range of numbers, which may be a single one.
type Span struct{ Low, High float64 }

// At returns the number that lies a share of the way from Low to High.
func (s Span) At(share float64) float64 { return s.Low + s.Length()*share }

// Length returns High − Low.
func (s Span) Length() float64 { return s.High - s.Low }

func (s Span) valid() bool { return s.Length() >= 0 && s.Length() < math.Inf(1) }

func (s Span) with(x float64) Span { return Span{min(s.Low, x), max(s.High, x)} }

// A Box is where epicentres fall, in the network's coordinates. Longitudes run
// on past 180° where it crosses the antimeridian.
type Box struct{ X, Y Span }

// BoundingBox returns the least box around the nodes' listed positions.
func BoundingBox(net *network.Network) Box {
	none := Span{math.Inf(1), math.Inf(-1)}
	b, eastward := Box{none, none}, none
	for _, n := range net.Nodes {
		b = Box{b.X.with(n.X), b.Y.with(n.Y)}
		if n.X < 0 {
			n.X += 360
		}
		eastward = eastward.with(n.X)
	}
	if net.Geographic && b.X.Length() > 180 && eastward.Length() < 180 {
		b.X = eastward
	}
	return b
}
