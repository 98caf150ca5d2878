package packet

import (
	"context"
	"maps"
	"slices"
	"time"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/formula"
)

func solveThroughput(_ context.Context, p *study.Point, rows []*study.Row) error {
	answerSaturation(p, rows, func(throughput, _ float64) float64 { return throughput })
	return nil
}

func solveCollisions(_ context.Context, p *study.Point, rows []*study.Row) error {
	answerSaturation(p, rows, func(_, collision float64) float64 { return collision })
	return nil
}

func answerSaturation(p *study.Point, rows []*study.Row, pick func(throughput, collision float64) float64) {
	s := study.Get[settings](p)
	if why := s.unlikeBianchi(p); why != "" {
		study.Unsolved(rows, "Bianchi's model needs "+why)
		return
	}
	rows[0].Answer = study.Approximation("Bianchi", pick(s.bianchi()))
}

// durations are those of 802.11b for the first flow's frames, in seconds.
type durations struct{ slot, sifs, difs, eifs, data, ack, rts, cts float64 }

// durations works them out afresh, from the sizes in bytes of the frames and of
// the IP and UDP headers, so that no formula rests on the simulation's.
func (s *settings) durations() durations {
	const preamble, basicRate, macHeader, ipAndUDP, ack, cts, rts = 192e-6, 1e6, 36, 28, 14, 14, 20
	c, headers := s.MAC, macHeader
	if s.Routing != packet.Direct {
		headers += ipAndUDP
	}
	seconds := func(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }
	frame := func(bytes int, rate float64) float64 { return preamble + 8*float64(bytes)/rate }
	basic := min(basicRate, c.Bitrate)
	d := durations{
		slot: seconds(c.Slot), sifs: seconds(c.SIFS), data: frame(s.Flows[0].Bytes+headers, c.Bitrate),
		ack: frame(ack, c.Bitrate), rts: frame(rts, basic), cts: frame(cts, basic),
	}
	d.difs = d.sifs + 2*d.slot
	d.eifs = d.sifs + frame(ack, basic) + d.difs
	return d
}

func (s *settings) bianchi() (throughput, collision float64) {
	c, d, bytes := s.MAC, s.durations(), s.Flows[0].Bytes
	success, clash := d.data+d.sifs+d.ack+d.difs, d.data+d.difs
	if c.RTS {
		success, clash = d.rts+d.sifs+d.cts+d.sifs+success, d.rts+d.difs
	}
	stations := map[int]bool{}
	for _, f := range s.Flows {
		stations[f.From] = true
	}
	frames, collision := formula.Bianchi(len(stations), c.CWMin+1, c.CWMax+1, c.RetryLimit, d.slot, success, clash)
	return frames * 8 * float64(bytes), collision
}

// rulesOfService say when the network is up, which no packet feels.
const rulesOfService = network.Gateways | network.HopLimit | network.FlowRequirement | network.Quorum

// bianchiFeatures may be present, since they act only through the laws of parts
// and the stations must have none.
const bianchiFeatures = network.FailingNodes | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages | rulesOfService

// unlikeBianchi names an assumption of the model that the point does not meet.
func (s *settings) unlikeBianchi(p *study.Point) string {
	stations := map[int]bool{}
	for _, f := range s.Flows {
		stations[f.From], stations[f.To] = true, true
		switch {
		case !f.Saturated || f.Start > s.Warmup:
			return "every flow to be saturated throughout"
		case f.Bytes != s.Flows[0].Bytes:
			return "packets of one size"
		}
	}
	if s.MAC.SINR != nil {
		return "every overlap to be fatal, which capture prevents"
	}
	if s.Routing == packet.AODV {
		return `routing without messages, such as "direct"`
	}
	d := p.Described()
	if d.Unsolved != "" {
		return "a fixed network, and " + d.Unsolved
	}
	if err := d.Network.Within(bianchiFeatures, "it"); err != nil {
		return "a plainer network: " + err.Error()
	}
	if fallible(d.Network, stations) {
		return "stations and links that never fail"
	}
	linked, all := adjacent(d.Network), slices.Collect(maps.Keys(stations))
	for i, a := range all {
		if slices.ContainsFunc(all[:i], func(b int) bool { return !linked(a, b) }) {
			return "stations that all hear each other"
		}
	}
	return ""
}

// fallible reports whether any of the nodes, or a link between two, can fail.
func fallible(net *network.Network, nodes map[int]bool) bool {
	among := func(link int) bool { return nodes[int(net.Links[link].From)] && nodes[int(net.Links[link].To)] }
	for v := range nodes {
		if net.Nodes[v].Law != nil {
			return true
		}
	}
	for i, l := range net.Links {
		if l.Law != nil && among(i) {
			return true
		}
	}
	return slices.ContainsFunc(net.Groups, func(g network.Group) bool {
		return slices.ContainsFunc(g.Links, among) || slices.ContainsFunc(g.Nodes, func(v int) bool { return nodes[v] })
	})
}
