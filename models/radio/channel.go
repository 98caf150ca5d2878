package radio

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Channel draws the fades of one world's links, and holds nothing down. It
// works out what it needs of a link at the first draw, and again whenever its ends
// may have moved.
type Channel struct {
	r      *Radio
	w      *world.World
	random sim.Stream
	links  []path
	// moving says that lengths change with time.
	moving bool
	// relocations is the world's count, for which the paths are known.
	relocations int64
}

// A path is small, since there may be one for every pair.
type path struct {
	length float64
	// Under shadowing a link fails if a standard normal falls below the limit.
	// Under a formula it works with that chance.
	limit float64
	// receptions is nil unless the radio is WiMAX.
	receptions *[2]Reception
	known      bool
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
	if c.relocations != w.Relocations() || c.r.wimax.randomTerms() {
		c.forget()
	}
}

// forget has every path worked out afresh.
func (c *Channel) forget() {
	fleet := mobility.FleetOf(c.w)
	c.moving = c.w.Mover() != nil && (fleet == nil || fleet.Model().Kind != "")
	c.relocations = c.w.Relocations()
	for i := range c.links {
		c.links[i].known = false
	}
}

// Length returns the length that a link had at the last call of Works for it,
// which there must have been.
func (c *Channel) Length(link int) float64 { return c.links[link].length }

func (c *Channel) path(link int) *path {
	if len(c.links) <= link {
		c.links = append(c.links, make([]path, max(link+1, c.w.Links())-len(c.links))...)
	}
	if c.relocations != c.w.Relocations() {
		c.forget()
	}
	l := &c.links[link]
	if l.known && !c.moving {
		return l
	}
	l.known, l.length = true, Length(c.w, link)
	switch c.r.o.Kind {
	case WiMAX:
		c.budget(link, l)
	case Formula:
		l.limit = c.availability(l.length)
	default:
		l.limit = c.r.threshold(l.length)
		if c.r.faint > 0 && link >= len(c.w.Network().Links) && !Within(l.length, c.r.reach) {
			l.limit = math.Inf(-1) // it is there because it works
		}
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
	if l.receptions == nil {
		l.receptions = new([2]Reception)
	}
	var terms sim.Stream
	if link < len(net.Links) {
		terms = c.w.Stream("radio terms", uint64(link))
	} else { // a pair has the same terms at each of its contacts
		terms = c.w.Stream("radio terms of a pair", uint64(a)<<32|uint64(b))
	}
	for direction, receiver := range [2]int{b, a} {
		r := &l.receptions[direction]
		m.signal(r, link, direction, l.length)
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
		return c.hears(&l.receptions[0]) && c.hears(&l.receptions[1])
	case Formula:
		return c.random.Float64() < l.limit
	}
	return c.random.Normal() >= l.limit
}

// Causes draws one fade of a direction of a WiMAX link, 0 from its first end or
// 1 back. It reports whether the signal is below the sensitivity, and whether it
// is below the protected interference.
func (c *Channel) Causes(link, direction int) (weak, drowned bool) {
	r := &c.path(link).receptions[direction]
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
	return c.hears(&c.path(link).receptions[direction])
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
