package markov

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

type set = laws.Set

// supported lists what a chain can hold. Of the general laws it takes those
// that are exponential under another name, for which an age means nothing.
const supported = network.FailingNodes | network.Gateways | network.SharedRisks | network.Crews | laws.AnyLaw | network.AnyCriterion

// A system is a network reduced to its failing parts. Repairable parts take
// the low bits, so that ascending sets are in the order of a generator's blocks.
type system struct {
	parts           int
	failure, repair [maxParts]float64
	// repairable holds the parts that are repaired, and crewed those of them
	// that need one of the crews. crews is 0 if no repair ever waits.
	repairable, crewed set
	crews              int

	// up reports whether the network is up while the given parts have failed.
	up func(failed set) bool
}

func newSystem(net *network.Network) (*system, error) {
	if err := net.Within(supported, "the Markov chain"); err != nil {
		return nil, err
	}
	parts := laws.Failing(net)
	for _, p := range parts {
		if _, _, ok := laws.Rates(p.Law); !ok {
			return nil, fmt.Errorf("%s is not exponential in both failure and repair, so there is no Markov chain", p.Name(net))
		}
	}
	if len(parts) > maxParts {
		return nil, fmt.Errorf("%w: %d parts can fail, and its limit is %d", ErrTooLarge, len(parts), maxParts)
	}
	// Only connectivity lets the links that cannot fail be contracted.
	if size := float64(len(net.Nodes) + len(net.Links)); math.Ldexp(size, len(parts)) > 1e9 && !net.Criterion().Connectivity {
		return nil, fmt.Errorf("%w: judging each of its states would take too long", ErrTooLarge)
	}
	var repaired, unrepaired []laws.Part
	for _, p := range parts {
		if p.Law.Repair != nil {
			repaired = append(repaired, p)
		} else {
			unrepaired = append(unrepaired, p)
		}
	}
	parts = slices.Concat(repaired, unrepaired)
	s := &system{parts: len(parts), repairable: 1<<len(repaired) - 1, up: laws.Contracted(net, parts)}
	if laws.Queues(net) {
		s.crews = net.Crews
	}
	for i, p := range parts {
		s.failure[i], s.repair[i], _ = laws.Rates(p.Law)
		if p.Kind != laws.Group {
			s.crewed |= 1 << i & s.repairable
		}
	}
	return s, nil
}

func (s *system) all() set { return 1<<s.parts - 1 }

// newGenerator returns an empty generator with the system's rates: that of
// part i's failure at index i, and that of its repair at maxParts + i.
func (s *system) newGenerator(budget Budget, states, moves int) *generator {
	g := &generator{
		budget: budget,
		moves:  make([]move, 0, moves),
		first:  make([]uint32, 0, states+1),
		split:  make([]uint32, 0, states),
		kill:   make([]float64, 0, states),
		exit:   make([]float64, 0, states),
	}
	copy(g.rates[:], s.failure[:])
	copy(g.rates[maxParts:], s.repair[:])
	return g
}
