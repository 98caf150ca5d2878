package rare

import (
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// A coupledSet is a standby set, by the numbers of a system's parts.
type coupledSet struct {
	members []int32
	// needs lists, for each member, the parts without which it cannot serve.
	needs   [][]int32
	active  int
	dormant float64
}

func (s *system) standbySets(described []network.Standby) (sets []coupledSet, _ error) {
	// causes lists the parts that take each node or link down, and own is its own.
	causes, own := map[world.Part][]int32{}, map[world.Part]int32{}
	for i, p := range s.parts {
		for _, member := range p.members {
			causes[member] = append(causes[member], int32(i))
		}
		if !p.group {
			own[p.members[0]] = int32(i)
		}
	}
	for _, d := range described {
		set := coupledSet{active: d.Active, dormant: d.Dormant}
		for _, member := range renewal.InStandby(d) {
			i, fails := own[member]
			if !fails {
				return nil, errors.New("a member of a standby set never fails")
			}
			var needs []int32
			for _, part := range withEnds(s.net, member) {
				needs = append(needs, causes[part]...)
			}
			slices.Sort(needs)
			set.members, set.needs = append(set.members, i), append(set.needs, slices.Compact(needs))
		}
		sets = append(sets, set)
	}
	return sets, nil
}

// withEnds returns a node, or a link and its ends.
func withEnds(net *network.Network, p world.Part) []world.Part {
	if !p.IsLink() {
		return []world.Part{p}
	}
	l := &net.Links[p.Index()]
	return []world.Part{p, world.Node(int(l.From)), world.Node(int(l.To))}
}

// uneven reports whether some cause takes down only some of the members. That
// changes which are in use, and so may any unhandled failure then.
func (set coupledSet) uneven() bool {
	needed := map[int32]int{}
	for k, needs := range set.needs {
		for _, cause := range needs {
			if cause != set.members[k] {
				needed[cause]++
			}
		}
	}
	for _, count := range needed {
		if count < len(set.members) {
			return true
		}
	}
	return false
}

// swayedBy reports whether the set is uneven, and a part's failure may then have a
// spare relieve a member that works.
func (set coupledSet) swayedBy(i int32, law *network.Law) bool {
	return set.uneven() && (law.Uncovered > 0 || slices.Contains(slices.Concat(set.needs...), i))
}
