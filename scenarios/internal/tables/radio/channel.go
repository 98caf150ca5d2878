package radio

import (
	"math"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim"
)

// A channel draws the fades of one world's links. It works out what it needs of
// a link at the first draw, and again whenever that may have changed.
type channel struct {
	s      *Settings
	w      *world.World
	random sim.Stream
	links  []path
	// moving says that lengths change with time, and redrawn that they or the
	// random terms change with the replication.
	moving, redrawn bool
}

// A path is what is known of a link before its fade is drawn.
type path struct {
	known  bool
	length float64
	// Under shadowing a link fails if a standard normal falls below threshold.
	threshold float64
	// Under 802.16 there is a reception from the link's first end, and one back.
	receptions [2]reception
}

type reception struct {
	signal      power
	interferers []power
}

func newChannel(p *study.Point, w *world.World) *channel {
	s, places := Of(p), mobility.Of(p)
	c := &channel{s: s, w: w, moving: places.Kind != "", redrawn: places.Process.New != nil || s.randomTerms()}
	w.WatchLinks(func(link int, _ bool) {
		if link < len(c.links) {
			c.links[link].known = false
		}
	})
	return c
}

// randomTerms reports whether anything of a link is drawn once for a replication.
func (s *Settings) randomTerms() bool {
	return s.wimax != nil && s.wimax.shadowingDB+s.wimax.spreadDB > 0
}

// Start implements [world.Process].
func (c *channel) Start(w *world.World) {
	c.random = w.Stream("fades", 0)
	for i := 0; c.redrawn && i < len(c.links); i++ {
		c.links[i].known = false
	}
}

func (c *channel) path(link int) *path {
	for len(c.links) <= link {
		c.links = append(c.links, path{})
	}
	l := &c.links[link]
	if l.known && !c.moving {
		return l
	}
	l.known, l.length = true, liveLength(c.w, link)
	if c.s.wimax == nil {
		l.threshold = c.s.threshold(l.length)
	} else {
		c.budget(link, l)
	}
	return l
}

// threshold returns the shadowing, in deviations, that a link of this length
// needs in its favour. With no shadowing the range is inclusive, as the disk's is.
func (s *Settings) threshold(length float64) float64 {
	if s.psi == 0 && within(length, s.Range) {
		return math.Inf(-1)
	}
	return 10 * math.Log10(length/s.Range) / s.psi
}

// budget works out both receptions of an 802.16 link.
func (c *channel) budget(link int, l *path) {
	m, net := c.s.wimax, c.w.Network()
	a, b := c.w.Ends(link)
	var terms sim.Stream
	if link < len(net.Links) {
		terms = c.w.Stream("radio terms", uint64(link))
	} else { // a pair has the same terms at each of its contacts
		terms = c.w.Stream("radio terms of a pair", uint64(a)<<32|uint64(b))
	}
	for direction, receiver := range [2]int{b, a} {
		r := &l.receptions[direction]
		median, shadowingDB := m.signal(link, direction, l.length)
		r.signal = median
		if c.s.randomTerms() {
			r.signal = power{median.mean / linear(shadowingDB*terms.Normal()), median.k * linear(m.spreadDB*terms.Normal())}
		}
		x, y := c.w.Position(receiver)
		r.interferers = m.interference(r.interferers[:0], net, receiver, x, y)
	}
}

// works draws whether a link works in both directions.
func (c *channel) works(link int) bool {
	l := c.path(link)
	if c.s.wimax == nil {
		return c.random.Normal() >= l.threshold
	}
	return c.hears(&l.receptions[0]) && c.hears(&l.receptions[1])
}

// delivers draws whether one frame gets across a link.
func (c *channel) delivers(link, from int) bool {
	if !c.s.fades(link) {
		return true
	}
	if c.s.wimax == nil {
		return c.works(link)
	}
	direction := 0
	if a, _ := c.w.Ends(link); from != a {
		direction = 1
	}
	return c.hears(&c.path(link).receptions[direction])
}

// hears draws one fade of the signal, and holds it against the sensitivity
// and against a fade of each interferer.
func (c *channel) hears(r *reception) bool {
	signal := c.fade(r.signal)
	if signal < 1 {
		return false
	}
	interference := 0.0
	for _, other := range r.interferers {
		interference += c.fade(other)
	}
	return signal >= c.s.wimax.protection*interference
}

// fade draws a power: a steady part plus scatter in phase and in quadrature.
func (c *channel) fade(p power) float64 {
	inPhase, quadrature := math.Sqrt(2*p.k)+c.random.Normal(), c.random.Normal()
	return p.mean / (2 + 2*p.k) * (inPhase*inPhase + quadrature*quadrature)
}
