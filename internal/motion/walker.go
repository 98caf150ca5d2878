package motion

import (
	"math"

	"dessim.example/dessim.git/sim"
)

// A Kind is a rule for choosing the next leg, named as in a scenario.
type Kind string

// The kinds of movement.
const (
	Waypoint  Kind = "random-waypoint"
	Direction Kind = "random-direction"
	Trace     Kind = "trace"
)

// A Wall is what a node does at the edge under [Direction].
type Wall string

// The wall rules. All but Uniform keep the nodes spread evenly.
const (
	Reflect Wall = "reflect" // as a mirror does
	Cosine  Wall = "cosine"  // a new heading, weighted by its cosine to the normal
	Uniform Wall = "uniform" // a new heading, uniform over the inward half
	Wrap    Wall = "wrap"    // on from the opposite edge
)

// A Plan says where every node starts and how it moves. Walkers share it.
type Plan struct {
	// Kind is empty if nothing moves.
	Kind Kind
	// Width and Height give the area, from the origin.
	Width, Height float64
	// Each leg has a speed uniform between MinSpeed, which is positive, and
	// MaxSpeed. Each ends with a Pause.
	MinSpeed, MaxSpeed, Pause float64
	Wall                      Wall
	Nodes                     []Role
}

// A Role is one node's part in a plan.
type Role struct {
	// A node starts at (X, Y), or at a uniform position if it is Random. One
	// that Moves and is Stationary starts in its long-run state instead.
	X, Y                      float64
	Random, Moves, Stationary bool
	// Track holds the legs of a node that moves by a [Trace]. They follow one
	// another from time 0, each takes some time, and the last never ends.
	Track []Leg
}

// Loose reports whether the node's position can differ from (X, Y).
func (r *Role) Loose() bool { return r.Random || r.Moves }

// A Walker is one node on its way. It allocates nothing and needs no calendar.
type Walker struct {
	Leg
	plan   *Plan
	random sim.Stream
	track  []Leg // still to come
	// A travelling node will arrive at (toX, toY). A paused one is there.
	toX, toY float64
	paused   bool
	// The heading is a unit vector. It outlasts a pause.
	headX, headY float64
}

// Start puts w on a node's first leg, at time 0, and has it draw from random
// ever after. Steady starts a moving node in its long-run state whatever its role.
func (p *Plan) Start(w *Walker, node int, random sim.Stream, steady bool) {
	role := &p.Nodes[node]
	*w = Walker{plan: p, random: random, toX: role.X, toY: role.Y}
	switch settled := role.Moves && (steady || role.Stationary); {
	case role.Moves && p.Kind == Trace:
		w.Leg, w.track = role.Track[0], role.Track[1:]
	case settled && p.Kind == Waypoint:
		w.settleWaypoint()
	case settled:
		w.settleDirection()
	default:
		w.startPlaced(role)
	}
	for w.Until == 0 {
		w.Turn()
	}
}

func (w *Walker) startPlaced(role *Role) {
	if role.Random {
		w.toX, w.toY = w.anywhere()
	}
	switch {
	case !role.Moves:
		w.Leg = still(w.toX, w.toY)
	case w.plan.Kind == Waypoint:
		w.pause(w.plan.Pause)
	default:
		w.headAnywhere()
		w.travel(w.toWall(), w.speed())
	}
}

// Turn moves on to the leg that starts when the present one ends, which it must.
func (w *Walker) Turn() {
	switch p := w.plan; {
	case p.Kind == Trace:
		w.Leg, w.track = w.track[0], w.track[1:]
	case !w.paused && p.Pause > 0:
		w.pause(p.Pause)
	case p.Kind == Waypoint:
		w.travel(w.toWaypoint(), w.speed())
	default:
		w.bounce()
		w.travel(w.toWall(), w.speed())
	}
}

// A course is a straight line along the walker's heading, up to (toX, toY).
type course struct{ x, y, length float64 }

func (w *Walker) travel(c course, speed float64) {
	w.Leg = Leg{c.x, c.y, speed * w.headX, speed * w.headY, w.Until, w.Until + c.length/speed}
	w.paused = false
}

func (w *Walker) pause(duration float64) {
	w.Leg, w.paused = Leg{X: w.toX, Y: w.toY, From: w.Until, Until: w.Until + duration}, true
}

// join puts the walker at a uniform instant of a course and the pause after
// it, as the long run finds it, provided that the course passes a draw in
// proportion to the time that both take. Courses must be offered independently
// and as often as they are travelled.
func (w *Walker) join(c course) (joined bool) {
	p := w.plan
	pace := p.meanPace()
	diagonal := math.Sqrt(p.Width*p.Width + p.Height*p.Height)
	switch instant := w.random.Float64() * (p.Pause + diagonal*pace); {
	case instant < p.Pause:
		w.pause(p.Pause - instant)
	case instant < p.Pause+c.length*pace:
		done := (instant - p.Pause) / pace
		w.travel(course{c.x + done*w.headX, c.y + done*w.headY, max(0, c.length-done)}, w.longRunSpeed())
	default:
		return false
	}
	return true
}

// meanPace returns the mean over legs of the time that a metre takes.
func (p *Plan) meanPace() float64 {
	if spread := p.MaxSpeed - p.MinSpeed; spread > 0 {
		return math.Log1p(spread/p.MinSpeed) / spread
	}
	return 1 / p.MinSpeed
}

// TypicalLeg returns the rough length of a leg, for planning work.
func (p *Plan) TypicalLeg() float64 {
	if p.Kind == Direction {
		return math.Pi / 2 * p.Width * p.Height / (p.Width + p.Height)
	}
	return (p.Width + p.Height) / 4
}

// TypicalSpeed returns the rough mean speed of a moving node, for planning work.
func (p *Plan) TypicalSpeed() float64 { return 1 / (p.meanPace() + p.Pause/p.TypicalLeg()) }

func (w *Walker) speed() float64 {
	return w.plan.MinSpeed + (w.plan.MaxSpeed-w.plan.MinSpeed)*w.random.Float64()
}

// longRunSpeed draws the speed of the leg that a random instant falls in. Slow
// legs last longer, which makes it uniform in its logarithm.
func (w *Walker) longRunSpeed() float64 {
	p := w.plan
	if p.MaxSpeed == p.MinSpeed {
		return p.MinSpeed
	}
	return p.MinSpeed * math.Pow(p.MaxSpeed/p.MinSpeed, w.random.Float64())
}

func (w *Walker) anywhere() (x, y float64) {
	return w.plan.Width * w.random.Float64(), w.plan.Height * w.random.Float64()
}

// toWaypoint draws a destination and returns the course to it.
func (w *Walker) toWaypoint() course {
	c := course{x: w.toX, y: w.toY}
	w.toX, w.toY = w.anywhere()
	dx, dy := w.toX-c.x, w.toY-c.y
	c.length = math.Sqrt(dx*dx + dy*dy)
	if c.length > 0 {
		w.headX, w.headY = dx/c.length, dy/c.length
	}
	return c
}

func (w *Walker) settleWaypoint() {
	for w.toX, w.toY = w.anywhere(); !w.join(w.toWaypoint()); {
		w.toX, w.toY = w.anywhere()
	}
}
