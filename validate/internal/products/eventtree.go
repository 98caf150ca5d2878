package products

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// Bounds is the state of an event tree. The three probabilities sum to 1, so
// the terminals are connected with a probability from Up to Up + Open.
type Bounds struct {
	// Events is how many events have been decided.
	Events         int
	Up, Down, Open float64
}

// maxOpenEvents keeps an event tree within about 100 MB.
const maxOpenEvents = 600_000

// EventTree bounds the probability that source reaches target, by the method
// of Dominiak et al. (2007). It returns the bounds after 1, 10, 100… events and
// at the end, which comes when no event is open or limit have been decided.
// Links and nodes must fail independently.
//
// Each link is two arcs, and an arc works if its link and its far end do. An
// event fixes some arcs. If a path avoids its failed arcs, it splits into the
// success that the path works and one event for each arc that may be the first
// to fail. The paper takes events in order of arrival; taking the likeliest
// first closes the bounds sooner.
func EventTree(ctx context.Context, net *network.Network, source, target int, parts frontier.Parts, limit int) ([]Bounds, error) {
	t, err := newEventTree(net, source, target, parts)
	if err != nil {
		return nil, err
	}
	t.now.Down = parts.Nodes[source].Down
	t.push(&event{probability: parts.Nodes[source].Up})
	var history []Bounds
	for next := 1; t.open.Len() > 0 && t.now.Events < limit && t.work < maxWork && t.open.arrived < maxOpenEvents; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if t.now.Events%64 == 0 {
			progress.Report(ctx, max(float64(t.now.Events)/float64(limit), float64(t.work)/maxWork, float64(t.open.arrived)/maxOpenEvents))
		}
		if t.now.Events == next {
			history, next = append(history, t.bounds()), 10*next
		}
		t.decide(t.open.take())
	}
	return append(history, t.bounds()), nil
}

// An event is its parent with some arcs working and one more failed.
type event struct {
	parent      *event
	working     []arc
	failed      arc
	probability float64
}

type mark int8

const (
	undecided mark = iota
	works
	fails
)

// entries is what an event says of the arcs into one node.
type entries struct {
	// working says that one works, so that the node itself does.
	working bool
	// lost is the chance that the links of the failed ones are all down.
	lost float64
}

type eventTree struct {
	*pathFinder
	parts frontier.Parts
	open  queue[*event]
	now   Bounds

	// marks and entries are those of the event that is loaded.
	loaded  *event
	marks   []mark
	entries []entries
}

func newEventTree(net *network.Network, source, target int, parts frontier.Parts) (*eventTree, error) {
	return &eventTree{
		pathFinder: newPathFinder(arcsOf(net), source, target), parts: parts, loaded: &event{},
		marks: make([]mark, 2*len(net.Links)), entries: slices.Repeat([]entries{{lost: 1}}, len(net.Nodes)),
	}, net.Within(pairFeatures, "the event tree")
}

func (a arc) index() int {
	if a.from < a.to {
		return 2 * a.link
	}
	return 2*a.link + 1
}

func (t *eventTree) push(e *event) {
	if e.probability > 0 {
		t.open.add(-e.probability, e)
	}
}

func (t *eventTree) bounds() Bounds {
	b := t.now
	for _, e := range t.open.entries {
		b.Open += e.item.probability
	}
	return b
}

func (t *eventTree) decide(e *event) {
	t.now.Events++
	t.load(e)
	path, found := t.path()
	if !found {
		t.now.Down += e.probability
		return
	}
	p := e.probability
	for i, a := range path {
		up, down := t.chances(a)
		t.push(&event{parent: e, working: path[:i], failed: a, probability: p * down})
		p *= up
	}
	t.now.Up += p
}

// load sets the marks and entries to those of e.
func (t *eventTree) load(e *event) {
	unload := func(a arc) { t.marks[a.index()], t.entries[a.to] = undecided, entries{lost: 1} }
	for last := t.loaded; last.parent != nil; last = last.parent {
		unload(last.failed)
		for _, a := range last.working {
			unload(a)
		}
		t.work += 2 * (1 + len(last.working))
	}
	t.loaded = e
	for ; e.parent != nil; e = e.parent {
		t.marks[e.failed.index()] = fails
		t.entries[e.failed.to].lost *= t.parts.Links[e.failed.link].Down
		for _, a := range e.working {
			t.marks[a.index()] = works
			t.entries[a.to].working = true
		}
	}
}

// chances returns the probabilities that an undecided arc works and fails,
// given the event. Failed arcs into a node make it likelier that the node
// itself has failed, which is the paper's factor 1 − α + αD.
func (t *eventTree) chances(a arc) (up, down float64) {
	link, node, known := t.parts.Links[a.link], t.parts.Nodes[a.to], t.entries[a.to]
	if known.working || node.Down == 0 {
		return link.Up, link.Down
	}
	alive := node.Up * known.lost
	return alive * link.Up / (node.Down + alive), (node.Down + alive*link.Down) / (node.Down + alive)
}

// path returns the undecided arcs of a fewest-hop path that avoids failed ones.
func (t *eventTree) path() (open []arc, found bool) {
	whole, found := t.shortest(func(a arc) bool { return t.marks[a.index()] != fails })
	return slices.Clone(slices.DeleteFunc(whole, func(a arc) bool { return t.marks[a.index()] != undecided })), found
}
