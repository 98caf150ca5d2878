package packet

import (
	"fmt"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// doubts returns what a reader of the results should know about the flows, and
// whether none of them can ever deliver.
func (s *settings) doubts(p *study.Point) (notes []string, hopeless bool) {
	if load := s.LeastWork(len(p.Network.Nodes)); load > float64(p.Run.MaxEvents) {
		notes = append(notes, fmt.Sprintf("the load needs some %.2g events for one replication, which overruns the event budget", load))
	}
	var cutOff, far []string
	idle, joined, tooFar := s.idle(), s.joined(p), s.beyondDiameter(p)
	for i, f := range s.Flows {
		switch {
		case !s.Sends(i):
		case !joined(f.From, f.To):
			cutOff = append(cutOff, f.Name)
		case tooFar(f.From, f.To):
			far = append(far, f.Name)
		}
	}
	if len(idle) > 0 {
		notes = append(notes, someFlows(idle)+": nothing is sent between run.warmup and run.horizon")
	}
	if len(cutOff) > 0 {
		notes = append(notes, fmt.Sprintf("%s: %s routing has no way there, even with everything up", someFlows(cutOff), s.Routing))
	}
	if len(far) > 0 {
		notes = append(notes, fmt.Sprintf("%s: the ends are further apart than the %d hops that AODV searches", someFlows(far), packet.NetDiameter))
	}
	return notes, len(idle)+len(cutOff) == len(s.Flows)
}

// idle names the flows that have no turn while packets are counted.
func (s *settings) idle() (names []string) {
	for i, f := range s.Flows {
		if !s.Sends(i) {
			names = append(names, f.Name)
		}
	}
	return names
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
	if s.Routing == packet.Direct {
		return adjacent(p.Network)
	}
	component, _ := p.Network.Components()
	return func(a, b int) bool { return component[a] == component[b] }
}

// adjacent returns a test of whether a listed link joins two nodes.
func adjacent(net *network.Network) func(a, b int) bool {
	pairs := make(map[[2]int]bool, len(net.Links))
	for _, l := range net.Links {
		pairs[ends(int(l.From), int(l.To))] = true
	}
	return func(a, b int) bool { return pairs[ends(a, b)] }
}

// beyondDiameter returns a test of whether a request from a can never reach b.
// It is only a hint, so it says no once it has done too much work.
func (s *settings) beyondDiameter(p *study.Point) func(a, b int) bool {
	nodes := len(p.Network.Nodes)
	if s.Routing != packet.AODV || nodes <= packet.NetDiameter || p.Traits().Rewires {
		return func(int, int) bool { return false }
	}
	w, allowance := p.StillWorld(), 50_000_000
	return func(a, b int) bool {
		allowance -= nodes + w.Links()
		if allowance < 0 {
			return false
		}
		// depth counts from 1, so that 0 means not reached.
		depth, queue := make([]uint8, nodes), []int32{int32(a)}
		for depth[a] = 1; len(queue) > 0 && depth[queue[0]] <= packet.NetDiameter; queue = queue[1:] {
			for _, n := range w.Neighbours(int(queue[0])) {
				if depth[n.Node] == 0 {
					depth[n.Node], queue = depth[queue[0]]+1, append(queue, n.Node)
				}
			}
		}
		return depth[b] == 0
	}
}
