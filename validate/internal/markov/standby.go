package markov

import (
	"math/bits"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

// A standbySet lists its members' places among a system's parts, in order.
type standbySet struct {
	order   []int
	all     set
	active  int
	ofLinks bool
}

func (s *system) addStandby(net *network.Network) {
	for _, described := range net.Standby {
		t := standbySet{active: described.Active, ofLinks: len(described.Links) > 0}
		for k, member := range laws.InStandby(net, described) {
			i := slices.Index(s.listed(), member)
			p := &s.parts[i]
			t.order, t.all, p.needs = append(t.order, i), t.all|1<<i, s.needsOf(net, member)
			if p.Law != nil {
				p.ageing[1] = s.ageingOf(p, described.Dormant)
			}
			if k < t.active {
				s.firstInUse |= 1 << i
			}
		}
		s.members |= t.all
		if t.ofLinks {
			s.standby = append(s.standby, t)
		} else {
			s.standby, s.nodeMembers = slices.Insert(s.standby, 0, t), s.nodeMembers|t.all
		}
	}
}

// needsOf returns the parts that take down a member, or an end of it.
func (s *system) needsOf(net *network.Network, member laws.Part) (needs set) {
	ownNodes, ownLinks := member.Members(net)
	for _, l := range ownLinks {
		ownNodes = append(ownNodes, int(net.Links[l].From), int(net.Links[l].To))
	}
	meet := func(a, b []int) bool {
		return slices.ContainsFunc(a, func(i int) bool { return slices.Contains(b, i) })
	}
	for i, p := range s.parts {
		if nodes, links := p.Members(net); meet(ownNodes, nodes) || meet(ownLinks, links) {
			needs |= 1 << i
		}
	}
	return needs
}

// idle returns the members that are not in use.
func (s *system) idle(x *state) set { return s.members &^ (s.firstInUse ^ x.swapped) }

// rearrange puts in use the members that should be, after a change of state.
//
// Of each set, those that were in use and can serve stay so. The first spares
// that can serve make up the number. Where too few can, members that work but
// cannot serve do: those that were in use, the last first, and then the first spares.
func (s *system) rearrange(x *state) {
	inUse := s.firstInUse ^ x.swapped
	for _, t := range s.standby {
		blocked, able := x.failed, set(0)
		if t.ofLinks {
			blocked |= s.nodeMembers &^ inUse
		}
		for _, i := range t.order {
			if s.parts[i].needs&blocked == 0 && x.unhandled == 0 {
				able |= 1 << i
			}
		}
		chosen := inUse & able
		choose := func(i int, among set) {
			if bits.OnesCount32(chosen) < t.active {
				chosen |= 1 << i & among
			}
		}
		for _, i := range t.order {
			choose(i, able)
		}
		for _, i := range slices.Backward(t.order) {
			choose(i, inUse&^x.failed)
		}
		for _, i := range t.order {
			choose(i, ^x.failed)
		}
		inUse = inUse&^t.all | chosen
	}
	x.swapped = inUse ^ s.firstInUse
}
