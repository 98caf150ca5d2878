package failure

import (
	"errors"
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// length names a link's length, in its attributes and in the expressions of its law.
const length = "length"

// readLinkStatement is [readStatement] for a table that may apply to links. If
// that uses their length, [assigner.measured] reads it for each.
func readLinkStatement(t config.Value) statement {
	if !slices.ContainsFunc(topology.LawKeys, func(key string) bool { return t.Has(key) && t.Get(key).Uses(length) }) {
		return readStatement(t)
	}
	s := statement{at: t, byLength: true, hasLaw: t.Has(statingKeys...)}
	s.readAge()
	return s
}

// measured returns a part's layers with those that use its length worked out.
func (a *assigner) measured(part world.Part, layers []*statement) (read []*statement) {
	for i, s := range layers {
		if !s.byLength {
			read = append(read, s)
			continue
		}
		if !part.IsLink() { // which has no length, as reading will say
			read = append(read, new(readStatement(s.at)))
			continue
		}
		metres, lacking := a.lengthOf(part)
		replaced := !s.age.Present() && slices.ContainsFunc(layers[i+1:], func(later *statement) bool { return later.hasLaw })
		switch {
		case lacking == "":
			read = append(read, a.readAt(s.at, part, metres))
		case !replaced:
			s.at.Fail(fmt.Sprintf("this law uses length, and %s has none: %s", a.source.Name(part), lacking),
				"give it tags = { length = … } in metres, fixed positions at both ends, or a law of its own")
		}
	}
	return read
}

// readAt reads a statement for one link, and names that in any mistake.
func (a *assigner) readAt(t config.Value, link world.Part, metres float64) *statement {
	sound := t.Err() == nil
	s := readStatement(t.Given(length, metres))
	if mistake, ok := errors.AsType[*config.Error](t.Err()); ok && sound {
		mistake.Problem += fmt.Sprintf(" (for %s, of length %.6g)", a.source.Name(link), metres)
	}
	return &s
}

// lengthOf returns a link's length in metres, or why it has none.
func (a *assigner) lengthOf(link world.Part) (metres float64, lacking string) {
	if stated := a.source.Attributes(link, length).Get(length); stated.Present() {
		return stated.NonNegative(), ""
	}
	net := a.p.Network
	l := &net.Links[link.Index()]
	for _, end := range []int{int(l.From), int(l.To)} {
		switch name := a.source.Name(world.Node(end)); {
		case mobility.Of(a.p).Loose(end):
			return 0, name + " is placed at random or moves"
		case !net.Nodes[end].Placed:
			return 0, name + " has no position"
		}
	}
	a.source.UsesDistance(0)
	from, to := &net.Nodes[l.From], &net.Nodes[l.To]
	return net.Distance(from.X, from.Y, to.X, to.Y), ""
}
