package service

import (
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// ownCauses returns the point's number for each of the described network's
// causes, or −1. A radio's outage counts as its link's own failure.
func ownCauses(p *study.Point) ([]int, error) {
	described := p.Described()
	net, ours, theirs := described.Network, renewal.CausesOf(p.Network), renewal.CausesOf(described.Network)
	own := slices.Repeat([]int{-1}, theirs.Count())
	for v := range net.Nodes {
		own[v] = v
	}
	for i := range p.Network.Links {
		if l := described.Link(i); l >= 0 {
			own[theirs.Part(world.Link(l))] = ours.Part(world.Link(i))
		}
	}
	for i, g := range net.Groups {
		if i < len(p.Network.Groups) {
			own[theirs.Group(i)] = ours.Group(i)
		} else if len(g.Nodes) == 0 && len(g.Links) == 1 {
			own[theirs.Group(i)] = own[theirs.Part(world.Link(g.Links[0]))]
		}
	}
	for i, m := range net.Maintenance {
		if slices.ContainsFunc(net.Maintenance[:i], func(earlier network.Maintenance) bool { return earlier.Name == m.Name && overlap(earlier, m) }) {
			return nil, errors.New("a staggered schedule of maintenance has absent members, and others that overlap")
		}
		own[theirs.Schedule(i)] = ours.Schedule(slices.IndexFunc(p.Network.Maintenance, func(ours network.Maintenance) bool { return ours.Name == m.Name }))
	}
	return own, nil
}

// overlap reports whether two members of one schedule are ever out together. With
// some absent, each is described as a schedule of its own.
func overlap(a, b network.Maintenance) bool {
	return math.Abs(math.Remainder(a.First-b.First, a.Every)) < a.Duration*(1-1e-6)
}

// cutSets are the sets of a point's causes that [cutDowntime] is about.
type cutSets []rare.Set

func watchedSets(p *study.Point) []rare.Set {
	if sets := study.Get[cutSets](p); sets != nil {
		return *sets
	}
	return nil
}

var cutDowntime = &study.Measure{
	Name: "the time for which a cut is down", Family: "Long run", Curve: "cut", Scale: stats.Probability, LowerIsBetter: true,
	Rows:    func(p *study.Point) []study.Key { return study.At(make([]float64, len(watchedSets(p)))) },
	Observe: study.By(blamed, func(l *rare.Ledger, r *study.Row) study.Sample { return study.Ratio(l.Together[r.Index], l.Time) }),
}

// wholeDowntime is a measure of its own, so that the cuts' precision is not relative to it.
var wholeDowntime = &study.Measure{
	Name: "the network's downtime", Family: "Long run", Scale: stats.Probability, LowerIsBetter: true,
	Observe: study.By(blamed, func(l *rare.Ledger, _ *study.Row) study.Sample { return study.Ratio(l.Down, l.Time) }),
}

// AskCuts returns a variant of the point that simulates, for each of some sets of
// the described network's causes, the share of the long run for which the network
// is down and the whole set is. A last row has the network's unavailability.
func AskCuts(p *study.Point, sets []rare.Set) (*study.Point, error) {
	own, err := ownCauses(p)
	if err != nil {
		return nil, err
	}
	ours := make(cutSets, len(sets))
	for k, set := range sets {
		ours[k].Unhandled = set.Unhandled
		for _, cause := range set.Causes {
			ours[k].Causes = append(ours[k].Causes, own[cause])
		}
	}
	q := p.Variant()
	study.Put(q, &ours)
	q.Measures, q.Objective, q.Run.Simulate, q.Run.Solve = []*study.Measure{cutDowntime, wholeDowntime}, nil, true, false
	return q, nil
}
