// Package products explains a network's reliability rather than only computing
// it: as a sum of disjoint products, by the bounds of an event tree, and by its
// minimal cuts.
package products

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

// ErrTooMany says that an expansion was stopped at its limit of terms or work.
var ErrTooMany = errors.New("the expression has too many terms")

// maxWork limits the links that one search may visit, to a few seconds' worth.
const maxWork = 3e8

// A Term is an event in which the terminals are connected. The terms of an
// expansion exclude each other, so their probabilities add.
type Term struct {
	// Up and Down are the links that do and do not carry the connection, each
	// in the order that the expansion decided them.
	Up, Down []int
}

// pairFeatures lists what a path between two nodes can account for. A shared
// risk makes the parts of a path fail together.
const pairFeatures = network.FailingNodes | network.Gateways | network.Crews | laws.AnyLaw | laws.Dispatch

// An arc is a link seen from one end.
type arc struct{ link, from, to int }

func arcsOf(net *network.Network) [][]arc {
	arcs := make([][]arc, len(net.Nodes))
	for l, link := range net.Links {
		a, b := int(link.From), int(link.To)
		arcs[a], arcs[b] = append(arcs[a], arc{l, a, b}), append(arcs[b], arc{l, b, a})
	}
	return arcs
}

// Expand returns the disjoint products for a connection from source to target,
// by the expansion of Kharbash and Wang (2007) and in their order. The nodes
// already reached are merged into the source. Its links are then tried in turn,
// those to the target first, then by far end, then by near end: each either
// works and merges its far end, or is down in all later terms.
//
// Nodes ascend by id where ids are whole numbers, and otherwise as listed.
// With more than limit terms the error is [ErrTooMany].
func Expand(ctx context.Context, net *network.Network, source, target, limit int) ([]Term, error) {
	if err := net.Within(pairFeatures, "the sum of disjoint products"); err != nil {
		return nil, err
	}
	e := &expansion{
		ctx: ctx, arcs: arcsOf(net), rank: ranks(net), target: target, limit: limit,
		merged: make([]bool, len(net.Nodes)), down: make([]bool, len(net.Links)), visited: make([]int, len(net.Nodes)),
		terms: []Term{},
	}
	// Where only one path works, the term that holds has just that path up.
	if newPathFinder(e.arcs, source, target).fewestPaths() > float64(limit) {
		return nil, ErrTooMany
	}
	e.rank[target] = -1
	if err := e.merge(source); err != nil {
		return nil, err
	}
	return e.terms, nil
}

func ranks(net *network.Network) []int {
	type key struct{ named, number, node int }
	keys := make([]key, len(net.Nodes))
	for v, node := range net.Nodes {
		number, err := strconv.Atoi(node.ID)
		keys[v] = key{0, number, v}
		if err != nil {
			keys[v] = key{1, v, v}
		}
	}
	slices.SortStableFunc(keys, func(a, b key) int { return cmp.Or(a.named-b.named, cmp.Compare(a.number, b.number)) })
	rank := make([]int, len(keys))
	for i, k := range keys {
		rank[k.node] = i
	}
	return rank
}

type expansion struct {
	ctx           context.Context
	arcs          [][]arc
	rank          []int
	target, limit int

	reached      []int
	merged, down []bool
	prefix       Term
	terms        []Term

	visited        []int
	searches, work int
}

// merge adds node to the source and emits every term that extends the prefix.
func (e *expansion) merge(node int) error {
	e.merged[node], e.reached = true, append(e.reached, node)
	downBefore := len(e.prefix.Down)
	for _, a := range e.row() {
		// A branch that cannot reach the target emits nothing, but may take
		// exponentially long to do so.
		if !e.canConnect() {
			break
		}
		if err := e.follow(a); err != nil {
			return err
		}
		e.down[a.link], e.prefix.Down = true, append(e.prefix.Down, a.link)
	}
	for _, l := range e.prefix.Down[downBefore:] {
		e.down[l] = false
	}
	e.prefix.Down = e.prefix.Down[:downBefore]
	e.merged[node], e.reached = false, e.reached[:len(e.reached)-1]
	return nil
}

// follow emits the terms in which a works.
func (e *expansion) follow(a arc) error {
	if len(e.terms) == e.limit || e.work > maxWork {
		return ErrTooMany
	}
	if err := e.ctx.Err(); err != nil {
		return err
	}
	progress.Report(e.ctx, max(float64(len(e.terms))/float64(e.limit), float64(e.work)/maxWork))
	e.prefix.Up = append(e.prefix.Up, a.link)
	defer func() { e.prefix.Up = e.prefix.Up[:len(e.prefix.Up)-1] }()
	if a.to != e.target {
		return e.merge(a.to)
	}
	e.work += 30 * (len(e.prefix.Up) + len(e.prefix.Down)) // keeps long terms from filling memory
	e.terms = append(e.terms, Term{slices.Clone(e.prefix.Up), slices.Clone(e.prefix.Down)})
	return nil
}

// row lists the undecided links that leave the merged source.
func (e *expansion) row() []arc {
	var row []arc
	for _, v := range e.reached {
		for _, a := range e.arcs[v] {
			if !e.merged[a.to] && !e.down[a.link] {
				row = append(row, a)
			}
		}
		e.work += 4 * len(e.arcs[v])
	}
	slices.SortFunc(row, func(a, b arc) int {
		return cmp.Or(e.rank[a.to]-e.rank[b.to], e.rank[a.from]-e.rank[b.from], a.link-b.link)
	})
	return row
}

// canConnect reports whether the links not yet down join the target to the source.
func (e *expansion) canConnect() bool {
	e.searches++
	e.visited[e.target] = e.searches
	queue := []int{e.target}
	for i := 0; i < len(queue); i++ {
		e.work += len(e.arcs[queue[i]])
		for _, a := range e.arcs[queue[i]] {
			if e.down[a.link] || e.visited[a.to] == e.searches {
				continue
			}
			if e.merged[a.to] {
				return true
			}
			e.visited[a.to], queue = e.searches, append(queue, a.to)
		}
	}
	return false
}
