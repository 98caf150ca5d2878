package movement

import (
	"math"

	"dessim.example/dessim.git/models/mobility"
)

// Slowest and Fastest bound a speed in metres per second. They keep squared
// speeds, and times of crossing, far from overflow.
const (
	Slowest = 1e-12
	Fastest = 299_792_458
)

// position returns where the node is at time t, if nothing is yet known of later.
func (n *Node) position(t float64) (x, y float64) {
	i := len(n.Track) - 1
	for n.Track[i].From > t {
		i--
	}
	return n.Track[i].At(t)
}

// stay has the node at (x, y) from time t on, whatever it was going to do.
func (n *Node) stay(line int, t, x, y float64) {
	kept := len(n.Track)
	for kept > 0 && n.Track[kept-1].From >= t {
		kept--
	}
	if kept > 0 {
		n.Track[kept-1].Until = t
	}
	n.Track = append(n.Track[:kept], mobility.Leg{X: x, Y: y, From: t, Until: math.Inf(1)})
	n.Lines = append(n.Lines[:kept], line)
}

// travel has the node go straight to (x, y) between two times, and stay there.
// A journey that light could not make is a jump.
func (n *Node) travel(line int, from, until, x, y float64) {
	startX, startY := n.position(from)
	if took := until - from; math.Hypot(x-startX, y-startY) < Fastest*took {
		n.stay(line, from, startX, startY)
		leg := &n.Track[len(n.Track)-1]
		leg.VX, leg.VY = (x-startX)/took, (y-startY)/took
	}
	n.stay(line, until, x, y)
}
