package engine

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// A Chain is a Markov chain to draw. If it has no States, Note says why.
type Chain struct {
	States      []State      `json:"states"`
	Transitions []Transition `json:"transitions"`
	// Probabilities has those of all states at each of Times, in Unit, or
	// with no Times in the long run.
	Times         []result.Number   `json:"times"`
	Unit          string            `json:"unit"`
	Probabilities [][]result.Number `json:"probabilities"`
	Note          string            `json:"note"`
}

// A State is Depth transitions from the one with all parts up.
type State struct {
	Name  string `json:"name"`
	Up    bool   `json:"up"`
	Depth int    `json:"depth"`
}

// A Transition stands for all the ways from one state to another.
type Transition struct {
	From int    `json:"from"`
	To   int    `json:"to"`
	Rate string `json:"rate"`
}

// maxStates is the most that the page has room for.
const maxStates = 32

func chainOf(ctx context.Context, s *scenarios.Scenario) *Chain {
	e, err := scenarios.ExplainChain(ctx, s, scenarios.ChainOptions{States: maxStates})
	if err != nil {
		return &Chain{Note: "The chain is not drawn: " + FaultOf(err).Message + "."}
	}
	c := &Chain{Unit: e.TimeUnit, Probabilities: make([][]result.Number, max(len(e.Chain.Times), 1))}
	c.Times = append(c.Times, e.Chain.Times...)
	for i, depth := range depths(e.Chain) {
		state := e.Chain.States[i]
		c.States = append(c.States, State{state.Label, state.Up, depth})
		at := state.At
		if len(c.Times) == 0 {
			at = []result.Number{state.LongRun}
		}
		if len(at) != len(c.Probabilities) || slices.ContainsFunc(at, func(p result.Number) bool { return math.IsNaN(float64(p)) }) {
			return &Chain{Note: "The chain is not drawn, since its states have no probabilities; give run.times. " + strings.Join(e.Notes, " ")}
		}
		for k, p := range at {
			c.Probabilities[k] = append(c.Probabilities[k], p)
		}
	}
	rates := map[[2]int]float64{}
	for _, t := range e.Chain.Transitions {
		pair := [2]int{t.From, t.To}
		if _, seen := rates[pair]; !seen && t.From != t.To {
			c.Transitions = append(c.Transitions, Transition{From: t.From, To: t.To})
		}
		rates[pair] += float64(t.Rate)
	}
	for i, t := range c.Transitions {
		c.Transitions[i].Rate = strconv.FormatFloat(rates[[2]int{t.From, t.To}], 'g', 3, 64)
	}
	const key = "Each disc's area is its state's probability. The network is up in the blue states, and down in the dashed orange ones."
	c.Note = strings.Join(append([]string{key, "Arrows give rates per " + e.TimeUnit + "."}, e.Notes...), " ")
	return c
}

// depths counts the fewest transitions from state 0 to each state.
func depths(chain result.Chain) []int {
	depth := make([]int, len(chain.States))
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, t := range chain.Transitions {
			if t.From == queue[0] && t.To != 0 && depth[t.To] == 0 {
				depth[t.To] = depth[t.From] + 1
				queue = append(queue, t.To)
			}
		}
	}
	return depth
}
