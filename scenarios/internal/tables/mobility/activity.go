package mobility

import (
	"strings"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/movement"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// readActivity has the trace's nodes enter and leave, unless they are fixed.
func (s *Settings) readActivity(p *study.Point, t config.Value) {
	file := t.Get("activity")
	if !file.Present() {
		s.warnOfTransients(p)
		return
	}
	visits := config.ParseFile(file, "activity", func(f config.File) ([]movement.Visit, error) { return movement.ReadActivity(f.Name, f.Data) })
	lasting := len(s.traced)
	for _, v := range visits {
		node, known := s.traced[v.ID]
		if !known {
			file.Report(&config.Error{File: file.Text(), Line: v.Line, Problem: "node " + v.ID + " is not in mobility.file", Remedy: "export both files from the same run of SUMO"})
			return
		}
		if role := &s.Nodes[node]; role.Moves {
			role.Enters, role.Leaves = v.Enters/t.Seconds(), v.Leaves/t.Seconds()
			s.End, s.Transient = max(s.End, role.Enters, role.Leaves), s.Transient || role.Enters > 0 || role.Leaves > 0
			lasting--
		}
	}
	if lasting > 0 {
		p.Note("The trace's nodes that are fixed, or that mobility.activity does not name, are there throughout: %d of %d.", lasting, len(s.traced))
	}
}

// warnOfTransients points out the nodes for which an activity file seems to be missing.
func (s *Settings) warnOfTransients(p *study.Point) {
	var signs []string
	add := func(ids []string, sign string) {
		var nodes []world.Part
		for _, id := range ids {
			if node := s.traced[id]; s.Nodes[node].Moves {
				nodes = append(nodes, world.Node(node))
			}
		}
		if nodes != nil {
			signs = append(signs, sign+topology.Of(p).Some(nodes))
		}
	}
	late, early := s.trace.Transients()
	add(late, "starts late for ")
	add(early, "stops early for ")
	if signs != nil {
		p.Warn(study.Activity, "The trace %s, as SUMO's does for vehicles that enter and leave. They are taken to be there throughout, parked and relaying. "+
			`Name the file of traceExporter's --ns2activity-output as mobility.activity or, if they are there, set accept = ["activity"].`, strings.Join(signs, ", and "))
	}
}

// review points out terminals that the scenario did not choose, and that are down while they are away.
func review(p *study.Point) {
	s := Of(p)
	judgesTerminals := func(m *study.Measure) bool { return m.In(study.AllUpFamily, study.ServiceFamily) && m.Each == "" }
	if !s.Transient || topology.Of(p).NamedTerminals() || !p.Asks(judgesTerminals) {
		return
	}
	var away []world.Part
	for _, node := range p.Network.Terminals {
		if role := s.Nodes[node]; role.Enters > 0 || role.Leaves > 0 {
			away = append(away, world.Node(node))
		}
	}
	if away != nil {
		p.Warn(study.Activity, "Every node is a terminal by default, and one that has not entered or has left counts as down. That is so at times of %s. "+
			"List network.terminals, or ask for connected, which looks only at the nodes that are there.", topology.Of(p).Some(away))
	}
}
