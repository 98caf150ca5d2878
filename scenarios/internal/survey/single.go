package survey

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/cutoff"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/result"
)

// namesListed bounds the names in all lists of who is behind a point, since
// along a chain they grow with the square of its length.
const namesListed = 1_000_000

// A cut is a single point of failure, as the search found it.
type cut struct {
	node, link    int32 // one of them is −1
	behind        []span
	cutsTerminals bool
}

// A finder has running totals over the places of a forest.
type finder struct {
	*forest
	net       *network.Network
	weights   []float64
	terminals []int32
}

// SinglePoints returns the nodes and links whose failure alone leaves other
// nodes without service, the worst first. Only links that are present count.
func SinglePoints(n *network.Network, present func(link int) bool) []result.SinglePoint {
	f := newFinder(n, present)
	var cuts []cut
	for _, tree := range f.trees {
		for at := tree.start; at < tree.end; at++ {
			p := f.places[at]
			if hanging := f.hanging(at); hanging != nil {
				c := f.split(tree, append([]span{{at, at + 1}}, hanging...), hanging)
				c.node, c.link = p.node, -1
				if c.behind != nil {
					cuts = append(cuts, c)
				}
			}
			if subtree := []span{{at, p.end}}; p.link >= 0 && p.low == at {
				c := f.split(tree, subtree, subtree)
				c.node, c.link = -1, p.link
				cuts = append(cuts, c)
			}
		}
	}
	if !n.Criterion().Connectivity {
		cuts = f.underCriterion(cuts, present)
	}
	return f.describe(cuts)
}

// OwnUsers returns the nodes that are none of the single points, but whose own
// users are lost with them, the heaviest first. Only nodes that count are
// listed, and none where all weigh the same.
func OwnUsers(n *network.Network, points []result.SinglePoint, counts func(node int) bool) (nodes []result.SinglePoint) {
	if !slices.ContainsFunc(n.Nodes, func(v network.Node) bool { return v.Weight != n.Nodes[0].Weight }) {
		return nil
	}
	listed := map[string]bool{}
	for _, p := range points {
		listed[p.ID] = listed[p.ID] || p.Kind == "node"
	}
	for i, v := range n.Nodes {
		if v.Weight > 0 && !listed[v.ID] && counts(i) {
			nodes = append(nodes, result.SinglePoint{
				Kind: "node", ID: v.ID, Label: v.Tags["label"], Behind: result.NodeSet{IDs: []string{}}, LostWeight: result.Number(v.Weight),
			})
		}
	}
	slices.SortStableFunc(nodes, func(a, b result.SinglePoint) int { return cmp.Compare(b.LostWeight, a.LostWeight) })
	return nodes
}

func newFinder(n *network.Network, present func(link int) bool) *finder {
	gateway, terminal := make([]bool, len(n.Nodes)), make([]int32, len(n.Nodes))
	for _, v := range n.Gateways {
		gateway[v] = true
	}
	for _, v := range n.Terminals {
		terminal[v] = 1
	}
	roots := n.Gateways
	if len(roots) == 0 {
		roots = make([]int, len(n.Nodes))
		for v := range roots {
			roots[v] = v
		}
	}
	f := &finder{forest: search(n, present, roots, gateway), net: n}
	f.weights, f.terminals = make([]float64, len(f.places)+1), make([]int32, len(f.places)+1)
	for at, p := range f.places {
		f.weights[at+1], f.terminals[at+1] = f.weights[at]+n.Nodes[p.node].Weight, f.terminals[at]+terminal[p.node]
	}
	return f
}

func (f *finder) terminalsIn(spans ...span) (count int) {
	for _, s := range spans {
		count += int(f.terminals[s.end] - f.terminals[s.start])
	}
	return count
}

func (f *finder) piece(least int32, spans ...span) cutoff.Piece {
	return cutoff.Piece{Terminals: f.terminalsIn(spans...), Nodes: size(spans...), First: int(least)}
}

// split judges a failure that takes the holes out of a tree, of which the
// pieces are still there, each on its own.
func (f *finder) split(tree span, holes, pieces []span) cut {
	if len(f.net.Gateways) > 0 {
		return cut{behind: pieces, cutsTerminals: f.terminalsIn(pieces...) > 0}
	}
	// The root of a tree is its least node, and is among the rest unless that is empty.
	rest := tree.without(holes...)
	c, main, withTerminals := cut{behind: pieces}, f.piece(f.places[tree.start].least, rest...), 0
	if main.Terminals > 0 {
		withTerminals++
	}
	mainAt := -1
	for i, subtree := range pieces {
		piece := f.piece(f.places[subtree.start].least, subtree)
		if piece.Outranks(main) {
			main, mainAt = piece, i
		}
		if piece.Terminals > 0 {
			withTerminals++
		}
	}
	c.cutsTerminals = withTerminals > 1
	if mainAt >= 0 {
		c.behind = slices.Concat(rest, pieces[:mainAt], pieces[mainAt+1:])
	}
	if len(c.behind) == 0 {
		c.behind = nil
	}
	return c
}

func (f *finder) describe(cuts []cut) []result.SinglePoint {
	var linkIDs []string
	if slices.ContainsFunc(cuts, func(c cut) bool { return c.link >= 0 }) {
		linkIDs = f.net.LinkIDs()
	}
	total := 0
	for _, c := range cuts {
		total += size(c.behind...)
	}
	listed := total
	if total > namesListed {
		listed = max(5, namesListed/len(cuts))
	}
	points := make([]result.SinglePoint, len(cuts))
	for i, c := range cuts {
		p := result.SinglePoint{Behind: f.set(c.behind, listed), CutsTerminals: c.cutsTerminals}
		if c.link < 0 {
			p.Kind, p.ID, p.Label = "node", f.net.Nodes[c.node].ID, f.net.Nodes[c.node].Tags["label"]
		} else {
			p.Kind, p.ID, p.Label = "link", linkIDs[c.link], f.linkLabel(f.net.Links[c.link], linkIDs[c.link])
		}
		p.LostWeight = p.Behind.Weight
		if c.link < 0 {
			p.LostWeight += result.Number(f.net.Nodes[c.node].Weight)
		}
		points[i] = p
	}
	rank := map[bool]int{true: 0, false: 1}
	slices.SortStableFunc(points, func(a, b result.SinglePoint) int {
		if a.CutsTerminals != b.CutsTerminals {
			return rank[a.CutsTerminals] - rank[b.CutsTerminals]
		}
		return cmp.Or(cmp.Compare(b.LostWeight, a.LostWeight), b.Behind.Count-a.Behind.Count)
	})
	return points
}

// linkLabel names a link's ends, unless its identity does so already.
func (f *finder) linkLabel(l network.Link, id string) string {
	from, to := f.net.Nodes[l.From], f.net.Nodes[l.To]
	a, b := cmp.Or(from.Tags["label"], from.ID), cmp.Or(to.Tags["label"], to.ID)
	if id == a+"-"+b {
		return ""
	}
	return a + " to " + b
}

func (f *finder) set(spans []span, listed int) result.NodeSet {
	set := result.NodeSet{Count: size(spans...)}
	set.IDs = make([]string, 0, min(listed, set.Count))
	weight := 0.0
	for _, s := range spans {
		weight += f.weights[s.end] - f.weights[s.start]
		for at := s.start; at < s.end && len(set.IDs) < listed; at++ {
			set.IDs = append(set.IDs, f.net.Nodes[f.places[at].node].ID)
		}
	}
	// The difference of two running totals carries their rounding errors.
	if all := f.weights[len(f.places)]; all > 0 {
		steps := math.Pow(10, 12-math.Ceil(math.Log10(all)))
		if steps >= 1 && !math.IsInf(steps, 0) {
			weight = math.Round(weight*steps) / steps
		}
	}
	set.Weight = result.Number(weight)
	return set
}
