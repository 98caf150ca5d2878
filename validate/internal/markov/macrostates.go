package markov

import (
	"context"
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

// Macrostates are a chain's long run, by what can be seen of a state from outside:
// which parts are failed, unhandled and in use. They answer for the network with
// some further parts closed, which go on failing and being repaired all the same.
// That does not hold with standby, where closing a member changes the chain.
type Macrostates struct {
	system *system
	all    []macrostate
}

// A macrostate is all the states that look alike, with the flows of failures out of them.
type macrostate struct {
	state
	share    float64
	failures []outflow
}

type outflow struct {
	to   state
	part int
	flow float64
}

func (x *state) outside() state {
	return state{failed: x.failed, unhandled: x.unhandled, swapped: x.swapped}
}

// Macrostates returns the long run.
func (f *Full) Macrostates(ctx context.Context) (*Macrostates, error) {
	shares, err := f.Stationary(ctx)
	if err != nil {
		return nil, err
	}
	s, places := &Macrostates{system: f.system}, map[state]int{}
	var steps []step
	for i, share := range shares {
		x := f.states[i].outside()
		if _, known := places[x]; !known {
			places[x], s.all = len(s.all), append(s.all, macrostate{state: x})
		}
		macro := &s.all[places[x]]
		macro.share += share
		steps = f.system.steps(steps[:0], &f.states[i])
		for _, step := range steps {
			if step.event != Fails && step.event != Unhandled {
				continue
			}
			to := step.to.outside()
			k := slices.IndexFunc(macro.failures, func(o outflow) bool { return o.to == to })
			if k < 0 {
				k, macro.failures = len(macro.failures), append(macro.failures, outflow{to: to, part: step.part})
			}
			macro.failures[k].flow += share * f.system.rates[step.rate]
		}
	}
	return s, nil
}

// Len returns the number of macrostates, each of which a question visits.
func (s *Macrostates) Len() int { return len(s.all) }

// upWhile returns whether a state is up in net while some parts are closed. The
// network is the chain's own but for its terminals.
func (s *system) upWhile(net *network.Network, closed []laws.Part) (func(*state) bool, error) {
	if len(s.parts)+len(closed) > 32 {
		return nil, fmt.Errorf("%w: too many parts are in maintenance at once", ErrTooLarge)
	}
	up, known := laws.Contracted(net, slices.Concat(s.listed(), closed)), map[set]bool{}
	always := (set(1)<<len(closed) - 1) << len(s.parts)
	return func(x *state) bool {
		unusable := x.failed | s.idle(x) | always
		if _, judged := known[unusable]; !judged {
			known[unusable] = up(unusable)
		}
		return x.unhandled == 0 && known[unusable]
	}, nil
}

// State returns the chances of being up and down, and the frequency of going down.
func (s *Macrostates) State(net *network.Network, closed []laws.Part) (p Probability, frequency float64, err error) {
	up, err := s.system.upWhile(net, closed)
	for i := 0; err == nil && i < len(s.all); i++ {
		x := &s.all[i]
		if !up(&x.state) {
			p.Down += x.share
			continue
		}
		p.Up += x.share
		for _, f := range x.failures {
			if !up(&f.to) {
				frequency += f.flow
			}
		}
	}
	return p, frequency, err
}

// Falls returns the chance of being up while some parts are closed, and down while others are.
func (s *Macrostates) Falls(net *network.Network, before, after []laws.Part) (chance float64, err error) {
	was, err := s.system.upWhile(net, before)
	if err != nil {
		return 0, err
	}
	is, err := s.system.upWhile(net, after)
	for i := 0; err == nil && i < len(s.all); i++ {
		if x := &s.all[i]; was(&x.state) && !is(&x.state) {
			chance += x.share
		}
	}
	return chance, err
}

// Blame adds up, for each part, the chance that the network is down and the part's
// repair would bring it up, and the frequency of the outages that its failure begins.
func (s *Macrostates) Blame(net *network.Network, closed []laws.Part, add func(p laws.Part, critical, begun float64)) error {
	up, err := s.system.upWhile(net, closed)
	for i := 0; err == nil && i < len(s.all); i++ {
		x := &s.all[i]
		for _, f := range x.failures {
			if up(&x.state) && !up(&f.to) {
				add(s.system.parts[f.part].Part, 0, f.flow)
			}
		}
		for k, p := range s.system.parts {
			if up(&x.state) || x.failed>>k&1 == 0 {
				continue
			}
			repaired := x.state
			s.system.repair(&repaired, k)
			if up(&repaired) {
				add(p.Part, x.share, 0)
			}
		}
	}
	return err
}
