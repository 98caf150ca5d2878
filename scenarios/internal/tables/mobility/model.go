// Package mobility places a scenario's random nodes, reads its [mobility]
// table, moves the nodes, and measures how they move.
package mobility

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/motion"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Model comes after the topology, and before whatever depends on positions.
var Model = study.Model{Tables: []string{"mobility"}, Read: read, Assumptions: assumptions, Measures: measures, Defaults: defaults}

func assumptions(p *study.Point) []string {
	moving, traced := Of(p).Moving() > 0, Of(p).Kind == motion.Trace
	return []string{
		study.When(moving && !traced, "Nodes move independently of each other."),
		study.When(moving && traced, "Nodes move as the trace says."),
	}
}

// Settings says where a point's nodes start and how they move. Its speeds are
// metres in the scenario's time unit.
type Settings struct {
	motion.Plan
	// End is the time of a trace's last movement.
	End float64
	// Process places and moves the nodes. Its New is nil if none is loose.
	Process study.Process
}

// Of returns a point's settings. Every point has them.
func Of(p *study.Point) *Settings { return study.Get[Settings](p) }

// Loose reports whether a node is placed at random or moves.
func (s *Settings) Loose(node int) bool { return s.Nodes != nil && s.Nodes[node].Loose() }

// Count returns how many nodes have a role that passes the test.
func (s *Settings) Count(test func(*motion.Role) bool) (n int) {
	for i := range s.Nodes {
		if test(&s.Nodes[i]) {
			n++
		}
	}
	return n
}

// Moving returns how many nodes move.
func (s *Settings) Moving() int { return s.Count(func(r *motion.Role) bool { return r.Moves }) }

func read(p *study.Point) {
	t := p.Root.Get("mobility").Keys("model", "speed", "pause", "wall", "fixed", "file", "dimensions", "start")
	s := &Settings{Plan: motion.Plan{Width: p.Network.Width, Height: p.Network.Height}}
	study.Put(p, s)
	if !t.Present() && !p.Root.Get("network").Has("random_nodes") {
		return
	}
	s.castNodes(p)
	if t.Present() {
		s.readMovement(p, t)
	}
	if s.Moving() == 0 {
		s.Kind = ""
	}
	if t.Err() == nil && s.Count((*motion.Role).Loose) > 0 {
		s.addProcess(p)
	}
}

// castNodes gives the nodes that lack a role that of staying where they are.
func (s *Settings) castNodes(p *study.Point) {
	for _, n := range p.Network.Nodes[len(s.Nodes):] {
		s.Nodes = append(s.Nodes, motion.Role{X: n.X, Y: n.Y, Random: n.Random})
	}
}

func (s *Settings) readMovement(p *study.Point, t config.Value) {
	s.Kind = motion.Kind(t.Need("model").Choice(string(motion.Waypoint), string(motion.Direction), string(motion.Trace)))
	if p.Network.Geographic {
		t.Fail("[mobility] works in metres, and the nodes are at latitudes and longitudes", "give positions as x and y")
	}
	if s.Kind == motion.Trace {
		t.Refuse("with a trace, which gives every movement", "speed", "pause", "wall", "start")
		s.readTrace(p, t)
	} else {
		s.readRules(t)
	}
	for _, node := range topology.Of(p).Nodes(t.Get("fixed")) {
		if t.Err() == nil {
			s.Nodes[node].Moves = false
		}
	}
	for node, role := range s.Nodes {
		if !role.Random && (!role.Moves || !role.Stationary) {
			NeedPosition(p, node, t)
		}
	}
	if !p.Root.Has("radio") && len(p.Network.Links) > 0 {
		p.Note("There is no [radio], so the listed links stay as they are wherever the nodes move.")
	}
}

// NeedPosition records a mistake unless the node has a position, which table needs.
func NeedPosition(p *study.Point, node int, table config.Value) {
	if p.Network.Nodes[node].Placed || table.Err() != nil {
		return
	}
	source := topology.Of(p)
	at := source.Record(world.Node(node))
	if !at.Present() {
		at = table
	}
	at.Fail(source.Name(world.Node(node))+" has no position, which ["+table.Path()+"] needs", "give it x and y under network.nodes")
}

func (s *Settings) readRules(t config.Value) {
	t.Refuse("without model = \"trace\"", "file", "dimensions")
	if s.Width == 0 {
		t.Get("model").Invalid("needs an area to move in", "add area = [width, height] to [network]")
	}
	s.readSpeed(t.Need("speed").In("m/s"))
	s.Pause = t.Get("pause").Duration()
	if s.Kind == motion.Waypoint {
		t.Refuse("with random waypoint, whose legs never meet a wall", "wall")
	} else {
		s.Wall = motion.Wall(t.Get("wall").Choice(string(motion.Reflect), string(motion.Cosine), string(motion.Uniform), string(motion.Wrap)))
	}
	if s.Wall == motion.Wrap && s.Pause > 0 {
		t.Refuse("with wall = \"wrap\", which leaves no wall to pause at", "pause")
	}
	if s.Wall == motion.Uniform && max(s.Width, s.Height) > motion.Thinnest*min(s.Width, s.Height) {
		t.Get("wall").Invalid(fmt.Sprintf("takes too long to reach its long run in an area over %d times as long as it is wide", motion.Thinnest), `use "cosine" or "reflect"`)
	}
	start := t.Get("start").Choice("stationary", "placed")
	for i := range s.Nodes {
		role := &s.Nodes[i]
		role.Moves, role.Stationary = true, start == "stationary" && (role.Random || t.Has("start"))
	}
}

func (s *Settings) readSpeed(v config.Value) {
	ends := []config.Value{v, v}
	if v.IsList() {
		ends = v.Tuple("[min, max]")
	}
	low, high := ends[0].NonNegative(), ends[1].NonNegative()
	switch {
	case low > high:
		v.Invalid("has its minimum above its maximum", "write [min, max]")
	case high < motion.Slowest:
		v.Invalid("never takes a node anywhere", "use a speed above 0, or remove [mobility]")
	case low < motion.Slowest:
		v.Invalid("has a minimum of 0: ever slower legs take up ever more of the time, so the mean speed decays for ever and there is no long run",
			"use a minimum above 0, such as 1")
	case high > motion.Fastest:
		v.Invalid("is faster than light", "give metres per second")
	}
	s.MinSpeed, s.MaxSpeed = low*v.Seconds(), high*v.Seconds()
}

func (s *Settings) addProcess(p *study.Point) {
	moving := s.Moving()
	// A placed start gives way to the stationary one in a long-run experiment,
	// unless the scenario has chosen its own warm-up.
	keepStart := !math.IsNaN(p.Run.Warmup) && slices.ContainsFunc(s.Nodes, func(r motion.Role) bool { return r.Moves && !r.Stationary })
	q := study.Process{
		Name: "[mobility]", Does: study.Places, Account: study.Inert, Exposed: study.HoldsNothing,
		Traits: study.Traits{Clock: moving > 0, Frozen: slices.ContainsFunc(s.Nodes, func(r motion.Role) bool { return r.Random && !r.Moves })},
		New: func(w *world.World) world.Process {
			fleet := motion.NewFleet(w, &s.Plan)
			fleet.KeepStart = keepStart
			return fleet
		},
	}
	switch s.Kind {
	case "":
		q.Name = "network.random_nodes"
	case motion.Trace:
		q.Deterministic, q.NoLongRun = !q.Frozen, "the movement is a finite trace"
		q.EventRate = float64(moving) / s.End
	default:
		// A mirror or a wrap keeps each node's slope for the whole replication.
		q.Frozen = q.Frozen || s.Wall == motion.Reflect || s.Wall == motion.Wrap
		q.EventRate = float64(moving) * s.TypicalSpeed() / s.TypicalLeg()
		q.Relaxation = max(s.Width, s.Height)/s.MinSpeed + s.Pause
		if keepStart {
			q.Warmup = 10 * q.Relaxation
		}
	}
	s.Process = q
	p.Processes = append(p.Processes, q)
}

// Alone returns a copy of the point in which nothing happens but the placing and
// moving of nodes, and the given processes. A trace has no long run, so there its
// long-run window is the whole trace, or as much as run.horizon says.
func Alone(p *study.Point, others ...study.Process) *study.Point {
	s, q := Of(p), p.Variant()
	q.Processes, q.Predicate = others, nil
	if s.Process.New != nil {
		q.Processes = append([]study.Process{s.Process}, others...)
	}
	if s.Kind == motion.Trace {
		q.Run.Horizon, q.Run.Warmup = Horizon(p), 0
	}
	return q
}

// Horizon returns run.horizon, else the end of the trace, else 0.
func Horizon(p *study.Point) float64 { return cmp.Or(p.Run.Horizon, Of(p).End) }

// Window returns the window over which a point from [Alone] takes its averages,
// and the setup of an experiment that watches it.
func Window(alone *study.Point, rows []*study.Row) (study.Window, study.Setup) {
	window := study.LongRun(alone, rows)
	setup := window.Setup()
	if Of(alone).Kind == motion.Trace {
		setup.Method, setup.Once = "time average", alone.Traits().Deterministic
		for _, r := range rows {
			r.Note("the average over the trace from 0 to %.6g %s", alone.Run.Horizon, alone.Root.TimeUnit())
		}
	}
	return window, setup
}
