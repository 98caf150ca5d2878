package topology

import (
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// A renumbering gives each old index its new one, or −1 for a part that is gone.
type renumbering []int

func renumber(count int, gone []int) renumbering {
	r := make(renumbering, count)
	for _, i := range gone {
		r[i] = -1
	}
	next := 0
	for i := range r {
		if r[i] == 0 {
			r[i] = next
			next++
		}
	}
	return r
}

// apply returns the new indices of those that remain.
func (r renumbering) apply(old []int) (now []int) {
	for _, i := range old {
		if r[i] >= 0 {
			now = append(now, r[i])
		}
	}
	return now
}

// remaining returns the entries of a list by old index that remain.
func remaining[T any](r renumbering, list []T) (kept []T) {
	for i, entry := range list {
		if r[i] >= 0 {
			kept = append(kept, entry)
		}
	}
	return kept
}

// readExclusions takes out the parts that network.exclude selects. A node goes
// with its links and demands.
func (s *Source) readExclusions(t config.Value) {
	v := t.Get("exclude").Keys()
	goneNodes, goneLinks := s.Nodes(v.Get("nodes")), s.Links(v.Get("links"))
	if len(goneNodes)+len(goneLinks) == 0 || t.Err() != nil {
		return
	}
	nodes := renumber(len(s.net.Nodes), goneNodes)
	for i, l := range s.net.Links {
		if nodes[l.From] < 0 || nodes[l.To] < 0 {
			goneLinks = append(goneLinks, i)
		}
	}
	links := renumber(len(s.net.Links), goneLinks)
	s.excluded = map[string]bool{}
	for _, i := range goneNodes {
		s.excluded[s.net.Nodes[i].ID] = true
	}
	removeParts(s.net, nodes, links)
	s.followParts(nodes, links)
	s.p.Note("network.exclude leaves out %s and %s.", report.Count(len(goneNodes), "node"), report.Count(len(links)-len(s.net.Links), "link"))
}

// removeParts keeps each link's identity, which may have counted its parallels.
func removeParts(net *network.Network, nodes, links renumbering) {
	identities := remaining(links, net.LinkIDs())
	net.Nodes, net.Links, net.Gateways = remaining(nodes, net.Nodes), remaining(links, net.Links), nodes.apply(net.Gateways)
	for i := range net.Links {
		l := &net.Links[i]
		l.From, l.To = int32(nodes[l.From]), int32(nodes[l.To])
	}
	for i, id := range net.LinkIDs() {
		if id != identities[i] {
			net.Links[i].ID = identities[i]
		}
	}
	var demands []network.Demand
	for _, d := range net.Demands {
		d.From, d.To = nodes[d.From], nodes[d.To]
		if d.From >= 0 && d.To >= 0 {
			demands = append(demands, d)
		}
	}
	net.Demands = demands
}

// followParts renumbers all that the source knows by index.
func (s *Source) followParts(nodes, links renumbering) {
	records := map[world.Part]config.Value{}
	for part, record := range s.records {
		switch i := part.Index(); {
		case part.IsLink() && links[i] >= 0:
			records[world.Link(links[i])] = record
		case !part.IsLink() && nodes[i] >= 0:
			records[world.Node(nodes[i])] = record
		}
	}
	s.records, s.names = records, names{}
	s.nodeOrigins, s.linkOrigins = remaining(nodes, upTo(s.fileNodes)), remaining(links, upTo(s.fileLinks))
	s.fileNodes, s.fileLinks = len(s.nodeOrigins), len(s.linkOrigins)
	s.strangers, s.uplinks = nodes.apply(s.strangers), links.apply(s.uplinks)
}

// inFile returns the number that one of the file's parts has in the [Source.Report].
func (s *Source) inFile(part world.Part) int {
	origins := s.nodeOrigins
	if part.IsLink() {
		origins = s.linkOrigins
	}
	if origins == nil {
		return part.Index()
	}
	return origins[part.Index()]
}

// reportedLinks returns those that remain of some links of the [Source.Report].
func (s *Source) reportedLinks(numbers []int) (links []world.Part) {
	for _, i := range numbers {
		remains := i < s.fileLinks
		if s.linkOrigins != nil {
			i, remains = slices.BinarySearch(s.linkOrigins, i)
		}
		if remains {
			links = append(links, world.Link(i))
		}
	}
	return links
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// Excluded reports whether network.exclude took out the node with this id.
func (s *Source) Excluded(id string) bool { return s.excluded[id] }
