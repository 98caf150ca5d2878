package failure

import (
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// A causeTracker implements [renewal.CauseTracker]. It hears of each part's own failures
// from the world's notes, so that it follows any way of drawing them, and a
// radio's outages too. It tries a repair by making it and taking it back.
type causeTracker struct {
	*process
	w      *world.World
	causes renewal.Causes

	// own counts each part's own reasons to be down, and failed lists those with any.
	own    []int8
	failed []world.Part
	// latest lists the parts that failed at the time now.
	latest []int
	now    float64

	clockOf map[world.Part]int
	risks   map[int]*risk // by cause
	coins   map[int]int   // by cause
	trying  bool
	roles   []standbyMember
}

// TrackCauses starts a tracker, before the world's first replication. It calls
// changed whenever the critical causes may have changed.
func (p *process) TrackCauses(changed func()) renewal.CauseTracker {
	w := p.timer.w
	q := &causeTracker{process: p, w: w, causes: renewal.CausesOf(w.Network()), clockOf: map[world.Part]int{}, risks: map[int]*risk{}, coins: map[int]int{}}
	q.own = make([]int8, q.causes.Group(0))
	for i := 0; p.clocks != nil && i < p.clocks.listed; i++ {
		q.clockOf[p.clocks.parts[i].part] = i
	}
	for i, timed := 0, 0; i < len(w.Network().Groups); i++ {
		if renewal.Timed(w.Network().Groups[i].Law) {
			q.risks[q.causes.Group(i)], timed = &p.groups.risks[timed], timed+1
		}
	}
	for i := 0; p.snapshots != nil && i < len(p.snapshots.coins); i++ {
		if c := p.snapshots.coins[i]; i < p.snapshots.firstGroup {
			q.coins[q.causes.Part(c.part)] = i
		} else {
			q.coins[q.causes.Group(int(^c.part))] = i
		}
	}
	tell := func() {
		if !q.trying {
			changed()
		}
	}
	w.OnReset(func() {
		clear(q.own)
		q.failed, q.latest = q.failed[:0], q.latest[:0]
	})
	w.Trace(func(event string, part world.Part, _ string) {
		q.hear(event, part)
		tell()
	})
	w.WatchParts(func(world.Part, bool) { tell() })
	w.WatchLinks(func(int, bool) { tell() })
	return q
}

func (q *causeTracker) hear(event string, part world.Part) {
	cause := q.causes.Part(part)
	switch event {
	case "fail", "outage":
		if q.now != q.w.Now() {
			q.now, q.latest = q.w.Now(), q.latest[:0]
		}
		q.latest = append(q.latest, cause)
		if cause < 0 {
			return
		}
		q.own[cause]++
		if q.own[cause] == 1 {
			q.failed = append(q.failed, part)
		}
	case "repair", "outage ends":
		if cause < 0 {
			return
		}
		q.own[cause]--
		if q.own[cause] == 0 {
			// The longest down are first, and most repairs are of the latest.
			i := len(q.failed) - 1
			for q.failed[i] != part {
				i--
			}
			q.failed = slices.Delete(q.failed, i, i+1)
		}
	}
}

// Latest implements [renewal.CauseTracker].
func (q *causeTracker) Latest(causes []int) []int {
	now := q.w.Now()
	for _, cause := range q.latest {
		if q.now == now && (cause < 0 || q.own[cause] > 0) {
			causes = append(causes, cause)
		}
	}
	for i := range q.w.Network().Groups {
		if r := q.risks[q.causes.Group(i)]; r != nil && r.holding && r.since == now {
			causes = append(causes, q.causes.Group(i))
		}
	}
	for slot := 0; q.maintenance != nil && slot < len(q.maintenance.held); slot++ {
		m := q.maintenance
		if schedule := q.causes.Schedule(m.agenda.Slots[slot].Schedule); m.held[slot] && m.began[slot] == now && !slices.Contains(causes, schedule) {
			causes = append(causes, schedule)
		}
	}
	return causes
}

// Out implements [renewal.CauseTracker].
func (q *causeTracker) Out(cause int) bool {
	if r := q.risks[cause]; r != nil {
		return r.holding
	}
	if cause >= len(q.own) {
		coin, drawn := q.coins[cause]
		return drawn && q.snapshots.coins[coin].down
	}
	for slot := 0; q.own[cause] == 0 && q.maintenance != nil && slot < len(q.maintenance.held); slot++ {
		if q.maintenance.held[slot] && q.causes.Part(q.maintenance.agenda.Slots[slot].Part) == cause {
			return true
		}
	}
	return q.own[cause] > 0
}

// Unhandled implements [renewal.CauseTracker].
func (q *causeTracker) Unhandled(cause int) bool {
	if q.blackout.unhandled == 0 {
		return false
	}
	if r := q.risks[cause]; r != nil {
		return r.unhandled
	}
	if coin, drawn := q.coins[cause]; drawn {
		return slices.ContainsFunc(q.snapshots.risky, func(k riskyCoin) bool { return k.coin == coin && k.unhandled })
	}
	part := world.Node(cause)
	if nodes := len(q.w.Network().Nodes); cause >= nodes {
		part = world.Link(cause - nodes)
	}
	i, timed := q.clockOf[part]
	return timed && q.clocks.parts[i].unhandled
}

// Critical implements [renewal.CauseTracker].
func (q *causeTracker) Critical(causes []int) (_ []int, work int64) {
	q.trying = true
	defer func() { q.trying = false }()
	try := func(cause int, hold func(held bool)) {
		work += 2
		if q.upWithout(cause, hold) {
			causes = append(causes, cause)
		}
	}
	for _, part := range q.failed {
		// A link that has failed and is in a radio's outage stays out when it is
		// repaired, so that can help only by ending its unhandled failure.
		if cause := q.causes.Part(part); q.own[cause] == 1 || q.Unhandled(cause) {
			try(cause, q.partSwitch(part))
		}
	}
	net := q.w.Network()
	for i := range net.Groups {
		if q.Out(q.causes.Group(i)) {
			try(q.causes.Group(i), func(held bool) { setMembers(q.w, &net.Groups[i], held) })
		}
	}
	for schedule := 0; schedule < len(net.Maintenance) && q.maintenance.holding(); schedule++ {
		var members network.Group
		for slot, s := range q.maintenance.agenda.Slots {
			if s.Schedule == schedule && q.maintenance.held[slot] && s.Part.IsLink() {
				members.Links = append(members.Links, s.Part.Index())
			} else if s.Schedule == schedule && q.maintenance.held[slot] {
				members.Nodes = append(members.Nodes, s.Part.Index())
			}
		}
		if len(members.Links)+len(members.Nodes) > 0 {
			try(q.causes.Schedule(schedule), func(held bool) { setMembers(q.w, &members, held) })
		}
	}
	return causes, work
}

// partSwitch returns the function that takes a part's own hold away, or puts it back.
func (q *causeTracker) partSwitch(part world.Part) func(held bool) {
	var was condition
	return func(held bool) {
		setHeld(q.w, part, held)
		if m := q.standby.member(part); m != nil && m.clocks != nil {
			k := &m.clocks.parts[m.clock]
			if held {
				k.state = was
			} else {
				was, k.state = k.state, working
			}
		}
	}
}

// upWithout reports whether the network would be up with a cause's holds taken
// away, its share in a blackout ended, and the spares rearranged.
func (q *causeTracker) upWithout(cause int, hold func(held bool)) bool {
	blackout := q.blackout.unhandled > 0
	if blackout && (q.blackout.unhandled > 1 || !q.Unhandled(cause)) {
		return false
	}
	q.suspendStandby()
	defer q.resumeStandby()
	hold(false)
	defer hold(true)
	if blackout {
		nodes := network.Group{Nodes: q.blackout.nodes}
		setMembers(q.w, &nodes, false)
		defer setMembers(q.w, &nodes, true)
	}
	for i := 0; q.standby != nil && i < len(q.standby.sets); i++ {
		q.standby.sets[i].arrange()
	}
	return q.w.Up()
}

// suspendStandby keeps the sets from heeding changes, and notes who is in use.
func (q *causeTracker) suspendStandby() {
	q.roles = q.roles[:0]
	for i := 0; q.standby != nil && i < len(q.standby.sets); i++ {
		q.standby.sets[i].pending = true
		q.roles = append(q.roles, q.standby.sets[i].members...)
	}
}

func (q *causeTracker) resumeStandby() {
	for _, role := range q.roles {
		m := q.standby.member(role.part)
		m.inUse = role.inUse
		m.setIdle(role.idle)
	}
	for i := 0; q.standby != nil && i < len(q.standby.sets); i++ {
		q.standby.sets[i].pending = false
	}
}
