package scenarios

import (
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/survey"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// Inspect says what was read, merged and dropped, and finds the network's
// components and single points of failure. It needs no failure law.
func (s *Source) Inspect() *result.Inspection {
	n := *s.Network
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
	if s.trace != nil {
		in.ReadAs, in.Components = "movement trace", []result.NodeSet{}
		return in
	}
	n.Terminals, in.Network.CutOff = topology.DefaultTerminals(&n)
	in.Terminals, in.SinglePoints = len(n.Terminals), survey.SinglePoints(&n, func(int) bool { return true })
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
	in.Warnings = p.Warnings
	for _, m := range p.Measures {
		in.Measures = append(in.Measures, m.Name)
	}
	if p.Traits().Rewires {
		in.Notes = append(in.Notes, "Links are made while the scenario runs, so the components are those of the listed links alone, and no single points of failure are given.")
		return
	}
	absent := map[world.Part]bool{}
	for _, part := range p.Absent {
		absent[part] = true
	}
	n := *p.Network
	n.Gateways = slices.DeleteFunc(slices.Clone(n.Gateways), func(g int) bool { return absent[world.Node(g)] })
	if len(absent) > 0 {
		in.Notes = append(in.Notes, "The single points of failure are those of the network without its candidates.")
	}
	in.SinglePoints = survey.SinglePoints(&n, func(i int) bool {
		return !absent[world.Link(i)] && !absent[world.Node(int(n.Links[i].From))] && !absent[world.Node(int(n.Links[i].To))]
	})
}
