// Package explain gathers what package exact can say of a point's network.
package explain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/validate/exact"
)

const (
	// maxEvents is how far an event tree is followed.
	maxEvents = 100_000
	// listedEvents is the most events of a tree that is given whole.
	listedEvents = 1000
	// The searches take about bytesPerPart for each node and link. Up to
	// alwaysExplained of them, that is too little to count against a budget.
	bytesPerPart, alwaysExplained = 600, 10_000
)

type explainer struct {
	*result.Explanation
	// net has every link's identity as its ID.
	net    *network.Network
	solver *exact.Solver
	// chances is nil if the parts have no independent probabilities.
	chances []exact.Chance
}

// Point explains the point's network, with so many cuts in each order and at
// most so many terms. It leaves the explanation's heading unset.
func Point(ctx context.Context, p *study.Point, cuts, terms int) (*result.Explanation, error) {
	net, instant, err := graphOf(ctx, p)
	if err != nil {
		return nil, err
	}
	if parts := len(net.Nodes) + len(net.Links); parts > alwaysExplained && int64(parts)*bytesPerPart > cmp.Or(p.Run.Memory, study.DefaultMemory) {
		return nil, p.Root.Get("network").Mistake(
			fmt.Sprintf("the network has %d nodes and links, too many to explain within run.memory", parts),
			fmt.Sprintf("set it to %dMiB, or list the single points of failure with dessim inspect", int64(parts)*bytesPerPart>>20+1))
	}
	e := &explainer{Explanation: &result.Explanation{Notes: slices.Clone(p.Notes), Warnings: p.Warnings, Ends: map[string][2]string{}}, net: net}
	e.solver, err = exact.New(e.net, exact.Options{Memory: p.Run.Memory})
	if err != nil {
		return nil, p.Root.Mistake("the network cannot be explained: "+err.Error(), "measure it with dessim run")
	}
	addCuts := e.addCuts
	switch {
	case instant != nil:
		e.findChancesAt(*instant, p.Root.TimeUnit())
	case simulates(p, net):
		addCuts = func(ctx context.Context, count int) error { return e.addSimulatedCuts(ctx, p, count) }
	default:
		e.findChances(p.Run.Times)
	}
	forCuts := 1.0
	if _, _, pair := e.solver.Pair(); pair {
		forCuts = 0.6
	}
	if err := addCuts(progress.Next(ctx, forCuts), cuts); err != nil {
		return nil, err
	}
	if !net.Criterion().Connectivity {
		e.note("%s", topology.WhenUp(p))
		e.note("There are no disjoint products: they are for the plain connection of two terminals.")
		return e.Explanation, nil
	}
	return e.Explanation, e.addTerms(progress.Next(ctx, 1), terms)
}

// graphOf returns the point's one graph, with every link's identity as its ID.
// On a trace that is the graph at the last of run.times, and instant is that time.
func graphOf(ctx context.Context, p *study.Point) (net *network.Network, instant *float64, err error) {
	described := p.Described()
	why := described.Unsolved
	if why == "" {
		return withIdentities(p, described), nil, nil
	}
	if p.Undrawable() == "" && p.NewDrawing().Deterministic {
		drawing, trial := p.NewDrawing(), study.NewTrial(ctx, sim.Seeds{}, math.MaxInt64)
		at := slices.Max(append([]float64{0}, p.Run.Times...))
		drawing.Begin(trial)
		var g study.Graph
		g, why = drawing.At(trial, at)
		if why == "" {
			for i, id := range g.LinkIDs() {
				g.Links[i].ID = id
			}
			return g.Network, &at, nil
		}
	}
	return nil, nil, cmp.Or(ctx.Err(), error(p.Root.Mistake("there is no one graph to explain: "+why,
		"explain fixed nodes, one layout (network.placement_seed), or a trace whose links have a bare availability")))
}

// withIdentities returns the described network with each link under the name
// that it has in the scenario, which an absent parallel link would shift.
func withIdentities(p *study.Point, described study.Described) *network.Network {
	net := *described.Network
	net.Links = slices.Clone(net.Links)
	for i, id := range p.Network.LinkIDs() {
		if l := described.Link(i); l >= 0 {
			net.Links[l].ID = id
		}
	}
	return &net
}

func (e *explainer) note(format string, arguments ...any) {
	e.Notes = append(e.Notes, fmt.Sprintf(format, arguments...))
}

// findChancesAt takes the instant of a trace's graph.
func (e *explainer) findChancesAt(instant float64, unit string) {
	e.note("This is the trace's graph at %g %s, with %d links; --set 'run.times=[t]' chooses another instant.", instant, unit, len(e.net.Links))
	chances, err := exact.PartsAt(e.net, instant)
	if err != nil {
		e.note("There are no probabilities: %v.", err)
		return
	}
	e.At, e.chances = new(result.Number(instant)), chances
}

// findChances takes the long run or, if there is none, the last of the times.
func (e *explainer) findChances(times []float64) {
	if len(exact.Parts(e.net)) == 0 {
		e.note("No part has a failure law, so the cuts are of links, and there are no probabilities.")
		return
	}
	var noLongRun error
	e.chances, noLongRun = exact.PartsLongRun(e.net)
	if noLongRun == nil {
		return
	}
	last := 0.0
	if len(times) > 0 {
		last = times[len(times)-1]
	}
	chances, err := exact.PartsAt(e.net, last)
	switch {
	case err != nil:
		e.note("There are no probabilities: %v.", noLongRun)
	case len(times) == 0:
		e.note("There are no probabilities: %v. With run.times they are given at the last time.", noLongRun)
	default:
		e.At, e.chances = new(result.Number(last)), chances
	}
}

func (e *explainer) addCuts(ctx context.Context, count int) error {
	search := exact.Search{Limit: count, Chances: e.chances}
	solver, err := e.solverOfCuts()
	if err != nil {
		return err
	}
	orders := 2
	if e.chances == nil {
		orders = 1
	}
	smallest, err := solver.SmallestCuts(progress.Nth(ctx, 0, orders), search)
	e.Cuts, e.AllCuts = e.cuts(smallest, "smallest", count), smallest.All
	if err != nil || e.chances == nil {
		return err
	}
	likeliest, err := solver.LikeliestCuts(progress.Nth(ctx, 1, orders), search)
	e.Likeliest = e.cuts(likeliest, "likeliest", count)
	if e.At == nil {
		setMinutes(e.Cuts, e.Likeliest)
	}
	return err
}

func (e *explainer) cuts(list exact.CutList, order string, count int) []result.Cut {
	if !list.All && len(list.Cuts) < count {
		e.note("The search for the %s cuts reached its limit of work after finding %d.", order, len(list.Cuts))
	}
	cuts := []result.Cut{}
	for _, c := range list.Cuts {
		cuts = append(cuts, e.cut(c))
	}
	return cuts
}

func (e *explainer) cut(c exact.Cut) result.Cut {
	cut := result.Cut{Size: len(c.Parts), Links: []string{}, Nodes: []string{}, Groups: []string{}, Probability: result.Number(c.Probability)}
	for _, p := range c.Parts {
		switch p.Kind {
		case exact.Link:
			link := e.net.Links[p.Index]
			cut.Links, e.Ends[link.ID] = append(cut.Links, link.ID), [2]string{e.net.Nodes[link.From].ID, e.net.Nodes[link.To].ID}
		case exact.Node:
			cut.Nodes = append(cut.Nodes, e.net.Nodes[p.Index].ID)
		case exact.Group:
			cut.Groups = append(cut.Groups, e.net.Groups[p.Index].Name)
		}
	}
	return cut
}

func (e *explainer) addTerms(ctx context.Context, limit int) error {
	source, target, ok := e.solver.Pair()
	if !ok {
		e.note(`Disjoint products are for two terminals; name a pair, as in --set 'network.terminals=["a", "b"]'.`)
		return nil
	}
	sum, err := e.solver.DisjointProducts(progress.Next(ctx, 0.5), exact.Search{Limit: limit, Chances: e.chances})
	if errors.Is(err, errors.ErrUnsupported) {
		e.note("There are no disjoint products: %v.", err)
		return nil
	}
	e.Source, e.Target = e.net.Nodes[source].ID, e.net.Nodes[target].ID
	if renewal.Crews(e.net, nil) > 0 {
		e.note("The products are for parts that fail independently. Here parts wait for crews, so their sum is not the availability.")
	}
	if errors.Is(err, exact.ErrTooManyTerms) {
		e.note("The disjoint products are too many or too long to list; the limit is %d terms, and --terms raises it.", limit)
		return e.addBounds(progress.Next(ctx, 1))
	}
	e.Terms, e.Expression, e.LaTeX = []result.Term{}, sum.Text, sum.LaTeX
	for _, t := range sum.Terms {
		e.Terms = append(e.Terms, result.Term{Up: e.names(t.Up), Down: e.names(t.Down), Text: t.Text, Probability: result.Number(t.Probability)})
	}
	if e.chances != nil {
		e.Availability = new(result.Number(sum.Probability))
	}
	if err != nil || len(sum.Terms) == 0 {
		return err
	}
	return e.addEvents(progress.Next(ctx, 1))
}

func (e *explainer) addEvents(ctx context.Context) error {
	events, sum, err := e.solver.Events(ctx, exact.Search{Limit: listedEvents, Chances: e.chances})
	if errors.Is(err, exact.ErrTooManyTerms) {
		return nil
	}
	e.EventExpression = sum.Text
	for _, event := range events {
		listed := result.Event{
			Parent: event.Parent + 1, Up: e.names(event.Up), Down: e.names(event.Down),
			Success: event.Path != nil, Path: e.names(event.Path), Probability: result.Number(event.Probability),
		}
		if listed.Success {
			listed.Text, sum.Terms = sum.Terms[0].Text, sum.Terms[1:]
		}
		e.Events = append(e.Events, listed)
	}
	return err
}

func (e *explainer) names(links []int) []string {
	names := make([]string, len(links))
	for i, l := range links {
		names[i] = e.net.Links[l].ID
	}
	return names
}

func (e *explainer) addBounds(ctx context.Context) error {
	if e.chances == nil {
		return nil
	}
	history, err := e.solver.EventTree(ctx, exact.Search{Limit: maxEvents, Chances: e.chances})
	for _, b := range history {
		e.Bounds = append(e.Bounds, result.RunningBound{
			Events: b.Events, Low: result.Number(min(1, b.Up)), High: result.Number(min(1, b.Up+b.Open)),
			UnavailabilityLow: result.Number(min(1, b.Down)), UnavailabilityHigh: result.Number(min(1, b.Down+b.Open)),
		})
	}
	return err
}
