package failure

import (
	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// groups drives the shared risks that have a timed law. They need no crew.
type groups struct {
	w        *world.World
	timer    *timer
	blackout *blackout
	risks    []risk
}

// A risk has one event pending at most: the next of its failure, the end of
// its battery and its repair.
type risk struct {
	*network.Group
	stream    uint64
	random    sim.Stream
	down      bool
	holding   bool    // the members are down too
	unhandled bool    // and so is the whole network
	beyond    float64 // how long the outage will outlast a battery that is running
	since     float64 // when the members went down
	age       float64 // at its next or present failure
}

func newGroups(w *world.World, t *timer, b *blackout, ids func() *identities) *groups {
	g := &groups{w: w, timer: t, blackout: b}
	for i := range w.Network().Groups {
		if group := &w.Network().Groups[i]; renewal.Timed(group.Law) {
			g.risks = append(g.risks, risk{Group: group, stream: ids().groups[i]})
		}
	}
	if len(g.risks) == 0 {
		return nil
	}
	return g
}

func (g *groups) start() {
	for i := range g.risks {
		r := &g.risks[i]
		r.random, r.down, r.holding, r.unhandled = g.w.Stream("group", r.stream), false, false, false
		if g.w.Steady() && r.Law.Repair != nil && !r.Law.MinimalRepair && !duration.Locked(r.Law) {
			down, past, rest := duration.Phase(r.Law, &r.random)
			if down {
				g.goDown(i, r.Holdup-past, rest)
			} else {
				g.schedule(i, rest)
			}
			continue
		}
		rest := g.timer.restOfLife(r.Law, &r.random)
		r.age = r.Law.Age + rest
		if rest > 0 {
			g.schedule(i, rest)
		} else {
			g.Handle(i)
		}
	}
}

func (g *groups) schedule(i int, after float64) { g.timer.start(after, g, i) }

// Handle moves risk i on to its next state.
func (g *groups) Handle(i int) {
	r := &g.risks[i]
	switch {
	case !r.down:
		outage := never
		if r.Law.Repair != nil {
			outage = duration.Draw(r.Law.Repair, &r.random)
		}
		g.goDown(i, r.Holdup, outage)
	case r.beyond > 0:
		g.w.Note("battery empty", world.None, r.Name)
		g.holdMembers(i, r.beyond)
	default:
		g.w.Note("group up", world.None, r.Name)
		if !r.Law.MinimalRepair {
			r.age = 0
		}
		life := duration.Rest(r.Law.Life, r.age, &r.random)
		r.age += life
		g.schedule(i, life)
		if r.holding {
			setMembers(g.w, r.Group, false)
		}
		g.blackout.clear(&r.unhandled)
		r.down, r.holding = false, false
	}
}

// goDown begins an outage of risk i, with so much time left in its battery.
func (g *groups) goDown(i int, battery, outage float64) {
	r := &g.risks[i]
	r.down, r.beyond = true, 0
	g.w.Note("group down", world.None, r.Name)
	switch {
	case battery <= 0:
		g.holdMembers(i, outage)
	case outage > battery*(1+rounding):
		r.beyond = outage - battery
		g.schedule(i, battery)
	default:
		g.schedule(i, outage)
	}
}

func (g *groups) holdMembers(i int, outage float64) {
	r := &g.risks[i]
	r.holding, r.beyond, r.since = true, 0, g.w.Now()
	g.schedule(i, outage)
	setMembers(g.w, r.Group, true)
	r.unhandled = g.blackout.strikes(r.Law, &r.random, world.None)
}
