package history

import (
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// locate sets the network that was observed, and returns each part's series.
func (h *history) locate(p *study.Point, s *settings, log *outagelog.Log) ([][]*outagelog.Series, error) {
	source := topology.Of(p)
	if source == nil {
		log.Series = slices.DeleteFunc(log.Series, func(one *outagelog.Series) bool { return s.ignore.MatchString(one.String()) })
		h.net = networkOf(log)
	} else {
		h.net = &network.Network{Nodes: slices.Clone(p.Network.Nodes), Links: slices.Clone(p.Network.Links), Gateways: source.Gateways()}
	}
	if h.net.Gateways != nil && p.Traits().Rewires {
		h.net.Gateways = nil
		h.note("Links are made while the scenario runs, so no part is taken to have been hidden behind another.")
	}
	h.linkIDs, h.bearers = h.net.LinkIDs(), map[string]int{}
	for _, n := range h.net.Nodes {
		h.bearers[n.ID]++
		h.bearers[n.Tags["label"]]++
	}
	series, d := make([][]*outagelog.Series, 2*max(len(h.net.Nodes), len(h.net.Links))), newDirectory(h.net, h.linkIDs)
	var strangers []*outagelog.Series
	var skipped []string
	for _, one := range log.Series {
		parts, rivals := d.find(one.Name)
		switch {
		case rivals != nil:
			return nil, &config.Error{File: one.File, Line: one.Line, Problem: table.Quote(one.String()) + " may be any of the nodes " + firstFew(rivals), Remedy: "name it by its id"}
		case parts != nil:
		case log.Kind == outagelog.Snapshots || source == nil || s.ignore.MatchString(one.String()) || source.Excluded(one.Text) || source.Excluded(one.To):
			skipped = append(skipped, one.String())
		default:
			strangers = append(strangers, one)
		}
		for _, part := range parts {
			series[part], h.recorded[kindOf(part)] = append(series[part], one), true
			if one.Class != "" {
				h.listed[identify(h.net, part)] = one.Class
			}
		}
	}
	if strangers != nil {
		return nil, d.refuse(strangers, source)
	}
	if skipped != nil && len(skipped) == len(log.Series) {
		return nil, s.source.Mistake("no part of the network is in "+s.source.Text()+", which has "+firstFew(skipped), "give the nodes those names as ids or labels")
	}
	if skipped != nil {
		h.note("Left out %s that the network lacks: %s.", report.Count(len(skipped), "name"), firstFew(skipped))
	}
	h.markAbsent(p, series, source == nil)
	return series, nil
}

// markAbsent marks the parts that have no record and are yet to be built, or
// that are known only as the end of a link.
func (h *history) markAbsent(p *study.Point, series [][]*outagelog.Series, onlyRecorded bool) {
	h.absent, h.silent = make([]bool, len(series)), make([]bool, len(series))
	for part := range series {
		h.silent[part] = series[part] == nil
	}
	for _, part := range p.Candidates {
		h.absent[part] = series[part] == nil
	}
	for i, l := range h.net.Links {
		if series[world.Link(i)] == nil && (h.absent[world.Node(int(l.From))] || h.absent[world.Node(int(l.To))]) {
			h.absent[world.Link(i)] = true
		}
	}
	for i := 0; onlyRecorded && i < len(series); i++ {
		h.absent[i] = series[i] == nil
	}
}

// networkOf makes a network of a log's own names.
func networkOf(log *outagelog.Log) *network.Network {
	net, nodes, links := &network.Network{}, map[string]int32{}, map[outagelog.Name]bool{}
	node := func(id string) int32 {
		key := folded(id)
		if _, known := nodes[key]; !known {
			nodes[key], net.Nodes = int32(len(net.Nodes)), append(net.Nodes, network.Node{ID: id})
		}
		return nodes[key]
	}
	for _, s := range log.Series {
		key := outagelog.Name{Text: max(folded(s.Text), folded(s.To)), To: min(folded(s.Text), folded(s.To)), Parallel: s.Parallel}
		if s.To == "" {
			key.Text = s.Text // a link's id is matched exactly
		}
		switch {
		case !s.Link:
			node(s.Text)
		case links[key]:
		case s.To == "":
			links[key], net.Links = true, append(net.Links, network.Link{ID: s.Text, From: node(""), To: node("")})
		default:
			links[key], net.Links = true, append(net.Links, network.Link{From: node(s.Text), To: node(s.To)})
		}
	}
	return net
}
