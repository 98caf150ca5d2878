// Package motion moves nodes along straight legs, and solves for the instants
// at which they come within range of each other. It reads no scenario.
//
// Distances are metres. Times are in any one unit, and speeds are metres in
// that unit.
package motion

import "math"

// Slowest and Fastest bound a speed in metres per second. They keep squared
// speeds, and times of crossing, far from overflow.
const (
	Slowest = 1e-12
	Fastest = 299_792_458
)

// A Leg is a stretch of time in which a node keeps one velocity.
type Leg struct {
	// X and Y are the position at time From.
	X, Y, VX, VY float64
	// Until is +Inf for a node that never moves again.
	From, Until float64
}

// still returns the leg of a node that stays at (x, y) from time 0.
func still(x, y float64) Leg { return Leg{X: x, Y: y, Until: math.Inf(1)} }

// At returns the position at time t.
func (l *Leg) At(t float64) (x, y float64) {
	return l.X + l.VX*(t-l.From), l.Y + l.VY*(t-l.From)
}

// Speed returns the length of the velocity.
func (l *Leg) Speed() float64 { return math.Sqrt(l.VX*l.VX + l.VY*l.VY) }

// A Box is a rectangle with sides along the axes.
type Box struct{ MinX, MinY, MaxX, MaxY float64 }

// TimeIn returns how much of the time from start to end the leg is in the box.
func (l *Leg) TimeIn(b Box, start, end float64) float64 {
	clip := func(at, velocity, low, high float64) {
		if velocity != 0 {
			one, other := l.From+(low-at)/velocity, l.From+(high-at)/velocity
			start, end = max(start, min(one, other)), min(end, max(one, other))
		} else if at < low || at > high {
			end = start
		}
	}
	clip(l.X, l.VX, b.MinX, b.MaxX)
	clip(l.Y, l.VY, b.MinY, b.MaxY)
	return max(0, end-start)
}
