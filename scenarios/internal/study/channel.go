package study

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// A Radio is what the users of the channel may know of a point's radio. The
// model that has one stores it with [Put].
type Radio struct {
	// Range is the distance in metres at which the median signal is just strong enough.
	Range float64
	// Psi is the deviation in dB of its log-normal shadowing over the path-loss
	// exponent. Either is 0 if the scenario does not state it.
	Psi, PathLossExponent float64
	// OwnInterference says that its outages already count interference.
	OwnInterference bool
	// InRange is set if links fade, and so exist far beyond the range. It reports
	// whether a link is one that the scenario lists, or is within the range now.
	InRange func(w *world.World, link int) bool
}

// A ChannelUser is a model that decides for itself who transmits and who
// interferes. A point has at most one, since neither of two would feel the other.
type ChannelUser struct {
	// Name is how messages refer to it, such as "[traffic]".
	Name string
	// Frames says that it sends frames, for each of which the world draws
	// whatever has no clock.
	Frames bool
}

// UseChannel makes u the point's user of the channel. If there is one already,
// it records a mistake at t.
func (p *Point) UseChannel(t config.Value, u ChannelUser) {
	if first := Get[ChannelUser](p); first != nil {
		t.Fail(first.Name+" and "+u.Name+" each model the channel in their own way, so neither would feel the other", "run them as two scenarios")
		return
	}
	Put(p, &u)
}

// SendsFrames reports whether the user of the channel, if any, sends frames.
func (p *Point) SendsFrames() bool {
	u := Get[ChannelUser](p)
	return u != nil && u.Frames
}
