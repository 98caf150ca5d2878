package mobility

import (
	"math"

	"dessim.example/dessim.git/sim"
)

// A walker is one node on its way. It allocates nothing and needs no calendar.
type walker struct {
	Leg
	model  *Model
	random sim.Stream
	role   *Role
	track  []Leg // from the present leg on
	// A travelling node will arrive at (toX, toY). A paused one is there.
	toX, toY float64
	paused   bool
	// The heading is a unit vector. It outlasts a pause.
	headX, headY float64
}

// start puts w on a node's first leg, at time 0, and has it draw from random
// ever after. Steady starts a moving node in its long-run state whatever its role.
func (m *Model) start(w *walker, node int, random sim.Stream, steady bool) {
	role := &m.Nodes[node]
	*w = walker{model: m, role: role, random: random, toX: role.X, toY: role.Y}
	settled := role.Moves && (steady || role.Stationary)
	switch {
	case role.Moves && m.Kind == Trace:
		w.track = role.Track
		w.followTrack()
	case settled && m.Kind == Waypoint:
		w.settleWaypoint()
	case settled:
		w.settleDirection()
	default:
		w.startPlaced(role)
	}
	for w.Until == 0 {
		w.turn()
	}
}

func (w *walker) startPlaced(role *Role) {
	if role.Random {
		w.toX, w.toY = w.anywhere()
	}
	switch {
	case !role.Moves:
		w.Leg = still(w.toX, w.toY)
	case w.model.Kind == Waypoint:
		w.pause(w.model.Pause)
	default:
		w.headAnywhere()
		w.travel(w.toWall(), w.speed())
	}
}

// turn moves on to the leg that starts when the present one ends, which it must.
func (w *walker) turn() {
	switch m := w.model; {
	case m.Kind == Trace:
		w.followTrack()
	case !w.paused && m.Pause > 0:
		w.pause(m.Pause)
	case m.Kind == Waypoint:
		w.travel(w.toWaypoint(), w.speed())
	default:
		w.bounce()
		w.travel(w.toWall(), w.speed())
	}
}

// followTrack takes up the track where the present leg ends. Entering and
// leaving cut a leg in two, so that a node is there for all of one or for none.
func (w *walker) followTrack() {
	now := w.Until
	for w.track[0].Until <= now {
		w.track = w.track[1:]
	}
	w.Leg = w.track[0]
	w.X, w.Y = w.At(now)
	w.From = now
	for _, cut := range [2]float64{w.role.Enters, w.role.Leaves} {
		if cut > now {
			w.Until = min(w.Until, cut)
		}
	}
}

// A course is a straight line along the walker's heading, up to (toX, toY).
type course struct{ x, y, length float64 }

func (w *walker) travel(c course, speed float64) {
	w.Leg = Leg{c.x, c.y, speed * w.headX, speed * w.headY, w.Until, w.Until + c.length/speed}
	w.paused = false
}

func (w *walker) pause(duration float64) {
	w.Leg, w.paused = Leg{X: w.toX, Y: w.toY, From: w.Until, Until: w.Until + duration}, true
}

// join puts the walker at a uniform instant of a course and the pause after
// it, as the long run finds it, provided that the course passes a draw in
// proportion to the time that both take. Courses must be offered independently
// and as often as they are travelled. This is rejection sampling of the Palm
// inversion formula, known as perfect simulation (Le Boudec and Vojnović).
func (w *walker) join(c course) (joined bool) {
	m := w.model
	pace := m.meanPace()
	diagonal := math.Sqrt(m.Width*m.Width + m.Height*m.Height)
	instant := w.random.Float64() * (m.Pause + diagonal*pace)
	switch {
	case instant < m.Pause:
		w.pause(m.Pause - instant)
	case instant < m.Pause+c.length*pace:
		done := (instant - m.Pause) / pace
		w.travel(course{c.x + done*w.headX, c.y + done*w.headY, max(0, c.length-done)}, w.longRunSpeed())
	default:
		return false
	}
	return true
}

// meanPace returns the mean over legs of the time that a metre takes.
func (m *Model) meanPace() float64 {
	if spread := m.MaxSpeed - m.MinSpeed; spread > 0 {
		return math.Log1p(spread/m.MinSpeed) / spread
	}
	return 1 / m.MinSpeed
}

func (w *walker) speed() float64 {
	return w.model.MinSpeed + (w.model.MaxSpeed-w.model.MinSpeed)*w.random.Float64()
}

// longRunSpeed draws the speed of the leg that a random instant falls in. Slow
// legs last longer, which makes it uniform in its logarithm.
func (w *walker) longRunSpeed() float64 {
	m := w.model
	if m.MaxSpeed == m.MinSpeed {
		return m.MinSpeed
	}
	return m.MinSpeed * math.Pow(m.MaxSpeed/m.MinSpeed, w.random.Float64())
}

func (w *walker) anywhere() (x, y float64) {
	return w.model.Width * w.random.Float64(), w.model.Height * w.random.Float64()
}

// toWaypoint draws a destination and returns the course to it.
func (w *walker) toWaypoint() course {
	c := course{x: w.toX, y: w.toY}
	w.toX, w.toY = w.anywhere()
	dx, dy := w.toX-c.x, w.toY-c.y
	c.length = math.Sqrt(dx*dx + dy*dy)
	if c.length > 0 {
		w.headX, w.headY = dx/c.length, dy/c.length
	}
	return c
}

func (w *walker) settleWaypoint() {
	for joined := false; !joined; {
		w.toX, w.toY = w.anywhere()
		joined = w.join(w.toWaypoint())
	}
}
