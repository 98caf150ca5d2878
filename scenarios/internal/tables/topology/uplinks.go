package topology

import (
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// readUplinks adds the links to gateways that a mesh map only implies. Maps
// often leave out a node's tunnel, and name just the gateway that it uses.
func (s *Source) readUplinks(t config.Value) {
	v := t.Get("implied_uplinks")
	if !v.Bool() {
		return
	}
	if s.Report.Format != "meshviewer" {
		v.Invalid("is for a meshviewer file, and this one was read as "+s.Report.Format, "remove it, and list the uplinks under network.links")
		return
	}
	if len(s.Report.Uplinks) == 0 {
		s.p.Unused("network.implied_uplinks", "no node of the file names another as its gateway")
		return
	}
	// A node that goes through a neighbour names a gateway too. So first come
	// those that go straight there, and then those whom nothing else explains.
	s.addUplinks(func(hop, gateway int, _ bool) bool { return hop == gateway })
	s.addUplinks(func(hop, _ int, served bool) bool { return !served && hop < 0 })
	s.addUplinks(func(_, _ int, served bool) bool { return !served })
	s.p.Note("network.implied_uplinks adds %s, of type \"uplink\".", report.Count(len(s.uplinks), "link"))
}

// addUplinks links each node that is wanted to its gateway, unless it is already.
// hop is the node's next hop or −1, and served says that it reaches a gateway.
func (s *Source) addUplinks(wanted func(hop, gateway int, served bool) bool) {
	linked := map[[2]int32]bool{}
	for _, l := range s.net.Links {
		linked[pair(l.From, l.To)] = true
	}
	component, served := servedComponents(s.net)
	tags := map[string]string{"type": "uplink"}
	for _, v := range slices.Sorted(maps.Keys(s.Report.Uplinks)) {
		gateway := s.Report.Uplinks[v]
		ends := pair(int32(v), int32(gateway))
		reaches := served[component[v]] || component[v] == component[gateway]
		if !linked[ends] && wanted(s.nextHop(v), gateway, reaches) {
			link := s.AddLink(v, gateway)
			s.net.Links[link].Tags, linked[ends] = tags, true
			s.uplinks = append(s.uplinks, link)
		}
	}
}

// nextHop returns the node through which one reaches its gateway, or −1. Some
// maps give its MAC address, of which the id is the digits.
func (s *Source) nextHop(node int) int {
	name := s.net.Nodes[node].Tags["gateway_nexthop"]
	for _, id := range []string{name, strings.ReplaceAll(name, ":", "")} {
		if hop, listed := s.byID(id); listed {
			return hop
		}
	}
	return -1
}

// HasImpliedUplinks reports whether network.implied_uplinks would link a node that is cut off.
func (s *Source) HasImpliedUplinks() bool {
	if s.Report == nil || len(s.Report.Uplinks) == 0 || s.table.Has("implied_uplinks") {
		return false
	}
	component, served := servedComponents(s.net)
	for v := range s.fileNodes {
		_, names := s.Report.Uplinks[s.inFile(world.Node(v))]
		if names && !served[component[v]] {
			return true
		}
	}
	return false
}
