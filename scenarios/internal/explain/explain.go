// Package explain gathers what package products can say of a point's network.
package explain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/internal/solve/products"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

const (
	// maxEvents is how far an event tree is followed.
	maxEvents = 100_000
	// The searches take about bytesPerPart for each node and link. Up to
	// alwaysExplained of them, that is too little to count against a budget.
	bytesPerPart, alwaysExplained = 600, 10_000
)

type explainer struct {
	*result.Explanation
	// net has every link's identity as its ID.
	net *network.Network
	// chances is nil if the parts have no independent probabilities.
	chances *frontier.Parts
}

// Point explains the point's network, with so many cuts in each order and at
// most so many terms. It leaves the explanation's heading unset.
func Point(ctx context.Context, p *study.Point, cuts, terms int) (*result.Explanation, error) {
	described := p.Described()
	if described.Unsolved != "" {
		return nil, p.Root.Mistake("there is no one graph to explain: "+described.Unsolved, "explain a scenario whose nodes and links are fixed")
	}
	if parts := len(p.Network.Nodes) + len(p.Network.Links); parts > alwaysExplained && int64(parts)*bytesPerPart > cmp.Or(p.Run.Memory, study.DefaultMemory) {
		return nil, p.Root.Get("network").Mistake(
			fmt.Sprintf("the network has %d nodes and links, too many to explain within run.memory", parts),
			fmt.Sprintf("set it to %dMiB, or list the single points of failure with dessim inspect", int64(parts)*bytesPerPart>>20+1))
	}
	e := &explainer{Explanation: &result.Explanation{Notes: slices.Clone(p.Notes), Warnings: p.Warnings, Ends: map[string][2]string{}}, net: withIdentities(p, described)}
	e.findChances(p.Run.Times)
	if err := e.addCuts(ctx, cuts); err != nil {
		return nil, err
	}
	return e.Explanation, e.addTerms(ctx, terms)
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

// findChances takes the long run or, if there is none, the last of the times.
func (e *explainer) findChances(times []float64) {
	if len(laws.Failing(e.net)) == 0 {
		e.note("No part has a failure law, so the cuts are of links, and there are no probabilities.")
		return
	}
	chances, err := laws.LongRun(e.net)
	switch {
	case err == nil:
		e.chances = &chances
	case laws.FromAllUp(e.net) != nil:
		e.note("There are no probabilities: %v.", err)
	case len(times) == 0:
		e.note("There are no probabilities: %v. With run.times they are given at the last time.", err)
	default:
		last := times[len(times)-1]
		e.At, e.chances = new(result.Number(last)), new(laws.At(e.net, last))
	}
}

func (e *explainer) down(p laws.Part) float64 {
	if e.chances == nil {
		return 0.5
	}
	return p.In(*e.chances).Down
}

func (e *explainer) addCuts(ctx context.Context, count int) (err error) {
	e.Cuts, e.AllCuts, err = e.cuts(ctx, products.Smallest, count)
	if err != nil || e.chances == nil {
		return err
	}
	e.Likeliest, _, err = e.cuts(ctx, products.Likeliest, count)
	return err
}

func (e *explainer) cuts(ctx context.Context, order products.Order, count int) (cuts []result.Cut, all bool, err error) {
	found, complete, err := products.Cuts(ctx, e.net, laws.Counted(e.net), e.down, order, count+1)
	if err == nil && !complete && len(found) < count {
		e.note("The search for the %s cuts reached its limit of work after finding %d.", [...]string{products.Smallest: "smallest", products.Likeliest: "likeliest"}[order], len(found))
	}
	cuts = []result.Cut{}
	for _, parts := range found[:min(count, len(found))] {
		cuts = append(cuts, e.cut(parts))
	}
	return cuts, complete && len(found) <= count, err
}

func (e *explainer) cut(parts products.Cut) result.Cut {
	cut := result.Cut{Size: len(parts), Links: []string{}, Nodes: []string{}, Groups: []string{}, Probability: 1}
	for _, p := range parts {
		cut.Probability *= result.Number(e.down(p))
		switch p.Kind {
		case laws.Link:
			link := e.net.Links[p.Index]
			cut.Links, e.Ends[link.ID] = append(cut.Links, link.ID), [2]string{e.net.Nodes[link.From].ID, e.net.Nodes[link.To].ID}
		case laws.Node:
			cut.Nodes = append(cut.Nodes, e.net.Nodes[p.Index].ID)
		case laws.Group:
			cut.Groups = append(cut.Groups, e.net.Groups[p.Index].Name)
		}
	}
	if e.chances == nil {
		cut.Probability = result.Number(math.NaN())
	}
	return cut
}

func (e *explainer) addTerms(ctx context.Context, limit int) error {
	source, target, ok := products.Pair(e.net)
	if !ok {
		e.note(`Disjoint products are for two terminals; name a pair, as in --set 'network.terminals=["a", "b"]'.`)
		return nil
	}
	if slices.ContainsFunc(e.net.Groups, func(g network.Group) bool { return g.Law != nil }) {
		e.note("There are no disjoint products, because a shared risk makes its members fail together.")
		return nil
	}
	e.Source, e.Target = e.net.Nodes[source].ID, e.net.Nodes[target].ID
	terms, err := products.Expand(ctx, e.net, source, target, limit)
	if errors.Is(err, products.ErrTooMany) {
		e.note("The disjoint products are too many or too long to list; the limit is %d terms, and --terms raises it.", limit)
		return e.addBounds(ctx, source, target)
	}
	if err == nil {
		e.write(terms)
	}
	return err
}

func (e *explainer) write(terms []products.Term) {
	plain, latex := products.Text(e.net), products.LaTeX(e.net)
	var texts, formulas []string
	sum := 0.0
	e.Terms = []result.Term{}
	for _, t := range terms {
		probability := math.NaN()
		if e.chances != nil {
			probability = t.Probability(e.net, *e.chances)
		}
		text := plain.Term(t)
		sum, texts, formulas = sum+probability, append(texts, text), append(formulas, latex.Term(t))
		e.Terms = append(e.Terms, result.Term{Up: e.names(t.Up), Down: e.names(t.Down), Text: text, Probability: result.Number(probability)})
	}
	if e.chances != nil {
		e.Availability = new(result.Number(min(1, sum)))
	}
	e.Expression = cmp.Or(strings.Join(texts, " + "), "0")
	e.LaTeX = "\\begin{align*}\nR &= " + cmp.Or(strings.Join(formulas, " \\\\\n  &+ "), "0") + "\n\\end{align*}"
}

func (e *explainer) names(links []int) []string {
	names := make([]string, len(links))
	for i, l := range links {
		names[i] = e.net.Links[l].ID
	}
	return names
}

func (e *explainer) addBounds(ctx context.Context, source, target int) error {
	if e.chances == nil {
		return nil
	}
	history, err := products.EventTree(ctx, e.net, source, target, *e.chances, maxEvents)
	for _, b := range history {
		e.Bounds = append(e.Bounds, result.RunningBound{
			Events: b.Events, Low: result.Number(min(1, b.Up)), High: result.Number(min(1, b.Up+b.Open)),
			UnavailabilityLow: result.Number(min(1, b.Down)), UnavailabilityHigh: result.Number(min(1, b.Down+b.Open)),
		})
	}
	return err
}
