package mission

import (
	"fmt"
	"slices"

	mobile "dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

func (s *settings) checkAssumptions(p *study.Point) {
	if !s.assumed {
		return
	}
	if why := unassumed(p); why != "" {
		s.table.Get("assumptions").Invalid("cannot hold: "+why, `use assumptions = "physical"`)
	}
	if s.Start > 0 {
		p.Note("Under the mission's analytic assumptions every instant is alike, so mission.start changes nothing.")
		s.Start = 0
	}
	if mobility.Of(p).StatesStart {
		p.Note("Under the mission's analytic assumptions nodes start uniform and meet no wall, whatever mobility.wall and mobility.start say.")
	}
}

// unassumed says how the point departs from the world that the formula is
// about, or returns "".
func unassumed(p *study.Point) string {
	if why := unevenness(p); why != "" {
		return why
	}
	switch m := mobility.Of(p); {
	case m.Kind != "" && m.Moving() < len(m.Nodes):
		return "the mission's formula has all nodes move, and some are fixed"
	case m.Kind != "" && (m.MinSpeed != m.MaxSpeed || m.Pause > 0):
		return "the mission's formula has one speed and no pause"
	case len(p.Candidates) > 0:
		return "the mission's formula has no absent parts, and [plan] has candidates"
	case downedBy(p) != "":
		return "the mission's formula lets only movement break a path, and there is " + downedBy(p)
	}
	if err := p.Network.Within(network.Gateways|network.Crews, "the mission's formula"); err != nil {
		return err.Error()
	}
	return ""
}

// speed returns that of every node, at a point where the assumptions hold.
func speed(p *study.Point) float64 {
	if m := mobility.Of(p); m.Kind != "" {
		return m.MaxSpeed
	}
	return 0
}

// downedBy names a process that does more than move nodes and link those in
// range, or returns "".
func downedBy(p *study.Point) string {
	for _, q := range p.Processes {
		if q.Does != study.Places && q.Does != study.Links {
			return q.Name
		}
	}
	return ""
}

// unevenness says why the network is not just uniform nodes and the links
// between those in range, or returns "".
func unevenness(p *study.Point) string {
	switch kind := mobility.Of(p).Kind; {
	case slices.ContainsFunc(p.Network.Nodes, func(n network.Node) bool { return !n.Random }):
		return "the mission's formula places every node afresh at random, and some are not"
	case len(p.Network.Links) > 0:
		return "the mission's formula has no listed links"
	case kind != "" && kind != mobile.Direction:
		return fmt.Sprintf("the mission's formula is for random-direction movement, not %s", kind)
	}
	return ""
}
