package packet

import (
	"fmt"

	"dessim.example/dessim.git/internal/mac"
	"dessim.example/dessim.git/internal/routing"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// doubts returns what a reader of the results should know about the flows, and
// whether none of them can ever deliver.
func (s *settings) doubts(p *study.Point, warmup, end mac.Tick) (notes []string, hopeless bool) {
	if load := s.load(end); load > float64(p.Run.MaxEvents) {
		notes = append(notes, fmt.Sprintf("the load needs some %.2g events for one replication, which overruns the event budget", load))
	}
	var idle, cutOff, far []string
	joined, tooFar := s.joined(p), s.beyondDiameter(p)
	for _, f := range s.flows {
		if !f.sends(warmup, end) {
			idle = append(idle, f.name)
		} else if !joined(f.from, f.to) {
			cutOff = append(cutOff, f.name)
		} else if tooFar(f.from, f.to) {
			far = append(far, f.name)
		}
	}
	if len(idle) > 0 {
		notes = append(notes, someFlows(idle)+": nothing is sent between run.warmup and run.horizon")
	}
	if len(cutOff) > 0 {
		notes = append(notes, fmt.Sprintf("%s: %s routing has no way there, even with everything up", someFlows(cutOff), s.Protocol))
	}
	if len(far) > 0 {
		notes = append(notes, fmt.Sprintf("%s: the ends are further apart than the %d hops that AODV searches", someFlows(far), routing.NetDiameter))
	}
	return notes, len(idle)+len(cutOff) == len(s.flows)
}

func someFlows(names []string) string {
	if len(names) == 1 {
		return "flow " + names[0]
	}
	return fmt.Sprintf("flow %s and %d more", names[0], len(names)-1)
}

// joined returns a test of whether a packet could ever get from a to b.
func (s *settings) joined(p *study.Point) func(a, b int) bool {
	if p.Traits().Rewires {
		return func(int, int) bool { return true }
	}
	if s.Protocol == routing.Direct {
		return adjacent(p.Network)
	}
	component, _ := p.Network.Components()
	return func(a, b int) bool { return component[a] == component[b] }
}

// adjacent returns a test of whether a listed link joins two nodes.
func adjacent(net *network.Network) func(a, b int) bool {
	pairs := make(map[[2]int]bool, len(net.Links))
	for _, l := range net.Links {
		pairs[[2]int{int(min(l.From, l.To)), int(max(l.From, l.To))}] = true
	}
	return func(a, b int) bool { return pairs[[2]int{min(a, b), max(a, b)}] }
}

// beyondDiameter returns a test of whether a request from a can never reach b.
// It is only a hint, so it says no once it has done too much work.
func (s *settings) beyondDiameter(p *study.Point) func(a, b int) bool {
	if s.Protocol != routing.AODV || s.nodes <= routing.NetDiameter || p.Traits().Rewires {
		return func(int, int) bool { return false }
	}
	w, allowance := p.StillWorld(), 50_000_000
	return func(a, b int) bool {
		allowance -= s.nodes + w.Links()
		if allowance < 0 {
			return false
		}
		// depth counts from 1, so that 0 means not reached.
		depth, queue := make([]uint8, s.nodes), []int32{int32(a)}
		for depth[a] = 1; len(queue) > 0 && depth[queue[0]] <= routing.NetDiameter; queue = queue[1:] {
			for _, n := range w.Neighbours(int(queue[0])) {
				if depth[n.Node] == 0 {
					depth[n.Node], queue = depth[queue[0]]+1, append(queue, n.Node)
				}
			}
		}
		return depth[b] == 0
	}
}
