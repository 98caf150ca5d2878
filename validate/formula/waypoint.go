package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// Legs returns the long-run mean speed, and the share of time paused, of a node
// that travels legs of the given mean length, each at a speed uniform from v0
// to v1 whatever its length, and pauses after each:
//
//	T = length·ln(v1/v0)/(v1−v0),   speed = length/(T+pause),   paused = pause/(T+pause)
//
// Slow legs last longer, so the speed is below the middle of the range, and
// falls to 0 with v0. For random waypoint the length is [Field.MeanDistance].
//
// Source: renewal and reward over one leg and its pause.
// Domain: length > 0, 0 < v0 ≤ v1 and pause ≥ 0, all finite; NaN otherwise.
func Legs(length, v0, v1, pause float64) (speed, paused float64) {
	if !(length > 0 && v0 > 0 && v1 >= v0 && pause >= 0) || math.IsInf(length+v1+pause, 0) {
		return math.NaN(), math.NaN()
	}
	travel := length / v0
	if excess := (v1 - v0) / v0; excess > 0 {
		travel *= math.Log1p(excess) / excess
	}
	return length / (travel + pause), pause / (travel + pause)
}

// MeanDistance returns the mean distance between two independent uniform
// points: 0.5214 of the side of a square. With sides a and b and diagonal d it is
//
//	[a³/b² + b³/a² + d(3 − a²/b² − b²/a²)]/15 + [(b²/a)·asinh(a/b) + (a²/b)·asinh(b/a)]/6
//
// Source: the distance integrated over the two gaps' triangular densities.
// Domain: a field that is no torus; NaN otherwise.
func (f Field) MeanDistance() float64 {
	if !f.valid() || f.Torus {
		return math.NaN()
	}
	a, b := f.Width, f.Height
	d := math.Hypot(a, b)
	// a³/b² − d·a²/b² is −a²/(a+d), which does not cancel in a thin field.
	return (3*d-a*a/(a+d)-b*b/(b+d))/15 + (b*b/a*math.Asinh(a/b)+a*a/b*math.Asinh(b/a))/6
}

// WaypointDensity returns the long-run density at (x, y) of a random waypoint
// node that is on the move. With c₁ and c₂ the distances to the boundary in the
// directions φ and φ+π, it is
//
//	∫₀^π c₁c₂(c₁+c₂) dφ / (MeanDistance·area²)
//
// Source: the measure of the pairs of waypoints whose leg passes through (x, y).
// Domain: (x, y) inside a field that is no torus; NaN otherwise.
func (f Field) WaypointDensity(x, y float64) float64 {
	w, h := f.Width, f.Height
	if !(x > 0 && x < w && y > 0 && y < h) {
		return math.NaN()
	}
	// The integral is the same in any field once that is scaled to a unit
	// square and each direction is weighted by its true length.
	u, v := x/w, y/h
	chords := func(angle float64) float64 {
		sin, cos := math.Sincos(angle)
		ahead, behind := 1-u, u
		if cos < 0 {
			ahead, behind = u, 1-u
		}
		c1, c2 := min(ahead/math.Abs(cos), (1-v)/sin), min(behind/math.Abs(cos), v/sin)
		return c1 * c2 * (c1 + c2) * math.Hypot(w*cos, h*sin)
	}
	// The integrand has a kink wherever the chord meets a corner.
	kinks := []float64{0, math.Atan2(1-v, 1-u), math.Atan2(v, u), math.Pi / 2, math.Atan2(1-v, -u), math.Atan2(v, u-1), math.Pi}
	slices.Sort(kinks)
	sum := 0.0
	for i, to := range kinks[1:] {
		sum += quad.Fixed(chords, kinks[i], to, 48, nil, 0)
	}
	return sum / (f.MeanDistance() * w * h)
}
