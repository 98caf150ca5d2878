// Package mobility places a scenario's random nodes, reads its [mobility]
// table, moves the nodes or replays their contacts, and measures how they move.
package mobility

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/movement"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Model comes after the topology, and before whatever depends on positions.
var Model = study.Model{Tables: tables, InSeconds: true, Read: read, Review: review, Assumptions: assumptions, Words: words, Measures: measures, Defaults: defaults}

func assumptions(p *study.Point) []string {
	moving, traced := Of(p).Moving() > 0, Of(p).Kind == mobility.Trace
	return []string{
		study.When(moving && !traced, "Nodes move independently of each other."),
		study.When(moving && traced, "Nodes move as the trace says."),
		study.When(Of(p).Transient, "A node that has not entered, or has left, counts as down. Its failure law runs from time 0 all the same."),
		study.When(Of(p).Contacts != nil, "Links come and go as the trace says, and work both ways."),
	}
}

// Settings says where a point's nodes start and how they move. Its speeds are
// metres in the scenario's time unit.
type Settings struct {
	mobility.Model
	// Stated says that a [mobility] table gives positions, and StatesStart that it
	// chooses how nodes start or meet a wall.
	Stated, StatesStart bool
	// End is the time of a trace's last change.
	End float64
	// Transient says that some of a trace's nodes enter late or leave.
	Transient bool
	// Contacts is the process that replays a trace of contacts, or nil. The
	// model then has no kind, since no position changes.
	Contacts *study.Process
	// Process places and moves the nodes. Its New is nil if none is loose.
	Process study.Process

	// trace is what a movement file holds, and traced the node of each of its ids.
	trace  *movement.Trace
	traced map[string]int
}

// Of returns a point's settings. Every point has them.
func Of(p *study.Point) *Settings { return study.Get[Settings](p) }

// Traced reports whether positions or contacts follow a trace, which ends.
func (s *Settings) Traced() bool { return s.Kind == mobility.Trace || s.Contacts != nil && s.End > 0 }

// Deserted reports whether no node is there at time t.
func (s *Settings) Deserted(t float64) bool {
	return s.Transient && !slices.ContainsFunc(s.Nodes, func(r mobility.Role) bool { return r.Present(t) })
}

// Loose reports whether a node is placed at random or moves.
func (s *Settings) Loose(node int) bool { return s.Nodes != nil && s.Nodes[node].Loose() }

// Count returns how many nodes have a role that passes the test.
func (s *Settings) Count(test func(*mobility.Role) bool) (n int) {
	for i := range s.Nodes {
		if test(&s.Nodes[i]) {
			n++
		}
	}
	return n
}

// Moving returns how many nodes move.
func (s *Settings) Moving() int { return s.Count(func(r *mobility.Role) bool { return r.Moves }) }

func read(p *study.Point) {
	t := p.Root.Get("mobility").Keys()
	s := &Settings{Model: mobility.Model{Width: p.Network.Width, Height: p.Network.Height}, Stated: t.Present(), StatesStart: t.Has("wall", "start")}
	study.Put(p, s)
	if !t.Present() && !topology.Of(p).Scattered() {
		return
	}
	s.castNodes(p)
	if t.Present() {
		s.readTable(p, t)
	}
	parameter.Report(s.Check(), t.Get)
	if s.Moving() == 0 {
		s.Kind = ""
	}
	if t.Err() == nil && s.Count((*mobility.Role).Loose) > 0 {
		s.addProcess(p)
	}
}

// castNodes gives the nodes that lack a role that of staying where they are.
func (s *Settings) castNodes(p *study.Point) {
	for _, n := range p.Network.Nodes[len(s.Nodes):] {
		s.Nodes = append(s.Nodes, mobility.Role{X: n.X, Y: n.Y, Random: n.Random})
	}
}

func (s *Settings) readTable(p *study.Point, t config.Value) {
	model := t.Need("model").Choice()
	if model == contacts {
		t.Refuse("with a trace of contacts, which has no positions", "speed", "pause", "wall", "start", "fixed", "dimensions", "activity")
		s.readContacts(p, t)
		return
	}
	t.Refuse(`without model = "contacts"`, "origin")
	s.Kind = mobility.Kind(model)
	s.readMovement(p, t)
}

func (s *Settings) readMovement(p *study.Point, t config.Value) {
	if p.Network.Geographic {
		t.Fail("[mobility] works in metres, and the nodes are at latitudes and longitudes", "give positions as x and y")
	}
	if s.Kind == mobility.Trace {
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
	if s.Kind == mobility.Trace && t.Err() == nil {
		s.readActivity(p, t)
		for node := range s.Nodes {
			s.Nodes[node].Moves = s.Nodes[node].Moves && s.End > 0
		}
		p.Note("The trace ends at %.6g %s, and its nodes then stay where they are.", s.End, t.TimeUnit())
	}
	for node, role := range s.Nodes {
		if !role.Random && (!role.Moves || !role.Stationary) {
			NeedPosition(p, node, t)
		}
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
	t.Refuse("without model = \"trace\"", "file", "dimensions", "activity")
	if s.Width == 0 {
		t.Get("model").Invalid("needs an area to move in", "add area = [width, height] to [network]")
	}
	s.readSpeeds(t.Need("speed").In("m/s"))
	s.Pause = t.Get("pause").Duration()
	if s.Kind == mobility.Waypoint {
		t.Refuse("with random waypoint, whose legs never meet a wall", "wall")
	} else {
		s.Wall = mobility.Wall(t.Get("wall").Choice())
	}
	if s.Wall == mobility.Wrap && s.Pause > 0 {
		t.Refuse("with wall = \"wrap\", which leaves no wall to pause at", "pause")
	}
	start := t.Get("start").Choice()
	for i := range s.Nodes {
		role := &s.Nodes[i]
		role.Moves, role.Stationary = true, start == "stationary" && (role.Random || t.Has("start"))
	}
}

func (s *Settings) readSpeeds(v config.Value) {
	ends := []config.Value{v, v}
	if v.IsList() {
		ends = v.Tuple("[min, max]")
	}
	s.MinSpeed, s.MaxSpeed = readSpeed(ends[0]), readSpeed(ends[1])
}

// readSpeed returns metres in the scenario's time unit.
func readSpeed(v config.Value) float64 {
	speed := v.NonNegative()
	if speed > movement.Fastest {
		v.Invalid("is faster than light", "give metres per second")
	}
	if speed < movement.Slowest {
		return 0
	}
	return speed * v.Seconds()
}

func (s *Settings) addProcess(p *study.Point) {
	moving := s.Moving()
	// A placed start gives way to the stationary one in a long-run experiment,
	// unless the scenario has chosen its own warm-up.
	s.KeepStart = !math.IsNaN(p.Run.Warmup) && slices.ContainsFunc(s.Nodes, func(r mobility.Role) bool { return r.Moves && !r.Stationary })
	q := study.Process{
		Name: "[mobility]", Does: study.Places, Account: study.Inert, Exposed: study.HoldsNothing,
		Traits: study.Traits{Clock: moving > 0, Frozen: slices.ContainsFunc(s.Nodes, func(r mobility.Role) bool { return r.Random && !r.Moves })},
		New:    func(w *world.World) world.Process { return mobility.New(w, &s.Model) },
	}
	switch s.Kind {
	case "":
		q.Name = "network.random_nodes"
	case mobility.Trace:
		q.Deterministic, q.NoLongRun = !q.Frozen, "the movement is a finite trace"
		q.EventRate = float64(moving) / s.End
		if s.Transient {
			q.Account, q.Why, q.Exposed, q.Rewires = study.Opaque, "nodes enter and leave", nil, true
		}
	default:
		// A mirror or a wrap keeps each node's slope for the whole replication.
		q.Frozen = q.Frozen || s.Wall == mobility.Reflect || s.Wall == mobility.Wrap
		q.EventRate = float64(moving) * s.TypicalSpeed() / s.TypicalLeg()
		q.Relaxation = max(s.Width, s.Height)/s.MinSpeed + s.Pause
		if s.KeepStart {
			q.Warmup = 10 * q.Relaxation
		}
	}
	s.Process = q
	p.Processes = append(p.Processes, q)
}

// Alone returns a copy of the point in which nothing happens but the placing and
// moving of nodes or their contacts, and the given processes.
// A trace has no long run, so there its long-run window is the whole trace, or
// as much as run.horizon says.
func Alone(p *study.Point, others ...study.Process) *study.Point {
	s, q := Of(p), p.Variant()
	q.Processes, q.Predicate = others, nil
	if s.Process.New != nil {
		q.Processes = append([]study.Process{s.Process}, others...)
	}
	if s.Contacts != nil {
		q.Processes = append([]study.Process{*s.Contacts}, q.Processes...)
	}
	if s.Traced() {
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
	setup.Basis = study.OnPositions
	if Of(alone).Traced() {
		setup.Method, setup.Once = "time average", alone.Traits().Deterministic
		for _, r := range rows {
			r.Note("the average over the trace from 0 to %.6g %s", alone.Run.Horizon, alone.Root.TimeUnit())
		}
	}
	return window, setup
}
