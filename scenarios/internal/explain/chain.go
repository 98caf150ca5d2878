package explain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/validate/exact"
)

// The limits on the states of a chain.
const (
	UsualStates = 256  // eight independent parts
	MostStates  = 1024 // whose probabilities take some seconds
)

// Chain spells out the point's Markov chain, if it has at most so many states.
// It leaves the heading unset.
func Chain(ctx context.Context, p *study.Point, limit int) (*result.ChainExplanation, error) {
	const remedy = "dessim run measures any network, and dessim explain without --chain lists its cuts"
	described := p.Described()
	if described.Unsolved != "" {
		return nil, p.Root.Mistake("there is no Markov chain: "+described.Unsolved, remedy)
	}
	net := withIdentities(p, described)
	var chain *exact.Chain
	solver, err := exact.New(net, exact.Options{Memory: p.Run.Memory, Stationary: p.Run.Stationary})
	if err == nil {
		chain, err = solver.Chain(ctx, limit, p.Run.Times)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exact.ErrTooManyStates):
		return nil, p.Root.Get("failure").Mistake(fmt.Sprintf("the Markov chain has %v, and the limit is %d", err, limit),
			fmt.Sprintf("let fewer parts fail, or raise --states (up to %d); %s", MostStates, remedy))
	case err != nil:
		return nil, p.Root.Get("failure").Mistake("the chain cannot be shown: "+err.Error(), remedy)
	}
	e := &result.ChainExplanation{Notes: slices.Clone(p.Notes)}
	e.Chain = result.Chain{Times: numbers(p.Run.Times), Transitions: []result.ChainTransition{}}
	names := namer{net}
	for _, x := range chain.States {
		state := names.state(x)
		if chain.NoLongRun != nil {
			state.LongRun = result.Number(math.NaN())
		}
		e.Chain.States = append(e.Chain.States, state)
	}
	for _, t := range chain.Transitions {
		e.Chain.Transitions = append(e.Chain.Transitions, result.ChainTransition{From: t.From, To: t.To, Rate: result.Number(t.Rate), Part: names.of(t.Part), Event: t.Event})
	}
	if chain.NoLongRun != nil {
		e.Notes = append(e.Notes, fmt.Sprintf("The states have no long-run shares: %v.", chain.NoLongRun))
	}
	if p.Run.Stationary {
		e.Notes = append(e.Notes, "The start is stationary, so each state has its long-run probability at every time.")
	}
	return e, nil
}

func numbers(values []float64) []result.Number {
	list := make([]result.Number, len(values))
	for i, x := range values {
		list[i] = result.Number(x)
	}
	return list
}

// A namer has a network in which every link has its identity as its ID.
type namer struct{ net *network.Network }

func (n namer) of(p exact.Part) string {
	switch p.Kind {
	case exact.Link:
		return n.net.Links[p.Index].ID
	case exact.Node:
		return n.net.Nodes[p.Index].ID
	}
	return n.net.Groups[p.Index].Name
}

func (n namer) all(parts []exact.Part) []string {
	names := make([]string, len(parts))
	for i, p := range parts {
		names[i] = n.of(p)
	}
	return names
}

func (n namer) state(x exact.ChainState) result.ChainState {
	state := result.ChainState{
		Down: n.all(x.Down), Up: x.Up, Unhandled: n.all(x.Unhandled), Waiting: n.all(x.Waiting), Spares: n.all(x.Spares),
		Start: result.Number(x.Start), At: numbers(x.At), LongRun: result.Number(x.LongRun),
	}
	var words []string
	say := func(names []string, separator, what string) {
		if len(names) > 0 {
			words = append(words, strings.Join(names, separator)+what)
		}
	}
	say(state.Down, ", ", " down")
	words = []string{cmp.Or(strings.Join(words, ""), "all up")}
	say(state.Unhandled, ", ", " unhandled")
	say(state.Waiting, " then ", " waiting")
	say(state.Spares, ", ", " spare")
	for _, s := range x.Stages {
		state.Stages = append(state.Stages, result.ChainStage{Part: n.of(s.Part), Activity: s.Activity, Stage: s.Number, Of: s.Of})
		words = append(words, fmt.Sprintf("%s in %s", n.of(s.Part), s.Activity))
		if s.Of > 1 {
			words[len(words)-1] += fmt.Sprintf(" stage %d/%d", s.Number, s.Of)
		}
	}
	state.Label = strings.Join(words, "; ")
	return state
}
