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
		risky := func(p laws.Part) bool { return p.Law != nil && p.Law.Uncovered > 0 }
		splits := func(g network.Group) bool {
			outside := slices.DeleteFunc(slices.Clone(set.Links), func(l int) bool { return slices.Contains(g.Links, l) })
			return len(outside) > 0 && len(outside) < len(set.Links)
		}
		return !laws.Parallel(net, set) || slices.ContainsFunc(laws.InStandby(net, set), risky) || slices.ContainsFunc(net.Groups, splits)
	})
}

// collapsed returns a solver with the same long run as that of a [separable]
// network. Each set's own chain gives its mean up and down times, and it
// becomes one independent part that has them.
func (s *Solver) collapsed(ctx context.Context) (*Solver, error) {
	return s.withoutSets.get(ctx, func() (*Solver, error) {
		net := *laws.Lengthened(s.net)
		net.Links, net.Groups, net.Standby, net.Crews = slices.Clone(net.Links), slices.Clone(net.Groups), nil, 0
		for _, set := range s.net.Standby {
			law, err := s.lawOfSet(ctx, set)
			if err != nil {
				return nil, fmt.Errorf("%w, and %w", errSpares, err)
			}
			for _, l := range set.Links {
				net.Links[l].Law = nil
			}
			net.Groups = append(net.Groups, network.Group{Name: set.Name, Law: law, Links: set.Links})
		}
		return New(&net, s.options)
	})
}

// lawOfSet returns nil for a set that is never down in the long run.
func (s *Solver) lawOfSet(ctx context.Context, set network.Standby) (*network.Law, error) {
	alone := pairOf(s.net.TravelTime)
	alone.Standby = []network.Standby{{Active: set.Active, Dormant: set.Dormant}}
	ids := s.net.LinkIDs()
	for k, l := range set.Links {
		alone.Links = append(alone.Links, network.Link{ID: ids[l], To: 1, Law: s.net.Links[l].Law})
		alone.Standby[0].Links = append(alone.Standby[0].Links, k)
	}
	chain, err := markov.NewFull(ctx, alone, markov.Budget{Memory: s.options.Memory})
	if err != nil {
		return nil, err
	}
	p, frequency, err := chain.LongRun(ctx)
	if err != nil || frequency == 0 {
		return nil, err
	}
	return &network.Law{
		Life:   &network.Dist{Family: network.Exponential, Mean: p.Up / frequency},
		Repair: &network.Dist{Family: network.Exponential, Mean: p.Down / frequency},
	}, nil
}

// pairOf returns two terminals, for links to be put between.
func pairOf(travel *network.Dist) *network.Network {
	return &network.Network{Nodes: make([]network.Node, 2), Terminals: []int{0, 1}, TravelTime: travel}
}
