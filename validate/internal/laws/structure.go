package laws

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// Counted returns the parts that questions of structure are about: those that
// can fail or, in a network with no laws at all, the links.
func Counted(net *network.Network) []Part {
	parts := Failing(net)
	if len(parts) > 0 {
		return parts
	}
	for l := range net.Links {
		parts = append(parts, Part{Kind: Link, Index: l})
	}
	return parts
}

// Even gives each of the [Counted] parts an even chance of being down.
func Even(net *network.Network) frontier.Parts {
	all := Perfect(net)
	for _, p := range Counted(net) {
		*p.In(all) = frontier.Part{Up: 0.5, Down: 0.5}
	}
	return all
}

// WithoutRepair returns a network with no repair whose first failure comes when
// net's does. There is one if every repaired part is a single point of failure,
// since no repair can then come in time. Otherwise it returns nil, as it does
// where finding out would take too long or ctx ends.
func WithoutRepair(ctx context.Context, net *network.Network) *network.Network {
	if net.Within(Evaluated|network.ImperfectCoverage, "leaving out repair") != nil {
		return nil
	}
	repaired := slices.DeleteFunc(Failing(net), func(p Part) bool { return p.Law.Repair == nil })
	if len(repaired) == 0 {
		return net
	}
	if len(repaired)*(len(net.Nodes)+len(net.Links)) > 2e7 {
		return nil
	}
	structure := NewStructure(net)
	if slices.ContainsFunc(repaired, func(p Part) bool { return ctx.Err() != nil || p.Holdup > 0 || structure.Survives([]Part{p}) }) {
		return nil
	}
	return Unrepaired(net)
}
