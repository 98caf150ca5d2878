package mac

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// SINR is the physical interference model: every frame reaches every station,
// with a power that falls with distance, and is received while it exceeds the
// sum of all others by the capture ratio.
//
// The world still says whether a frame could be decoded on a quiet channel: it
// needs a usable link, and must pass that link's draws. That is all the noise
// there is.
type SINR struct {
	// Range is the distance at which the median power is the receiver's
	// sensitivity, or 0 if none is known. SenseRange is that at which it just
	// keeps the medium busy.
	Range, SenseRange float64
	Exponent          float64
	// CaptureDB is not negative, so a station receives one frame at a time.
	CaptureDB float64
	// ShadowingDB is the deviation of the world's log-normal shadowing, which needs a Range.
	ShadowingDB float64
	// Rayleigh multiplies each frame's power at each station by an exponential of mean 1.
	Rayleigh bool
	// BitErrors is the receiver of ns-3. CaptureDB is then needed only to lock on
	// to a frame, though over the receiver's own noise as well as the other frames.
	// The station follows that frame to its end, and loses it by a bit in error.
	BitErrors bool
}

// rounding is far above the error in a sum of powers. It decides ties as exact
// numbers would: a power at a threshold is sensed, and is not captured.
const rounding = 1e-9

// A channel holds the powers on the air, in units of the sensing threshold.
type channel struct {
	SINR
	pathLoss
	capture, sensitivity float64
	// noise is the receiver's own, which only BitErrors counts.
	noise float64
	// spread is the deviation of the natural logarithm of a shadowed power.
	spread float64
	random sim.Stream

	// senders lists those on the air. power holds, for each sender, what every
	// station gets from it, and total each station's sum.
	senders []int
	power   [][]float64
	total   []float64
	spare   [][]float64
	// changed is when the totals last did. It is kept only for bit errors.
	changed Tick
	// sensed marks the stations whose total is enough to keep the medium busy.
	sensed []bool
	// sides is scratch space: +1 where a frame must reach the sensitivity, −1 where it must not.
	sides []int8
}

func newChannel(s SINR, nodes int) *channel {
	c := &channel{
		SINR: s, pathLoss: newPathLoss(s.SenseRange, s.Exponent, nodes),
		capture: math.Pow(10, s.CaptureDB/10) * (1 + rounding), spread: s.ShadowingDB * math.Ln10 / 10,
		power: make([][]float64, nodes), total: make([]float64, nodes), sensed: make([]bool, nodes),
	}
	if s.Range > 0 {
		c.sensitivity = c.median(s.Range)
	}
	if s.BitErrors {
		c.noise = noiseShare * c.sensitivity
	}
	return c
}

func (c *channel) start(w *world.World) {
	for len(c.senders) > 0 {
		c.remove(c.senders[0])
	}
	clear(c.sensed)
	c.changed, c.random = 0, w.Stream("received powers", 0)
}

// add puts a sender's frame on the air, with the powers at the stations'
// present distances. It takes the paths that the world allows, and returns
// those that no Rayleigh fade has taken under the sensitivity.
func (c *channel) add(w *world.World, sender int, paths []world.Neighbour) []world.Neighbour {
	var power []float64
	if last := len(c.spare) - 1; last >= 0 {
		power, c.spare = c.spare[last], c.spare[:last]
	} else {
		power = make([]float64, len(c.total))
	}
	c.medians(power, w, sender)
	if c.spread > 0 {
		c.shadow(power, w.Neighbours(sender), paths)
	}
	if c.Rayleigh {
		for v := range power {
			power[v] *= c.random.Exp()
		}
		paths = slices.DeleteFunc(paths, func(n world.Neighbour) bool { return power[n.Node] < c.sensitivity })
	}
	power[sender] = 0
	for v, p := range power {
		c.total[v] += p
	}
	c.senders, c.power[sender] = append(c.senders, sender), power
	return paths
}

// shadow turns median powers into shadowed ones. Along a link the world has
// drawn already whether the power reaches the sensitivity, so that one is drawn
// given the answer. Together the two draws give the log-normal law.
func (c *channel) shadow(power []float64, linked, paths []world.Neighbour) {
	c.sides = append(c.sides[:0], make([]int8, len(power))...)
	for _, n := range linked {
		c.sides[n.Node] = -1
	}
	for _, n := range paths {
		c.sides[n.Node] = 1
	}
	for v, median := range power {
		z := c.random.Normal()
		if side := float64(c.sides[v]); side != 0 {
			needed := math.Log(c.sensitivity/median) / c.spread
			z = side * c.normalAbove(side*needed, side*z)
		}
		power[v] = median * math.Exp(c.spread*z)
	}
}

// normalAbove returns a standard normal given that it is at least low. It keeps
// z, a standard normal, if that will do, and otherwise inverts the tail.
func (c *channel) normalAbove(low, z float64) float64 {
	if z >= low {
		return z
	}
	tail := (1 - c.random.Float64()) * math.Erfc(low/math.Sqrt2) / 2
	if tail == 0 {
		return low
	}
	return max(low, -mathext.NormalQuantile(tail))
}

// remove takes a sender's frame off the air. The totals are summed afresh,
// since subtracting a strong frame would leave an error as large as a weak one.
func (c *channel) remove(sender int) {
	c.spare, c.power[sender] = append(c.spare, c.power[sender]), nil
	c.senders = slices.DeleteFunc(c.senders, func(v int) bool { return v == sender })
	clear(c.total)
	for _, other := range c.senders {
		for v, p := range c.power[other] {
			c.total[v] += p
		}
	}
}

// captures reports whether a sender's frame stands out enough at a station.
func (c *channel) captures(sender, station int) bool {
	p := c.power[sender][station]
	return p > c.capture*(c.total[station]-p+c.noise)
}

// interfere adds a sender's power at every station. That spoils the frames
// which it leaves too weak, and may make the medium busy.
func (m *Medium) interfere(sender int, now Tick) {
	c, s := m.channel, &m.stations[sender]
	if c.BitErrors {
		m.corrupt(now)
	}
	s.paths = c.add(m.w, sender, s.paths)
	m.Visits += int64(len(c.total) / c.stationsPerVisit())
	for v, total := range c.total {
		hearer := &m.stations[v]
		if hearer.from != nobody && (!c.BitErrors || hearer.since == now) && !c.captures(hearer.from, v) {
			hearer.spoil(now)
		}
		if !c.sensed[v] && total >= 1-rounding {
			c.sensed[v] = true
			m.occupy(hearer, now)
		}
	}
}

// subside takes a sender's power away, which may leave the medium idle.
func (m *Medium) subside(sender int, now Tick) {
	c := m.channel
	c.remove(sender)
	m.Visits += int64(len(c.senders) * len(c.total) / 64)
	for v, total := range c.total {
		if c.sensed[v] && total < 1-rounding {
			c.sensed[v] = false
			m.vacate(v, now)
		}
	}
}

// stationsPerVisit is about how many stations' powers cost one unit of work.
func (c *channel) stationsPerVisit() int {
	if c.spread > 0 {
		return 1
	}
	return 2
}
