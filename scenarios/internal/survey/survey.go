// Package survey describes the structure of a network, whatever its failure
// laws, in time that is linear apart from sorting what it found.
package survey

import (
	"cmp"
	"maps"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/result"
)

// Components returns the connected components, the largest first, in full.
func Components(n *network.Network) []result.NodeSet {
	of, count := n.Components()
	sets := make([]result.NodeSet, count)
	for v, node := range n.Nodes {
		set := &sets[of[v]]
		set.Count, set.Weight, set.IDs = set.Count+1, set.Weight+result.Number(node.Weight), append(set.IDs, node.ID)
	}
	slices.SortStableFunc(sets, func(a, b result.NodeSet) int { return b.Count - a.Count })
	return sets
}

// Attributes lists the tags of nodes and then of links, by name.
func Attributes(n *network.Network) []result.Attribute {
	nodes := attributes("nodes", len(n.Nodes), func(v int) map[string]string { return n.Nodes[v].Tags })
	return append(nodes, attributes("links", len(n.Links), func(i int) map[string]string { return n.Links[i].Tags })...)
}

func attributes(of string, parts int, tags func(int) map[string]string) []result.Attribute {
	const listed = 12
	uses := map[string]map[string]int{}
	for i := range parts {
		for name, value := range tags(i) {
			if uses[name] == nil {
				uses[name] = map[string]int{}
			}
			uses[name][value]++
		}
	}
	all := []result.Attribute{}
	for _, name := range slices.Sorted(maps.Keys(uses)) {
		a, counts := result.Attribute{Of: of, Name: name, Distinct: len(uses[name])}, uses[name]
		commoner := func(x, y string) int { return cmp.Or(counts[y]-counts[x], cmp.Compare(x, y)) }
		for value, count := range counts {
			a.Count += count
			if at, _ := slices.BinarySearchFunc(a.Values, value, commoner); at < listed {
				a.Values = slices.Insert(a.Values, at, value)[:min(len(a.Values)+1, listed)]
			}
		}
		all = append(all, a)
	}
	return all
}
