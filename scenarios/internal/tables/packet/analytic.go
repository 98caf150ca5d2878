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

// bianchi works out the frames' durations for itself, in seconds, from the
// sizes in bytes of 802.11b's frames and of the IP and UDP headers.
func (s *settings) bianchi() (throughput, collision float64) {
	const preamble, basicRate, macHeader, ipAndUDP, ack, cts, rts = 192e-6, 1e6, 36, 28, 14, 14, 20
	c, bytes, headers := s.MAC, s.Flows[0].Bytes, macHeader
	if s.Routing != packet.Direct {
		headers += ipAndUDP
	}
	seconds := func(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }
	frame := func(bytes int, rate float64) float64 { return preamble + 8*float64(bytes)/rate }
	slot, sifs, basic := seconds(c.Slot), seconds(c.SIFS), min(basicRate, c.Bitrate)
	difs, data := sifs+2*slot, frame(bytes+headers, c.Bitrate)
	success, clash := data+sifs+frame(ack, c.Bitrate)+difs, data+difs
	if c.RTS {
		request := frame(rts, basic)
		success, clash = request+sifs+frame(cts, basic)+sifs+success, request+difs
	}
	stations := map[int]bool{}
	for _, f := range s.Flows {
		stations[f.From] = true
	}
	frames, collision := formula.Bianchi(len(stations), c.CWMin+1, c.CWMax+1, c.RetryLimit, slot, success, clash)
	return frames * 8 * float64(bytes), collision
}

// bianchiFeatures may be present, since they act only through the laws of parts
// and the stations must have none.
const bianchiFeatures = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages

// unlikeBianchi names an assumption of the model that the point does not meet.
func (s *settings) unlikeBianchi(p *study.Point) string {
	ends := map[int]bool{}
	for _, f := range s.Flows {
		ends[f.From], ends[f.To] = true, true
		switch {
		case !f.Saturated || f.Start > s.Warmup:
			return "every flow to be saturated throughout"
		case f.Bytes != s.Flows[0].Bytes:
			return "packets of one size"
		}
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
	if fallible(d.Network, ends) {
		return "stations and links that never fail"
	}
	linked, stations := adjacent(d.Network), slices.Collect(maps.Keys(ends))
	for i, a := range stations {
		if slices.ContainsFunc(stations[:i], func(b int) bool { return !linked(a, b) }) {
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
