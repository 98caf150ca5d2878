package rare

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A part is a node, link or group that can fail.
type part struct {
	law     *network.Law
	members []world.Part // what is down while it is
	holdup  float64
	crewed  bool
	group   bool
	cause   int // as in renewal.Causes

	series *series // nil unless it is the first of one

	// chance is its long-run chance of being down. With a crew it is only a guide.
	chance float64
	// outage is the mean time for which it stays down; +Inf with no clock.
	outage float64
}

// A system is a network as a list of parts, the least likely to be down first.
type system struct {
	net       *network.Network
	criterion network.Criterion
	parts     []part
	// firsts lists the first part of each series.
	firsts []int32
	// dead lists what is down for certain.
	dead []world.Part
	// crews is 0 if no repair can wait.
	crews int
}

func newSystem(net *network.Network) (*system, error) {
	if len(net.Nodes)+len(net.Links) > MaxParts {
		return nil, fmt.Errorf("the network has over %d nodes and links", MaxParts)
	}
	if err := net.Within(supported, "importance sampling"); err != nil {
		return nil, err
	}
	s := &system{net: net, criterion: net.Criterion()}
	causes := renewal.CausesOf(net)
	for i, n := range net.Nodes {
		s.add(part{law: n.Law, members: []world.Part{world.Node(i)}, cause: causes.Part(world.Node(i))})
	}
	for i, l := range net.Links {
		s.add(part{law: l.Law, members: []world.Part{world.Link(i)}, cause: causes.Part(world.Link(i))})
	}
	for i, g := range net.Groups {
		s.add(part{law: g.Law, members: renewal.Members(g), holdup: g.Holdup, group: true, cause: causes.Group(i)})
	}
	s.assignCrews()
	for i := range s.parts {
		s.parts[i].gauge()
	}
	s.parts = slices.DeleteFunc(s.parts, func(p part) bool { return p.chance == 0 })
	slices.SortStableFunc(s.parts, func(a, b part) int { return cmp.Compare(a.chance, b.chance) })
	s.findSeries()
	return s, nil
}

func (s *system) add(p part) {
	switch {
	case p.law == nil:
	case p.law.Life == nil && p.law.Availability == 0:
		s.dead = append(s.dead, p.members...)
	default:
		s.parts = append(s.parts, p)
	}
}

func (s *system) assignCrews() {
	var customers []*part
	for i := range s.parts {
		if p := &s.parts[i]; !p.group && p.law.Repair != nil {
			customers = append(customers, p)
		}
	}
	if s.net.Crews == 0 || s.net.Crews >= len(customers) {
		return
	}
	s.crews = s.net.Crews
	for _, p := range customers {
		p.crewed = true
	}
}

// gauge fills in the part's chance and outage.
func (p *part) gauge() {
	switch law := p.law; {
	case law.Life == nil:
		p.chance, p.outage = law.Unavailability, math.Inf(1)
	case p.holdup > 0:
		excess := duration.Excess(law.Repair, p.holdup)
		p.chance, p.outage = excess/(law.Life.Mean+law.Repair.Mean), excess/duration.Survival(law.Repair, p.holdup)
	default:
		p.chance, p.outage = duration.DownShare(law), law.Repair.Mean
	}
}

// restOfOutage draws how long the part stays down from a random instant at
// which it is. Behind a battery that is by inversion.
func (p *part) restOfOutage(r *sim.Stream) float64 {
	if p.holdup == 0 {
		return duration.Biased(p.law.Repair, 1, r) * r.Float64()
	}
	excess := duration.Excess(p.law.Repair, p.holdup) * (1 - r.Float64())
	low, high := 0.0, p.outage
	for duration.Excess(p.law.Repair, p.holdup+high) > excess {
		low, high = high, 2*high
	}
	for range 24 {
		if middle := (low + high) / 2; duration.Excess(p.law.Repair, p.holdup+middle) > excess {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// forcible returns why the parts' failures cannot be forced, or nil.
func (s *system) forcible() error {
	for _, p := range s.parts {
		if p.crewed && !duration.HasHazard(p.law.Life) {
			return errors.New("with crews, lifetimes must be exponential, lognormal, or Weibull or gamma with a shape of 1 or more")
		}
		if duration.Locked(p.law) {
			return errors.New("parts whose lifetime and repair time are both fixed or empirical may keep in step")
		}
	}
	return nil
}

// A state is a set of failed parts, with a world to say whether the network is up.
type state struct {
	*system
	w    *world.World
	down []bool
	// work counts steps, each of a fraction of an event.
	work int64
}

const stepsPerEvent = 2

func (s *system) newState() *state {
	return &state{system: s, w: world.New(s.net), down: make([]bool, len(s.parts))}
}

// reset puts every part up.
func (s *state) reset() {
	s.w.Begin(sim.Seeds{}, false)
	clear(s.down)
	for _, p := range s.dead {
		s.w.Hold(p)
	}
	s.work += 2 + int64(s.w.Links()+len(s.net.Nodes))/8
}

func (s *state) set(i int32, down bool) {
	if s.down[i] == down {
		return
	}
	s.down[i] = down
	for _, p := range s.parts[i].members {
		s.work++
		if down {
			s.w.Hold(p)
		} else {
			s.w.Release(p)
		}
	}
}

// critical reports whether repairing part i would bring the network up. If it
// would not, the part is left repaired.
func (s *state) critical(i int32) bool {
	s.set(i, false)
	if !s.criterion.Connectivity { // each verdict may take a walk over the network
		s.work += int64(len(s.net.Nodes)+len(s.net.Links)) / 4
	}
	if !s.w.Up() {
		return false
	}
	s.set(i, true)
	s.work += int64(len(s.net.Nodes)) / 4
	return true
}

// blames reports whether the present outage is put down to a minimal cut whose
// parts are all down. Every outage is blamed on exactly one: what is left
// after repairing, in order, each failed part that is not critical.
func (s *state) blames(cut []int32, repaired *[]int32) bool {
	blamed, next := true, 0
	*repaired = (*repaired)[:0]
	for i := int32(0); blamed && int(i) < len(s.down); i++ {
		if !s.down[i] {
			continue
		}
		inCut := next < len(cut) && cut[next] == i
		if inCut {
			next++
		}
		critical := s.critical(i)
		blamed = critical == inCut
		if !critical {
			*repaired = append(*repaired, i)
		}
	}
	for _, i := range *repaired {
		s.set(i, true)
	}
	return blamed
}

// Simplified returns a network like net that a proposal can more likely be made
// for: without crews, and with exponential times of the same means.
func Simplified(net *network.Network) *network.Network {
	simple := *net
	simple.Nodes, simple.Links, simple.Groups, simple.Crews = slices.Clone(net.Nodes), slices.Clone(net.Links), slices.Clone(net.Groups), 0
	simplify := func(law **network.Law) {
		if l := *law; l != nil && l.Repair != nil {
			*law = &network.Law{
				Life:   &network.Dist{Family: network.Exponential, Mean: l.Life.Mean},
				Repair: &network.Dist{Family: network.Exponential, Mean: l.Repair.Mean},
			}
		}
	}
	for i := range simple.Nodes {
		simplify(&simple.Nodes[i].Law)
	}
	for i := range simple.Links {
		simplify(&simple.Links[i].Law)
	}
	for i := range simple.Groups {
		simplify(&simple.Groups[i].Law)
	}
	return &simple
}
