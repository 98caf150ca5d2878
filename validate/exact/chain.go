package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"dessim.example/dessim.git/validate/internal/markov"
)

// A Chain is a network's continuous-time Markov chain, spelt out. In state 0
// every part is up and new.
type Chain struct {
	States      []ChainState
	Transitions []ChainTransition
	// NoLongRun says why the states have no share of the long run, or is nil.
	NoLongRun error
}

// A ChainState is one state of a [Chain].
type ChainState struct {
	// Up says whether the network is.
	Up bool
	// Unhandled and Waiting are among the parts that are Down, and Waiting is
	// in the order in which crews will take them. Spares work and are not in use.
	Down, Unhandled, Waiting, Spares []Part
	// Stages lists the parts whose life or repair is under way in stages.
	Stages []ChainStage
	// Start is its probability at time 0, At that at each time asked for, and
	// LongRun its share of the long run.
	Start, LongRun float64
	At             []float64
}

// A ChainStage says how far a part has got with an Activity: "life", "travel"
// or "repair". Number counts from 1.
type ChainStage struct {
	Part
	Activity   string
	Number, Of int
}

// A ChainTransition is a change of one part. Its Event is "fails", "fails
// unhandled", "is repaired", "ages", "crew travels" or "repair advances".
type ChainTransition struct {
	From, To int
	Rate     float64
	Part
	Event string
}

// ErrTooManyStates is matched by the error, which gives their number, for a
// chain with more states than were asked for.
var ErrTooManyStates = errors.New("too many states")

// Chain returns the network's chain if it has at most so many states, with
// their probabilities at the given times. The work for those grows as the cube
// of the number of states.
func (s *Solver) Chain(ctx context.Context, limit int, times []float64) (*Chain, error) {
	count, err := markov.Count(s.given)
	if err := cmp.Or(err, checkTimes(times...)); err != nil {
		return nil, err
	}
	if count != nil && count.Cmp(big.NewInt(int64(limit))) > 0 {
		if !count.IsInt64() {
			return nil, fmt.Errorf("%w (about %.3g)", ErrTooManyStates, new(big.Float).SetInt(count))
		}
		return nil, fmt.Errorf("%w (%d)", ErrTooManyStates, count)
	}
	full, err := markov.NewFull(ctx, s.given, s.chainBudget())
	switch {
	case errors.Is(err, markov.ErrTooLarge):
		return nil, fmt.Errorf("%w even to count (%w)", ErrTooManyStates, err)
	case err != nil:
		return nil, err
	case full.Len() > limit:
		return nil, fmt.Errorf("%w (%d)", ErrTooManyStates, full.Len())
	}
	c := &Chain{}
	var shares []float64
	shares, c.NoLongRun = full.Stationary(ctx)
	if s.options.Stationary && c.NoLongRun != nil {
		return nil, c.NoLongRun
	}
	at := make([][]float64, len(times))
	if !s.options.Stationary {
		at, err = full.Distributions(ctx, times)
		if err != nil {
			return nil, err
		}
	}
	states, transitions := full.Explicit()
	order, number := full.Readable(), make([]int, len(states))
	for _, i := range order {
		state := chainState(states[i])
		if c.NoLongRun == nil {
			state.LongRun = shares[i]
		}
		if s.options.Stationary {
			state.Start = state.LongRun
		}
		for _, chances := range at {
			chance := state.LongRun
			if chances != nil {
				chance = chances[i]
			}
			state.At = append(state.At, chance)
		}
		number[i], c.States = len(c.States), append(c.States, state)
	}
	leaving := make([][]ChainTransition, len(states))
	for _, t := range transitions {
		from := number[t.From]
		leaving[from] = append(leaving[from], ChainTransition{from, number[t.To], t.Rate, partOf(t.Part), string(t.Event)})
	}
	for _, list := range leaving {
		c.Transitions = append(c.Transitions, list...)
	}
	return c, ctx.Err()
}

func chainState(x markov.State) ChainState {
	state := ChainState{
		Up: x.Up, Start: x.Start,
		Down: partsOf(x.Failed), Unhandled: partsOf(x.Unhandled), Waiting: partsOf(x.Waiting), Spares: partsOf(x.Spares),
	}
	for _, stage := range x.Stages {
		state.Stages = append(state.Stages, ChainStage{partOf(stage.Part), stage.Activity, stage.Number, stage.Of})
	}
	return state
}
