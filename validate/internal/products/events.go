package products

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// An Event is one node of an event tree.
type Event struct {
	// Parent is the place of the event that it splits from, or −1 for the first.
	Parent int
	// Given holds the links that it fixes.
	Given Term
	// Success is the event with the rest of a path working too. It is nil if no
	// path is left, and then the event is a failure.
	Success *Term
	// Probability is that of the success, or else of the failure.
	Probability float64
}

// Events returns the whole tree of [EventTree] in the paper's order, which is
// that of arrival. With more than limit events the error is [ErrTooMany].
//
// A shortest path never takes a link against the way in which an earlier event
// fixed it, so an event's arcs can be written as links.
func Events(ctx context.Context, net *network.Network, source, target int, parts frontier.Parts, limit int) ([]Event, error) {
	t, err := newEventTree(net, source, target, parts)
	if err != nil {
		return nil, err
	}
	events, open := []Event{{Parent: -1}}, []*event{{probability: parts.Nodes[source].Up}}
	for i := 0; i < len(events); i++ {
		if len(events) > limit {
			return nil, ErrTooMany
		}
		t.load(open[i])
		path, found := t.path()
		p, term := open[i].probability, events[i].Given
		for k, a := range path {
			up, down := t.chances(a)
			open = append(open, &event{parent: open[i], working: path[:k], failed: a, probability: p * down})
			events = append(events, Event{Parent: i, Given: Term{term.Up, slices.Concat(term.Down, []int{a.link})}})
			p, term.Up = p*up, slices.Concat(term.Up, []int{a.link})
		}
		events[i].Probability = p
		if found {
			events[i].Success = &term
		}
	}
	return events, ctx.Err()
}
