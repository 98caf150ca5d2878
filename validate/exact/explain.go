package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/products"
)

// ErrTooManyTerms says that an expression is beyond its limit of terms or work.
var ErrTooManyTerms = products.ErrTooMany

// A Search says how far to look for cuts, terms or events.
type Search struct {
	// Limit is the most to find. It must not be negative.
	Limit int
	// Chances come from [PartsLongRun], [PartsAt] or the caller, and a part that
	// they leave out is always up. With none, every probability is NaN.
	Chances []Chance
}

// A Cut is a minimal set of parts whose failure brings the network down. It is
// empty if the network is down with everything up.
type Cut struct {
	Parts []Part
	// Probability is the chance that all of them are down.
	Probability float64
}

// A CutList holds the first minimal cuts in some order.
type CutList struct {
	Cuts []Cut
	// All says that the network has no others. If it is false and there are
	// fewer cuts than were asked for, the search reached its limit of work.
	All bool
}

// SmallestCuts returns the minimal cuts of fewest parts, and among equals the
// likeliest first. They are of [Parts] or, if there are none, of links.
func (s *Solver) SmallestCuts(ctx context.Context, search Search) (CutList, error) {
	return s.cuts(ctx, search, products.Smallest)
}

// LikeliestCuts returns the minimal cuts whose parts are likeliest to be all
// down. With no chances, those are the smallest.
func (s *Solver) LikeliestCuts(ctx context.Context, search Search) (CutList, error) {
	return s.cuts(ctx, search, products.Likeliest)
}

func (s *Solver) cuts(ctx context.Context, search Search, order products.Order) (CutList, error) {
	all, err := s.begin(search)
	if err != nil {
		return CutList{}, err
	}
	down := func(p laws.Part) float64 { return p.In(all).Down }
	if len(search.Chances) == 0 {
		down = func(laws.Part) float64 { return 0.5 }
	}
	found, complete, err := products.Cuts(ctx, s.net, laws.Counted(s.net), down, order, min(search.Limit, math.MaxInt-1)+1)
	if err != nil {
		return CutList{}, err
	}
	list := CutList{All: complete && len(found) <= search.Limit}
	for _, parts := range found[:min(search.Limit, len(found))] {
		product := 1.0
		for _, p := range parts {
			product *= down(p)
		}
		list.Cuts = append(list.Cuts, Cut{partsOf(parts), search.known(product)})
	}
	return list, nil
}

func (s *Solver) begin(search Search) (frontier.Parts, error) {
	if search.Limit < 0 {
		return frontier.Parts{}, fmt.Errorf("the limit %d is negative", search.Limit)
	}
	return s.probabilities(search.Chances)
}

// known returns p if there are chances for it to rest on, and otherwise NaN.
func (search Search) known(p float64) float64 {
	if len(search.Chances) == 0 {
		return math.NaN()
	}
	return p
}

// An Expression is two-terminal reliability as a sum of disjoint products. In
// its text a link works with probability p and is down with q, and a node
// works with probability a.
type Expression struct {
	Terms       []Term
	Text, LaTeX string
	// Probability is the sum of the terms'.
	Probability float64
}

// A Term is one of the exclusive events in which the terminals are connected.
type Term struct {
	// Up and Down are the links that do and do not carry the connection.
	Up, Down    []int
	Text        string
	Probability float64
}

// Pair returns the two nodes whose connection is all that the network needs:
// its two terminals, or its one terminal and one gateway.
func (s *Solver) Pair() (source, target int, ok bool) { return laws.Pair(s.net) }

var errNoPair = errors.New("the method is for two terminals, or one terminal and one gateway")

// DisjointProducts expands the connection of the [Solver.Pair] as Kharbash and
// Wang do. It declines shared risks, and may return [ErrTooManyTerms].
func (s *Solver) DisjointProducts(ctx context.Context, search Search) (Expression, error) {
	source, target, ok := s.Pair()
	if !ok {
		return Expression{}, errNoPair
	}
	all, err := s.begin(search)
	if err != nil {
		return Expression{}, err
	}
	terms, err := products.Expand(ctx, s.net, source, target, search.Limit)
	if err != nil {
		return Expression{}, err
	}
	return s.expression(terms, search, all), nil
}

func (s *Solver) expression(terms []products.Term, search Search, all frontier.Parts) (e Expression) {
	plain, latex := products.Text(s.net), products.LaTeX(s.net)
	var texts, formulas []string
	for _, t := range terms {
		term := Term{t.Up, t.Down, plain.Term(t), search.known(t.Probability(s.net, all))}
		e.Terms, texts, formulas = append(e.Terms, term), append(texts, term.Text), append(formulas, latex.Term(t))
		e.Probability += term.Probability
	}
	e.Probability = search.known(min(1, e.Probability))
	e.Text = cmp.Or(strings.Join(texts, " + "), "0")
	e.LaTeX = "\\begin{align*}\nR &= " + cmp.Or(strings.Join(formulas, " \\\\\n  &+ "), "0") + "\n\\end{align*}"
	return e
}

// An Event is one node of an event tree.
type Event struct {
	// Parent is the place of the event that it splits from, or −1 for the first.
	Parent int
	// Up and Down are the links that it fixes, and Path the further ones that
	// make it a success. It is a failure if Path is nil.
	Up, Down, Path []int
	// Probability is that of the success, or else of the failure.
	Probability float64
}

// Events returns the whole event tree of the [Solver.Pair], in the order of
// Dominiak et al., and the sum of its successes. It declines shared risks, and
// may return [ErrTooManyTerms].
func (s *Solver) Events(ctx context.Context, search Search) ([]Event, Expression, error) {
	source, target, ok := s.Pair()
	if !ok {
		return nil, Expression{}, errNoPair
	}
	all, err := s.begin(search)
	if err != nil {
		return nil, Expression{}, err
	}
	tree, err := products.Events(ctx, s.net, source, target, all, search.Limit)
	events := make([]Event, len(tree))
	var successes []products.Term
	for i, e := range tree {
		events[i] = Event{Parent: e.Parent, Up: e.Given.Up, Down: e.Given.Down, Probability: search.known(e.Probability)}
		if e.Success != nil {
			events[i].Path, successes = append([]int{}, e.Success.Up[len(e.Given.Up):]...), append(successes, *e.Success)
		}
	}
	return events, s.expression(successes, search, all), err
}

// A Stage holds an event tree's bounds once so many events have been decided.
type Stage struct {
	Events int
	// The chance of a connection lies from Up to Up + Open, and that of none
	// from Down to Down + Open.
	Up, Down, Open float64
}

// EventTree bounds the connection of the [Solver.Pair] as Dominiak et al. do,
// after 1, 10, 100… events and at the end. It needs chances, and declines
// shared risks.
func (s *Solver) EventTree(ctx context.Context, search Search) ([]Stage, error) {
	source, target, ok := s.Pair()
	if !ok {
		return nil, errNoPair
	}
	if len(search.Chances) == 0 {
		return nil, errors.New("an event tree needs the chances of the parts")
	}
	all, err := s.begin(search)
	if err != nil {
		return nil, err
	}
	history, err := products.EventTree(ctx, s.net, source, target, all, search.Limit)
	var stages []Stage
	for _, b := range history {
		stages = append(stages, Stage(b))
	}
	return stages, err
}
