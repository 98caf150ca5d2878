package mobility

import (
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
