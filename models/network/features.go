package network

import (
	"errors"
	"fmt"
	"math/bits"
)

// Features is a set of the things that a network may have beyond links with
// repaired exponential laws. Each solver and fast path lists those that it
// supports and calls [Network.Within], so a feature that is added later is
// declined, never ignored.
type Features uint64

// The features.
const (
	FailingNodes      Features = 1 << iota // a node has a law
	Gateways                               // service comes from gateways
	SharedRisks                            // a group has a law
	Holdup                                 // a group has a battery
	Crews                                  // the number of crews is limited
	BareAvailability                       // a law has no clock
	Unrepaired                             // a timed law has no repair
	GeneralLaws                            // a life or a repair is not exponential
	Ages                                   // a part does not start new
	OneWayLinks                            // a link works in one direction only
	HopLimit                               // service needs a short path
	FlowRequirement                        // service needs capacity
	Quorum                                 // only so many terminals need be served
	ImperfectCoverage                      // a failure may not be handled
	Priorities                             // a law has a priority
	Travel                                 // a repair begins with a journey
	Spares                                 // some parts are in standby
	MinimalRepair                          // a repair leaves a part as old as it was
	PlannedOutages                         // there is maintenance
	PlannedRenewal                         // maintenance makes parts new
)

// AnyCriterion lists the features that change only the [Criterion].
const AnyCriterion = OneWayLinks | HopLimit | FlowRequirement | Quorum

var featureNames = [...]string{
	"failing nodes", "gateways", "shared risks", "batteries", "repair crews",
	"availabilities with no clock", "parts that are never repaired", "times that are not exponential", "parts with an age",
	"one-way links", "a limit on hops", "a least flow", "a least number or share of terminals",
	"imperfect coverage", "priorities of repair", "travel time", "standby", "minimal repair", "maintenance", "maintenance that renews parts",
}

// Features returns what the network has. It visits every part.
func (n *Network) Features() Features {
	has := when(len(n.Gateways) > 0, Gateways) | when(n.Crews > 0, Crews)
	has |= when(n.TravelTime != nil, Travel) | when(len(n.Standby) > 0, Spares)
	for _, m := range n.Maintenance {
		has |= PlannedOutages | when(m.Renew, PlannedRenewal)
	}
	r := n.Requirements
	has |= when(r.MaxHops > 0, HopLimit) | when(r.MinFlow > 0, FlowRequirement) | when(r.AtLeast > 0 || r.AtLeastShare > 0, Quorum)
	for i := range n.Nodes {
		has |= when(n.Nodes[i].Law != nil, FailingNodes) | n.Nodes[i].Law.Features()
	}
	var last *Law // most links of a large network share one
	for i := range n.Links {
		l := &n.Links[i]
		has |= when(l.OneWay, OneWayLinks)
		if l.Law != last {
			has, last = has|l.Law.Features(), l.Law
		}
	}
	for _, g := range n.Groups {
		has |= when(g.Law != nil, SharedRisks|when(g.Holdup > 0, Holdup)) | g.Law.Features()
	}
	return has
}

// Features returns what the law, which may be nil, brings to a network.
func (l *Law) Features() Features {
	switch {
	case l == nil:
		return 0
	case l.Life == nil:
		return BareAvailability | when(l.Uncovered > 0, ImperfectCoverage)
	}
	general := l.Life.Family != Exponential || l.Repair != nil && l.Repair.Family != Exponential
	return when(l.Repair == nil, Unrepaired) | when(general, GeneralLaws) | when(l.Age > 0, Ages) |
		when(l.Uncovered > 0, ImperfectCoverage) | when(l.Priority != 0, Priorities) | when(l.MinimalRepair, MinimalRepair)
}

func when(holds bool, f Features) Features {
	if holds {
		return f
	}
	return 0
}

// Within returns nil if the network has only supported features. Otherwise
// the error names the method and the first feature that it declines, and
// matches [errors.ErrUnsupported].
func (n *Network) Within(supported Features, method string) error {
	if declined := n.Features() &^ supported; declined != 0 {
		return unsupportedError(fmt.Sprintf("%s does not cover %s", method, featureNames[bits.TrailingZeros64(uint64(declined))]))
	}
	return nil
}

type unsupportedError string

func (e unsupportedError) Error() string { return string(e) }

func (unsupportedError) Unwrap() error { return errors.ErrUnsupported }
