package markov

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

type set = laws.Set

// supported lists what a chain can hold. Of the general laws it takes those
// that are a whole number of exponential stages.
const supported = network.FailingNodes | network.Gateways | network.SharedRisks | network.Crews | laws.AnyLaw | network.AnyCriterion |
	network.ImperfectCoverage | network.Priorities | network.Travel | network.Spares

// A system is a network reduced to the parts that fail or are in standby.
// Repairable parts take the low bits, so that ascending sets are in the order
// of a generator's blocks.
type system struct {
	parts []part
	// rates holds the rates that the parts refer to. That at index 0 is 0.
	rates []float64
	// repairable holds the parts that are repaired, and crewed those of them
	// that need one of the crews. crews is 0 if no repair ever waits.
	repairable, crewed set
	crews              int

	// standby has the sets of nodes first. members holds the parts in any set,
	// nodeMembers the nodes among them, and firstInUse those that start in use.
	standby                          []standbySet
	members, nodeMembers, firstInUse set

	// staged says that some time has several stages, or that there is travel.
	staged bool
	// uncovered says that some failure may be unhandled, and neverDown that the
	// network is up even then, because it needs no node.
	uncovered, neverDown bool
	// up reports whether the network is up while the given parts are unusable.
	up func(unusable set) bool
}

// A part passes through the stages of its life, and then those of a journey and
// a repair. Its rates are indices into the system's.
type part struct {
	laws.Part
	life, travel, repair int // the numbers of stages
	// ageing is that of a part in use, and then that of a spare.
	ageing                [2]ageing
	travelling, repairing int
	// shift and mask find its stage among a state's.
	shift int
	mask  uint64
	// needs holds the parts without which a member of a standby set cannot serve.
	needs set
}

// ageing holds the rates at which a stage of life ends: in the next stage or,
// if it is the last, in a failure that is handled or one that is not.
type ageing struct{ onward, handled, unhandled int }

// partsOf lists the parts that a chain follows, or says why it cannot.
func partsOf(net *network.Network) ([]part, error) {
	if err := net.Within(supported, "the Markov chain"); err != nil {
		return nil, err
	}
	const staged = "a gamma law of whole shape would do"
	var repaired, others []part
	for _, p := range laws.Failing(net) {
		q := part{Part: p, life: laws.Stages(p.Law.Life), repair: laws.Stages(p.Law.Repair)}
		if q.life == 0 || q.repair == 0 && p.Law.Repair != nil {
			return nil, fmt.Errorf("%s is not exponential in both failure and repair, so there is no Markov chain; %s", p.Name(net), staged)
		}
		if q.repair == 0 {
			others = append(others, q)
			continue
		}
		if net.TravelTime != nil && p.Kind != laws.Group {
			q.travel = laws.Stages(net.TravelTime)
			if q.travel == 0 {
				return nil, fmt.Errorf("the travel time is not exponential, so there is no Markov chain; %s", staged)
			}
		}
		repaired = append(repaired, q)
	}
	for _, set := range net.Standby {
		for _, p := range laws.InStandby(net, set) {
			if p.Law == nil {
				others = append(others, part{Part: p})
			}
		}
	}
	return append(repaired, others...), nil
}

func newSystem(net *network.Network) (*system, error) {
	parts, err := partsOf(net)
	if err != nil {
		return nil, err
	}
	if len(parts) > maxParts {
		return nil, fmt.Errorf("%w: %d parts can fail, and its limit is %d", ErrTooLarge, len(parts), maxParts)
	}
	// Only connectivity lets the links that cannot fail be contracted.
	if size := float64(len(net.Nodes) + len(net.Links)); math.Ldexp(size, len(parts)) > 1e9 && !net.Criterion().Connectivity {
		return nil, fmt.Errorf("%w: judging each of its states would take too long", ErrTooLarge)
	}
	s := &system{parts: parts, rates: []float64{0}}
	s.up = laws.Contracted(net, s.listed())
	if laws.Queues(net) {
		s.crews = net.Crews
	}
	shift := 0
	for i := range parts {
		p := &parts[i]
		width := bits.Len(uint(max(p.life, p.travel+p.repair, 1) - 1))
		p.shift, p.mask, shift = shift, 1<<width-1, shift+width
		s.setRates(i, net.TravelTime)
	}
	if shift > 64 {
		return nil, errTooManyStates
	}
	s.staged = shift > 0
	s.neverDown = s.uncovered && laws.NeedsNoNode(net)
	s.addStandby(net)
	return s, nil
}

func (s *system) listed() []laws.Part {
	list := make([]laws.Part, len(s.parts))
	for i, p := range s.parts {
		list[i] = p.Part
	}
	return list
}

func (s *system) setRates(i int, travel *network.Dist) {
	p := &s.parts[i]
	if p.Law == nil {
		return
	}
	p.ageing[0] = s.ageingOf(p, 1)
	s.uncovered = s.uncovered || p.Law.Uncovered > 0
	if p.repair == 0 {
		return
	}
	p.repairing = s.index(float64(p.repair) / p.Law.Repair.Mean)
	if p.travel > 0 {
		p.travelling = s.index(float64(p.travel) / travel.Mean)
	}
	s.repairable |= 1 << i
	if p.Kind != laws.Group {
		s.crewed |= 1 << i
	}
}

func (s *system) ageingOf(p *part, speed float64) ageing {
	rate := speed * float64(p.life) / p.Law.Life.Mean
	return ageing{s.index(rate), s.index(rate * (1 - p.Law.Uncovered)), s.index(rate * p.Law.Uncovered)}
}

// index returns the place of a rate among the system's.
func (s *system) index(rate float64) int {
	if !slices.Contains(s.rates, rate) {
		s.rates = append(s.rates, rate)
	}
	return slices.Index(s.rates, rate)
}

func (s *system) all() set { return 1<<len(s.parts) - 1 }

// slow reports whether the chain changes slowly even with nothing to repair.
func (s *system) slow() bool { return s.staged || s.members != 0 }

// newGenerator returns an empty generator with the system's rates, which starts in state 0.
func (s *system) newGenerator(budget Budget, states, moves int) *generator {
	g := &generator{
		budget: budget,
		start:  []weighted{{0, 1}},
		moves:  make([]move, 0, moves),
		first:  make([]uint32, 0, states+1),
		split:  make([]uint32, 0, states),
		kill:   make([]float64, 0, states),
		exit:   make([]float64, 0, states),
	}
	copy(g.rates[:], s.rates)
	return g
}
