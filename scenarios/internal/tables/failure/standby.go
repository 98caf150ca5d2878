package failure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// readStandby reads the sets, once every part and group has its law.
func (a *assigner) readStandby(list config.Value) (sets []network.Standby) {
	taken := map[world.Part]string{}
	for _, t := range list.List() {
		t.Keys()
		kind := oneOf(t, "links", "nodes")
		set := network.Standby{
			Name:    cmp.Or(t.Get("name").ID(), t.Path()),
			Active:  t.Get("active").Or(1).IntIn(1, math.MaxInt32),
			Dormant: t.Get("dormant").Between(0, 1),
		}
		set.Nodes, set.Links = a.members(t)
		if t.Err() != nil {
			return nil
		}
		if slices.ContainsFunc(sets, func(other network.Standby) bool { return other.Name == set.Name }) {
			t.Get("name").Invalid("is the name of an earlier set", "give each set its own")
		}
		members := renewal.InStandby(set)
		for _, part := range members {
			if other, twice := taken[part]; twice {
				t.Get(kind).Fail(fmt.Sprintf("%s is in two standby sets, %s and %s", a.source.Name(part), other, set.Name), "put it in one, or join the sets")
			}
			taken[part] = set.Name
			a.source.Heed(t.Get(kind), part)
		}
		switch {
		case len(members) == 1:
			t.Get(kind).Fail(t.Path()+" has only one member, and so no spare", "list two or more")
		case set.Active >= len(members):
			t.Get("active").Invalid(fmt.Sprintf("leaves no spare among the %d members", len(members)), fmt.Sprintf("use 1 to %d, or add members", len(members)-1))
		}
		a.checkClocks(t.Get(kind), members)
		sets = append(sets, set)
	}
	return sets
}

// checkClocks refuses a set in which a spare would have to take over from a
// member whose state is drawn afresh at each observation.
func (a *assigner) checkClocks(at config.Value, members []world.Part) {
	const remedy = "give it mttf and mttr, so that there is an instant at which a spare takes over"
	net := a.p.Network
	bare := func(law *network.Law) bool { return law != nil && law.Life == nil }
	// What all the members need alike makes no spare take over.
	unevenly := func(causes ...world.Part) bool {
		hit := 0
		for _, m := range members {
			needs := []world.Part{m}
			if m.IsLink() {
				needs = append(needs, world.Node(int(net.Links[m.Index()].From)), world.Node(int(net.Links[m.Index()].To)))
			}
			if slices.ContainsFunc(needs, func(p world.Part) bool { return slices.Contains(causes, p) }) {
				hit++
			}
		}
		return hit > 0 && hit < len(members)
	}
	for part, law := range renewal.Laws(net) {
		if bare(law) && unevenly(part) {
			at.Fail(a.source.Name(part)+" has a bare availability, and standby needs a clock", remedy)
		}
	}
	for _, g := range net.Groups {
		if bare(g.Law) && unevenly(renewal.Members(g)...) {
			at.Fail("group "+g.Name+" has a bare availability, and standby needs a clock", remedy)
		}
	}
	for _, q := range a.p.Processes {
		if q.Drawn && members[0].IsLink() {
			at.Fail(q.Name+" draws the links' states afresh at each observation, and standby needs a clock", "give its outages a duration, or leave out the standby")
		}
	}
}

// reviewStandby warns if a spare node is needed, as by default every node is.
func (a *assigner) reviewStandby() {
	net := a.p.Network
	ofNetwork := func(m *study.Measure) bool { return m.In(study.LongRunFamily, study.AllUpFamily) }
	if len(net.Standby) == 0 || net.Criterion().MinCount < len(net.Terminals) || !a.p.Asks(ofNetwork) {
		return
	}
	for _, set := range net.Standby {
		needed := slices.DeleteFunc(renewal.InStandby(set), func(p world.Part) bool { return p.IsLink() || !slices.Contains(net.Terminals, p.Index()) })
		if len(needed) > 0 {
			a.p.Warn(study.IdleTerminal, "A spare is unusable, so the network counts as down while a terminal is one, and %s has terminals among its members: %s. "+
				"List network.terminals without them, or use network.at_least.", set.Name, a.source.Some(needed))
		}
	}
}
