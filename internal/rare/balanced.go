package rare

import (
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Snapshots draws independent states of a network's long run. Parts with no crew
// are independent there, each down with its share of the time, so a snapshot need
// not wait for the slowest to change. It is read-only.
//
// Where parts are few, most draws are balanced: each part takes its rarer state,
// down or up, with a raised chance. Their mixture with the plain draws meets every
// state of the network, so it serves any measure, and no weight exceeds 4.
type Snapshots struct {
	// Balanced says that some draws are.
	Balanced bool
	// Draws is the number in a sample.
	Draws int

	system *system
	// chances holds each part's chance of being down, and of being up, in each
	// component of the mixture. The first is plain.
	chances [][][2]float64
}

const (
	// inSnapshots lists the features under which parts are independent.
	inSnapshots = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
		network.BareAvailability | network.GeneralLaws | network.Ages | network.AnyCriterion | network.Travel | network.Priorities

	// A run of leastSamples expects to meet each state so often.
	leastSamples, visitsToState = 100, 5
	mostBalanced                = 17
)

// NewSnapshots returns them balanced if a run within a budget of draws can then
// meet every state. An error says why the parts are not independent.
func NewSnapshots(net *network.Network, draws float64) (*Snapshots, error) {
	if err := net.Within(inSnapshots, "sampling by snapshots"); err != nil {
		return nil, err
	}
	if renewal.Crews(net, nil) > 0 {
		return nil, errors.New("crews make the parts depend on each other")
	}
	sys, err := newSystem(withoutJourneys(net))
	if err != nil {
		return nil, err
	}
	var plain [][2]float64
	locked := 0
	for _, p := range sys.parts {
		up := 1 - p.chance
		if duration.Locked(p.law) {
			locked++
		}
		switch law := p.law; {
		case locked > 1:
			return nil, errors.New("parts whose lifetime and repair time are both fixed or empirical may keep in step")
		case law.Life == nil:
			up = law.Availability
		case p.holdup == 0:
			up = law.Life.Mean / (law.Life.Mean + law.Repair.Mean)
		}
		plain = append(plain, [2]float64{p.chance, up})
	}
	const leastDraws = 64
	s, parts := &Snapshots{Draws: leastDraws, system: sys, chances: [][][2]float64{plain}}, float64(len(plain))
	// The last component makes all states equally likely.
	raised := []float64{min(1/parts, 0.5), min(2.5/parts, 0.5), 0.5}
	each := math.Ceil(visitsToState * math.Exp2(parts) / leastSamples)
	if parts > mostBalanced || leastSamples*each*float64(1+len(raised)) > draws {
		return s, nil
	}
	for _, least := range raised {
		chances := make([][2]float64, len(plain))
		for i, c := range plain {
			down := min(max(c[0], least), 1-least)
			chances[i] = [2]float64{down, 1 - down}
		}
		s.chances = append(s.chances, chances)
	}
	s.Balanced, s.Draws = true, max(leastDraws, int(each)*len(s.chances))
	return s, nil
}

// withoutJourneys returns a network of independent parts with the same long run,
// in which each journey is a part of its repair. Where no job waits, priorities do nothing.
func withoutJourneys(net *network.Network) *network.Network {
	same := *net
	same.Nodes, same.Links, same.TravelTime = slices.Clone(net.Nodes), slices.Clone(net.Links), nil
	fold := func(law **network.Law) {
		if *law == nil {
			return
		}
		l := **law
		l.Priority, *law = 0, &l
		if travel := net.TravelTime; travel != nil && l.Repair != nil {
			// Only the mean counts, and whether the cycles may keep in step.
			sum := &network.Dist{Family: network.Exponential, Mean: travel.Mean + l.Repair.Mean}
			if duration.Discrete(travel) && duration.Discrete(l.Repair) {
				sum.Family = network.Fixed
			}
			l.Repair = sum
		}
	}
	for i := range same.Nodes {
		fold(&same.Nodes[i].Law)
	}
	for i := range same.Links {
		fold(&same.Links[i].Law)
	}
	return &same
}

// Causes returns each part's number among the [renewal.Causes], and the rate at
// which it is repaired while down.
func (s *Snapshots) Causes() (causes []int, rates []float64) {
	for _, p := range s.system.parts {
		causes, rates = append(causes, p.cause), append(rates, 1/p.outage)
	}
	return causes, rates
}

// A SnapshotSampler draws [Snapshots]. It belongs to one goroutine.
type SnapshotSampler struct {
	*Snapshots
	*state
}

// NewSampler returns a sampler for one goroutine.
func (s *Snapshots) NewSampler() *SnapshotSampler {
	return &SnapshotSampler{s, s.system.newState()}
}

// World returns the world that the draws put in their states.
func (s *SnapshotSampler) World() *world.World { return s.w }

// Sample makes the draws of one, and calls look after each. The weights add up to
// 1 on average. It stops, reporting false, if look does.
func (s *SnapshotSampler) Sample(seeds sim.Seeds, look func(weight float64) bool) bool {
	random, components := seeds.Stream("rare", 0), len(s.chances)
	s.w.Begin(seeds, false)
	clear(s.down)
	for _, p := range s.dead {
		s.w.Hold(p)
	}
	for draw := range s.Draws {
		for i, c := range s.chances[draw%components] {
			s.set(int32(i), random.Float64() < c[0])
		}
		density := 1.0
		for _, chances := range s.chances[1:] {
			ratio := 1.0
			for i, down := range s.down {
				side := 1
				if down {
					side = 0
				}
				ratio *= chances[i][side] / s.chances[0][i][side]
			}
			density += ratio
		}
		if !look(float64(components) / density / float64(s.Draws)) {
			return false
		}
	}
	return true
}

// Events returns about the work of a draw.
func (s *Snapshots) Events() int64 { return 1 + int64(len(s.system.parts)*(1+len(s.chances))/8) }

// Critical appends the parts whose repair would bring the network up from the
// present state, in which it is down. It also returns the rate of those repairs,
// whose mean is the failure frequency.
func (s *SnapshotSampler) Critical(parts []int) (_ []int, rate float64) {
	for i := range int32(len(s.down)) {
		if !s.down[i] {
			continue
		}
		if s.critical(i) {
			parts, rate = append(parts, int(i)), rate+1/s.parts[i].outage
		}
		s.set(i, true)
	}
	return parts, rate
}
