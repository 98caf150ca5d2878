package topology

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// mostExplained bounds the search for near names, each of which visits every node.
const mostExplained = 5

// warnOfStrangers points out the inline ids that a file does not have.
func (s *Source) warnOfStrangers() {
	candidate := s.candidates()
	var strangers []world.Part
	for _, v := range s.strangers {
		node := world.Node(v)
		if !candidate[node] && !s.Record(node).Get("new").Bool() && !s.adopted[v] {
			strangers = append(strangers, node)
		}
	}
	if strangers == nil {
		return
	}
	known := s.spellings(upTo(s.fileNodes))
	for _, node := range strangers[:min(len(strangers), mostExplained)] {
		id := s.net.Nodes[node.Index()].ID
		s.p.Warn(study.NewNode, "The file has no node %s, so it is added as a new one.%s If it is new, list it under network.nodes with new = true.",
			config.Quote(id), s.explainStranger(id, known))
	}
	if len(strangers) > mostExplained {
		s.p.Warn(study.NewNode, "Also added as new, for want of new = true: %s.", s.Some(strangers[mostExplained:]))
	}
}

func (s *Source) explainStranger(id string, known []string) string {
	if s.Offline(id) {
		return ` The file's node of that name is offline, and was dropped with its links; network.offline = "keep" keeps it.`
	}
	if near := text.Nearest(id, known); near != "" {
		return " Did you mean " + config.Quote(near) + "?"
	}
	return ""
}

// Offline reports whether the network's file has a node of this name that was dropped as offline.
func (s *Source) Offline(name string) bool {
	if s.Report == nil {
		return false
	}
	_, byID := s.Report.Offline[name]
	return byID || slices.Contains(slices.Collect(maps.Values(s.Report.Offline)), name)
}

// warnOfMisspelling looks among the nodes that are only the ends of links, where
// a slip in a name makes a new node.
func (s *Source) warnOfMisspelling() {
	if s.table.Has("grid", "complete") || s.p.Traits().Rewires {
		return
	}
	linked := make([]bool, len(s.net.Nodes))
	for _, l := range s.net.Links {
		linked[l.From], linked[l.To] = true, true
	}
	var lone, ends []int
	for v, n := range s.net.Nodes {
		described := s.declared[n.ID] || n.Placed || len(n.Tags) > 0
		switch {
		case s.Report != nil && v >= s.fileNodes: // it has its own warning
		case described && !linked[v]:
			lone = append(lone, v)
		case !described && linked[v]:
			ends = append(ends, v)
		}
	}
	// Many lone nodes are a layout, and no slip.
	if len(lone) > 0 && len(lone) <= mostExplained {
		s.warnOfLoneNodes(lone, s.spellings(ends))
	}
	s.warnOfTwins(ends, linked)
}

var digit = regexp.MustCompile(`\d`)

func (s *Source) warnOfLoneNodes(lone []int, ends []string) {
	for _, v := range lone {
		id := s.net.Nodes[v].ID
		near := text.Nearest(id, ends)
		// Names that differ only in a number are those of a series.
		if near != "" && digit.ReplaceAllString(near, "") != digit.ReplaceAllString(id, "") {
			s.p.Warn(study.NewNode, "Node %s has no link, and links end at %s, which is not listed and is taken as another node. "+
				"Spell them alike, or list both under network.nodes.", config.Quote(id), config.Quote(near))
		}
	}
}

// warnOfTwins finds the ends whose names differ from another linked node's only in case.
func (s *Source) warnOfTwins(ends []int, linked []bool) {
	if !slices.ContainsFunc(s.net.Nodes, func(n network.Node) bool { return strings.ToLower(n.ID) != n.ID }) {
		return
	}
	first, warned := map[string]int{}, 0
	for v, n := range s.net.Nodes {
		if !linked[v] || s.Report != nil && v >= s.fileNodes {
			continue
		}
		twin, seen := first[strings.ToLower(n.ID)]
		if !seen {
			first[strings.ToLower(n.ID)] = v
			continue
		}
		_, isEnd := slices.BinarySearch(ends, v)
		_, twinIsEnd := slices.BinarySearch(ends, twin)
		if (isEnd || twinIsEnd) && warned < mostExplained {
			warned++
			s.p.Warn(study.NewNode, "Links end at both %s and %s, which are taken as two nodes. Spell them alike, or list both under network.nodes.",
				config.Quote(s.net.Nodes[twin].ID), config.Quote(n.ID))
		}
	}
}
