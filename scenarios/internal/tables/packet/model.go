// Package packet reads [traffic] and [mac], and measures what becomes of the packets.
package packet

import (
	"slices"

	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// Model reads [traffic] and [mac].
var Model = study.Model{Tables: tables, InSeconds: true, OwnQuestion: true, Read: read, Assumptions: assumptions, Words: words, Measures: measures, Defaults: defaults}

func assumptions(p *study.Point) []string {
	s := study.Get[settings](p)
	if s == nil {
		return nil
	}
	return []string{
		"Packets share one channel. A source that is down generates none.",
		study.When(s.MAC.SINR == nil, "A node senses only its neighbours, and frames that overlap there are all lost."),
		study.When(s.MAC.SINR != nil, "Power falls with distance alike in all directions, and the interference of all senders adds up."),
		study.When(s.Variant == packet.NS3, "The protocols behave as in ns-3, where that differs from their standards."),
	}
}

func defaults(p *study.Point) []string {
	s := study.Get[settings](p)
	if s == nil {
		return nil
	}
	names := []string{"throughput", "collision_probability"}
	if slices.ContainsFunc(s.Flows, func(f packet.Flow) bool { return !f.Saturated }) {
		names = append([]string{"delivery_ratio", "packet_delay", "packet_hops"}, names...)
	}
	if s.Routing == packet.AODV {
		names = append(names, "control_packets")
	}
	return names
}
