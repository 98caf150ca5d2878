package exact

import (
	"context"
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// checkStandby says what is wrong with the network's sets, or returns nil.
func checkStandby(net *network.Network) error {
	seen := map[Part]bool{}
	for _, set := range net.Standby {
		kind, members := Link, set.Links
		if len(set.Nodes) > 0 {
			kind, members = Node, set.Nodes
		}
		if len(members) != len(set.Nodes)+len(set.Links) || set.Active < 1 || !(set.Dormant >= 0 && set.Dormant <= 1) {
			return fmt.Errorf("the standby set %q needs either nodes or links, Active from 1 up, and Dormant from 0 to 1", set.Name)
		}
		for _, i := range members {
			p := Part{kind, i}
			if err := p.check(net); err != nil {
				return err
			}
			if seen[p] {
				return fmt.Errorf("%s is in standby twice", p.inner().Name(net))
			}
			seen[p] = true
		}
	}
	return nil
}

// withoutHotSpares leaves out the sets that change nothing: parallel links
// that age alike whether they are in use or not.
func withoutHotSpares(net *network.Network) *network.Network {
	hot := func(set network.Standby) bool { return set.Dormant == 1 && laws.Parallel(net, set) }
	if !slices.ContainsFunc(net.Standby, hot) {
		return net
	}
	plain := *net
	plain.Standby = slices.DeleteFunc(slices.Clone(net.Standby), hot)
	return &plain
}

// separable reports whether each set goes its own way, and is to the rest of
// the network just one link that is up or down. It is false where one set is all that fails.
func separable(net *network.Network) bool {
	if len(net.Standby) == 0 || laws.Queues(net) || len(net.Standby) == 1 && len(laws.Failing(net)) <= len(net.Standby[0].Links) {
		return false
	}
	return !slices.ContainsFunc(net.Standby, func(set network.Standby) bool {
		splits := func(g network.Group) bool {
			outside := slices.DeleteFunc(slices.Clone(set.Links), func(l int) bool { return slices.Contains(g.Links, l) })
			return len(outside) > 0 && len(outside) < len(set.Links)
		}
		return !laws.Parallel(net, set) || slices.ContainsFunc(net.Groups, splits)
	})
}

// collapsed returns a solver with the same long run as that of a [separable]
// network. Each set's own chain gives its mean up and down times, and it
// becomes an independent part that has them.
func (s *Solver) collapsed(ctx context.Context) (*Solver, error) {
	return s.withoutSets.get(ctx, func() (*Solver, error) {
		net := *laws.Lengthened(s.net)
		net.Links, net.Groups, net.Standby, net.Crews = slices.Clone(net.Links), slices.Clone(net.Groups), nil, 0
		for _, set := range s.net.Standby {
			parts, err := s.partsForSet(ctx, set)
			if err != nil {
				return nil, fmt.Errorf("%w, and %w", errSpares, err)
			}
			for _, l := range set.Links {
				net.Links[l].Law = nil
			}
			net.Groups = append(net.Groups, parts...)
		}
		return New(&net, s.options)
	})
}

// partsForSet returns groups that stand for a set in the long run: one that
// holds its links down, and one whose failures are its unhandled ones. Either has
// no law if it is never down.
//
// The first has the set's chances given that no failure is unhandled, which is so
// with probability K. Its frequency is that of [laws.NewCondition].
func (s *Solver) partsForSet(ctx context.Context, set network.Standby) ([]network.Group, error) {
	alone := pairOf(s.net.TravelTime)
	alone.Standby = []network.Standby{{Active: set.Active, Dormant: set.Dormant}}
	ids := s.net.LinkIDs()
	for k, l := range set.Links {
		alone.Links = append(alone.Links, network.Link{ID: ids[l], To: 1, Law: s.net.Links[l].Law})
		alone.Standby[0].Links = append(alone.Standby[0].Links, k)
	}
	longRun := func() (markov.Probability, float64, error) {
		chain, err := markov.NewFull(ctx, alone, s.chainBudget())
		if err != nil {
			return markov.Probability{}, 0, err
		}
		return chain.LongRun(ctx)
	}
	whole, frequency, err := longRun()
	handled, unhandled := markov.Probability{Up: 1}, 0.0
	if err == nil && alone.Features()&network.ImperfectCoverage != 0 {
		// Beside a perfect link, only an unhandled failure is an outage.
		alone.Links = append(alone.Links, network.Link{To: 1})
		handled, unhandled, err = longRun()
	}
	k := handled.Up
	down := (whole.Down - handled.Down) / k
	return []network.Group{
		{Name: set.Name, Law: alternation(whole.Up/k, down, (frequency-unhandled+unhandled*down)/k, 0), Links: set.Links},
		{Name: set.Name, Law: alternation(k, handled.Down, unhandled, 1)},
	}, err
}

// alternation returns a law with the given shares of time and frequency.
func alternation(up, down, frequency, uncovered float64) *network.Law {
	if !(down > 0 && frequency > 0) {
		return nil
	}
	return &network.Law{
		Life:      &network.Dist{Family: network.Exponential, Mean: up / frequency},
		Repair:    &network.Dist{Family: network.Exponential, Mean: down / frequency},
		Uncovered: uncovered,
	}
}

// pairOf returns two terminals, for links to be put between.
func pairOf(travel *network.Dist) *network.Network {
	return &network.Network{Nodes: make([]network.Node, 2), Terminals: []int{0, 1}, TravelTime: travel}
}
