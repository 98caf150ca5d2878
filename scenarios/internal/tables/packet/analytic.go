package packet

import (
	"context"
	"maps"
	"slices"

	"dessim.example/dessim.git/internal/mac"
	"dessim.example/dessim.git/internal/routing"
	"dessim.example/dessim.git/models/network"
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
// sizes and rates that it shares with the simulation.
func (s *settings) bianchi() (throughput, collision float64) {
	c, bytes := s.MAC, s.flows[0].bytes
	seconds := func(t mac.Tick) float64 { return float64(t) / float64(mac.Second) }
	frame := func(bytes int, rate float64) float64 { return seconds(mac.Preamble) + 8*float64(bytes)/rate }
	slot, sifs, basic := seconds(c.Slot), seconds(c.SIFS), min(mac.BasicRate, c.Bitrate)
	difs, data := sifs+2*slot, frame(bytes+s.HeaderBytes()+mac.HeaderBytes, c.Bitrate)
	success, clash := data+sifs+frame(mac.ACKBytes, c.Bitrate)+difs, data+difs
	if c.RTS {
		rts := frame(mac.RTSBytes, basic)
		success, clash = rts+sifs+frame(mac.CTSBytes, basic)+sifs+success, rts+difs
	}
	stations := map[int]bool{}
	for _, f := range s.flows {
		stations[f.from] = true
	}
	frames, collision := formula.Bianchi(len(stations), c.CWMin+1, c.CWMax+1, c.RetryLimit, slot, success, clash)
	return frames * 8 * float64(bytes), collision
}

// unlikeBianchi names an assumption of the model that the point does not meet.
func (s *settings) unlikeBianchi(p *study.Point) string {
	warmup, _ := s.span(p.Run)
	ends := map[int]bool{}
	for _, f := range s.flows {
		ends[f.from], ends[f.to] = true, true
		switch {
		case !f.saturated || f.start > warmup:
			return "every flow to be saturated throughout"
		case f.bytes != s.flows[0].bytes:
			return "packets of one size"
		}
	}
	if s.Protocol == routing.AODV {
		return `routing without messages, such as "direct"`
	}
	d := p.Described()
	if d.Unsolved != "" {
		return "a fixed network, and " + d.Unsolved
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
