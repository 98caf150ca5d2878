package scenarios

import (
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/survey"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// Inspect says what was read, merged and dropped, and finds the network's
// components and single points of failure. It needs no failure law.
func (s *Source) Inspect() *result.Inspection {
	n := *s.Network
	var alone *study.Point
	if s.Scenario == nil && s.noNetwork == nil {
		_, alone = topology.Alone(s.Network, s.Report)
		n = *alone.Network
	}
	in := &result.Inspection{
		Format: result.Format, Version: Version, File: s.name, Geographic: n.Geographic, Demands: len(n.Demands),
		Gateways: []string{}, Merged: []result.Records{}, Dropped: []result.Records{}, Notes: append([]string{}, s.Notes()...),
		Attributes: survey.Attributes(&n), Components: survey.Components(&n),
	}
	for _, node := range n.Nodes {
		if node.Placed {
			in.Placed++
		}
	}
	for _, g := range n.Gateways {
		in.Gateways = append(in.Gateways, n.Nodes[g].ID)
	}
	if r := s.Report; r != nil {
		// Their sentences come first among the notes.
		in.ReadAs, in.Merged, in.Dropped, in.Notes = r.Format, records(r.Merged), records(r.Dropped), in.Notes[len(r.Merged)+len(r.Dropped):]
	}
	if s.Scenario != nil {
		s.Scenario.inspect(in)
		return in
	}
	in.Network = result.Network{Nodes: len(n.Nodes), Links: len(n.Links), Components: len(in.Components)}
	if s.noNetwork != nil {
		in.ReadAs, in.Components = s.trace.kind, []result.NodeSet{}
		return in
	}
	in.Network.CutOff, in.Warnings = alone.CutOff, alone.Warnings
	in.Terminals = len(n.Terminals)
	findSinglePoints(in, n, nil)
	return in
}

func records(notes []formats.Note) []result.Records {
	all := make([]result.Records, len(notes))
	for i, note := range notes {
		all[i] = result.Records(note)
	}
	return all
}

func (s *Scenario) inspect(in *result.Inspection) {
	p := s.first
	in.Network, in.Terminals = p.Size(), len(p.Network.Terminals)
	in.Title, in.Swept, in.Points = p.Root.Get("title").Text(), s.sweep.Keys(), s.Points()
	in.Warnings = s.warnings()
	for _, m := range p.Measures {
		in.Measures = append(in.Measures, m.Name)
	}
	if p.Traits().Rewires {
		in.Notes = append(in.Notes, "Links are made while the scenario runs, so the components are those of the listed links alone, and no single points of failure are given.")
		return
	}
	if len(p.Absent) > 0 {
		in.Notes = append(in.Notes, "The single points of failure are those of the network without its candidates.")
	}
	if len(p.Network.Standby) > 0 {
		in.Notes = append(in.Notes, "Every spare counts here as in use. One takes over only from a member that is unusable, so a part beyond that member may cut nodes off too.")
	}
	if p.Network.Features()&network.ImperfectCoverage != 0 {
		in.Notes = append(in.Notes, "Every failure counts here as handled. One that is not takes the whole network down.")
	}
	findSinglePoints(in, *p.Network, p.Absent)
}

func findSinglePoints(in *result.Inspection, n network.Network, without []world.Part) {
	if !survey.Feasible(&n) {
		in.Notes = append(in.Notes, "Under this criterion the network is too large to search for single points of failure.")
		return
	}
	absent, cutOff := map[world.Part]bool{}, map[string]bool{}
	for _, part := range without {
		absent[part] = true
	}
	for _, id := range in.Network.CutOff {
		cutOff[id] = true
	}
	hadGateways := len(n.Gateways) > 0
	n.Gateways = slices.DeleteFunc(slices.Clone(n.Gateways), func(g int) bool { return absent[world.Node(g)] })
	if hadGateways && len(n.Gateways) == 0 {
		in.SinglePoints = []result.SinglePoint{} // nobody has service to lose
		return
	}
	in.SinglePoints = survey.SinglePoints(&n, func(i int) bool {
		return !absent[world.Link(i)] && !absent[world.Node(int(n.Links[i].From))] && !absent[world.Node(int(n.Links[i].To))]
	})
	in.OwnUsers = survey.OwnUsers(&n, in.SinglePoints, func(v int) bool { return !absent[world.Node(v)] && !cutOff[n.Nodes[v].ID] })
}

// SinglePoints returns those of [Source.Inspect] for the scenario's first point.
// It is nil if the links are not known in advance, or are too many to search.
func (s *Scenario) SinglePoints() []result.SinglePoint {
	var in result.Inspection
	s.inspect(&in)
	return in.SinglePoints
}
