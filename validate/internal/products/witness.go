package products

import (
	"slices"

	"dessim.example/dessim.git/validate/internal/flow"
)

// branchOnWitness reports whether the network survives what p takes. If so it
// has a witness, which every cut must hit. Each part that could do that begins
// a problem, which spares the parts before it.
func (s *cutSearch) branchOnWitness(p problem) (survives bool) {
	e := s.evaluator
	clear(e.Down)
	for _, element := range s.members(p.taken) {
		e.Down[element] = true
	}
	before := e.Work()
	survives = e.Up()
	s.graph.Work += e.Work() - before
	if !survives {
		return false
	}
	hitting := slices.Clone(e.Witness())
	for g := len(e.Down); g < len(s.cost); g++ {
		inWitness := func(element int) bool { return slices.Contains(e.Witness(), element) }
		if s.cost[g] < flow.Unlimited && slices.ContainsFunc(s.members([]int{g}), inWitness) {
			hitting = append(hitting, g)
		}
	}
	spared := slices.Clip(p.spared)
	for _, element := range hitting {
		if s.cost[element] < flow.Unlimited && !slices.Contains(p.spared, element) {
			s.queue(problem{stage: untried, taken: slices.Concat(p.taken, []int{element}), spared: spared})
			spared = append(spared, element)
		}
	}
	s.graph.Work += len(hitting) * len(p.spared)
	return true
}
