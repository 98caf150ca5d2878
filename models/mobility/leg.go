package mobility

import "math"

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
