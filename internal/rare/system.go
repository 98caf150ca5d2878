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
	s, err := partsOf(net, supported, "importance sampling")
	if err != nil {
		return nil, err
	}
	for i := range s.parts {
		s.parts[i].gauge()
	}
	s.parts = slices.DeleteFunc(s.parts, func(p part) bool { return p.chance == 0 })
	slices.SortStableFunc(s.parts, func(a, b part) int { return cmp.Compare(a.chance, b.chance) })
	s.findSeries()
	return s, nil
}

// partsOf returns a system whose parts are yet to be gauged, unless the network
// is too large or has more than the features that some method covers.
func partsOf(net *network.Network, covered network.Features, method string) (*system, error) {
	if len(net.Nodes)+len(net.Links) > MaxParts {
		return nil, fmt.Errorf("the network has over %d nodes and links", MaxParts)
	}
	if err := net.Within(covered, method); err != nil {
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
	return s, nil
}

func (s *system) add(p part) {
	switch {
	case p.law == nil:
	case neverUp(p.law):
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

// neverUp reports whether a law, which may be nil, is a bare availability of 0.
func neverUp(law *network.Law) bool { return law != nil && law.Life == nil && law.Availability == 0 }

// travel returns a network's travel time, unless the part is a group, which needs no journey.
func (p *part) travel(time *network.Dist) *network.Dist {
	if p.group {
		return nil
	}
	return time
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
			return errInStep
		}
	}
	return nil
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
