package radio

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Channel draws the fades of one world's links, and holds nothing down. It
// works out what it needs of a link at the first draw, and again whenever the
// world's mover may have changed that.
type Channel struct {
	r      *Radio
	w      *world.World
	random sim.Stream
	links  []path
	// moving says that lengths change with time.
	moving bool
}

type path struct {
	Path
	known bool
	// Under shadowing a link fails if a standard normal falls below threshold.
	threshold float64
	// availability is what a formula gives.
	availability float64
}

// NewChannel returns a channel, which must be added to w.
func (r *Radio) NewChannel(w *world.World) *Channel {
	c := &Channel{r: r, w: w}
	w.WatchLinks(func(link int, _ bool) {
		if link < len(c.links) {
			c.links[link].known = false
		}
	})
	return c
}

// Start implements [world.Process].
func (c *Channel) Start(w *world.World) {
	c.random = w.Stream("fades", 0)
	fleet, placed := mobility.FleetOf(w), w.Mover() != nil
	c.moving = placed && (fleet == nil || fleet.Model().Kind != "")
	if placed || c.r.wimax.randomTerms() {
		for i := range c.links {
			c.links[i].known = false
		}
	}
}

// Length returns the length that a link had at the last call of Works for it,
// which there must have been.
func (c *Channel) Length(link int) float64 { return c.links[link].Length }

func (c *Channel) path(link int) *path {
	for len(c.links) <= link {
		c.links = append(c.links, path{})
	}
	l := &c.links[link]
	if l.known && !c.moving {
		return l
	}
	l.known, l.Length = true, Length(c.w, link)
	switch c.r.o.Kind {
	case WiMAX:
		c.budget(link, l)
	case Formula:
		l.availability = c.availability(l.Length)
	default:
		l.threshold = c.r.threshold(l.Length)
	}
	return l
}

func (c *Channel) availability(length float64) float64 {
	if !Within(length, c.r.median) {
		return 0
	}
	chance, err := c.r.o.Availability(min(length, c.r.median))
	if err == nil && !(chance >= 0 && chance <= 1) {
		err = fmt.Errorf("radio: the availability at %g m is %g, which is no probability", length, chance)
	}
	if err != nil {
		c.w.Fail(err)
	}
	return chance
}

// threshold returns the shadowing, in deviations, that a link of this length
// needs in its favour. With no shadowing the range is inclusive, as the disk's is.
func (r *Radio) threshold(length float64) float64 {
	if r.o.Psi == 0 && Within(length, r.median) {
		return math.Inf(-1)
	}
	return 10 * math.Log10(length/r.median) / r.o.Psi
}

// budget works out both receptions of an 802.16 link.
func (c *Channel) budget(link int, l *path) {
	m, net := c.r.wimax, c.w.Network()
	a, b := c.w.Ends(link)
	var terms sim.Stream
	if link < len(net.Links) {
		terms = c.w.Stream("radio terms", uint64(link))
	} else { // a pair has the same terms at each of its contacts
		terms = c.w.Stream("radio terms of a pair", uint64(a)<<32|uint64(b))
	}
	for direction, receiver := range [2]int{b, a} {
		r := &l.Receptions[direction]
		m.signal(r, link, direction, l.Length)
		if m.randomTerms() {
			r.Signal.Mean /= linear(r.ShadowingDB * terms.Normal())
			r.Signal.K *= linear(r.SpreadDB * terms.Normal())
			r.ShadowingDB, r.SpreadDB = 0, 0
		}
		x, y := c.w.Position(receiver)
		r.Interferers = m.interference(r.Interferers[:0], net, receiver, x, y)
	}
}

// Works draws whether a link that fades works in both directions.
func (c *Channel) Works(link int) bool {
	l := c.path(link)
	switch c.r.o.Kind {
	case WiMAX:
		return c.hears(&l.Receptions[0]) && c.hears(&l.Receptions[1])
	case Formula:
		return c.random.Float64() < l.availability
	}
	return c.random.Normal() >= l.threshold
}

// Causes draws one fade of a direction of a WiMAX link, 0 from its first end or
// 1 back. It reports whether the signal is below the sensitivity, and whether it
// is below the protected interference.
func (c *Channel) Causes(link, direction int) (weak, drowned bool) {
	r := &c.path(link).Receptions[direction]
	signal := c.fade(r.Signal)
	return signal < 1, c.drowns(r, signal)
}

// delivers draws whether one frame gets across a link.
func (c *Channel) delivers(link, from int) bool {
	if !c.r.Fades(link) {
		return true
	}
	if c.r.wimax == nil {
		return c.Works(link)
	}
	direction := 0
	if a, _ := c.w.Ends(link); from != a {
		direction = 1
	}
	return c.hears(&c.path(link).Receptions[direction])
}

// hears draws one fade of the signal, and holds it against the sensitivity
// and against a fade of each interferer.
func (c *Channel) hears(r *Reception) bool {
	signal := c.fade(r.Signal)
	return signal >= 1 && !c.drowns(r, signal)
}

func (c *Channel) drowns(r *Reception, signal float64) bool {
	interference := 0.0
	for _, other := range r.Interferers {
		interference += c.fade(other)
	}
	return signal < r.Protection*interference
}

// fade draws a power: a steady part plus scatter in phase and in quadrature.
func (c *Channel) fade(p Power) float64 {
	inPhase, quadrature := math.Sqrt(2*p.K)+c.random.Normal(), c.random.Normal()
	return p.Mean / (2 + 2*p.K) * (inPhase*inPhase + quadrature*quadrature)
}
