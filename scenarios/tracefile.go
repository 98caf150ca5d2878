package scenarios

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/movement"
)

// A traceFile is a trace that was opened by itself, with no scenario.
type traceFile struct {
	kind  string
	notes []string
	// positions is nil for a trace of contacts.
	positions *movement.Trace
}

// asTrace reads a file that was refused as a network, if it is a trace.
func (s *Source) asTrace(data []byte, refusal error) (*Source, error) {
	s.noNetwork = refusal
	plain, _ := text.Decode(data)
	switch {
	case s.options.NodeFile+s.options.Parallel != "":
	case text.Trace(plain) == text.Movement:
		return s.readPositions(data)
	case text.Trace(plain) != text.ONEMessages && movement.IsContacts(plain):
		return s.readContacts(data)
	}
	return nil, refusal
}

// openTrace opens a file whose movement is wanted.
func openTrace(name string, data []byte, o SourceOptions) (*Source, error) {
	switch {
	case movement.IsContacts(data):
		return nil, &Error{File: name, Problem: "this is a trace of contacts, which has no positions", Remedy: "name a scenario, or an ns-2 or BonnMotion file"}
	case !movement.IsTrace(data):
		if _, _, err := formats.Read(name, data, formats.Options{}); err != nil {
			return Open(name, SourceOptions{})
		}
		return nil, holdsNoMovement(name)
	case len(o.Overrides) > 0:
		return nil, &Error{File: name, Problem: "--set and --seed mean nothing for a trace", Remedy: "name it in a scenario's mobility.file to use them"}
	}
	s := &Source{name: name, options: o, noNetwork: &Error{File: name, Problem: "this is a movement trace, which has no links", Remedy: "name it as mobility.file in a scenario with a [radio]"}}
	return s.readPositions(data)
}

func (s *Source) readPositions(data []byte) (*Source, error) {
	trace, err := movement.Read(s.name, data, 0)
	if err != nil {
		return nil, err
	}
	s.Network, s.trace = new(network.Network), traceFile{kind: "movement trace", notes: slices.Clone(trace.Notes), positions: trace}
	for _, node := range trace.Nodes {
		start := node.Track[0]
		s.Network.Nodes = append(s.Network.Nodes, network.Node{ID: node.ID, X: start.X, Y: start.Y, Placed: true, Weight: 1})
	}
	if s.options.Movement {
		return s, nil
	}
	s.trace.note("The trace ends at %.6g s. To give it links, name it as mobility.file in a scenario with a [radio].", trace.End)
	late, early := trace.Transients()
	if count := len(late) + len(early); count > 0 {
		s.trace.note("It starts late or stops early for %s. If SUMO wrote it, name its activity file as mobility.activity.", report.Count(count, "node"))
	}
	return s, nil
}

func (s *Source) readContacts(data []byte) (*Source, error) {
	trace, err := movement.ReadContacts(s.name, data)
	if err != nil {
		return nil, err
	}
	s.Network, s.trace = new(network.Network), traceFile{kind: "contact trace", notes: slices.Clone(trace.Notes)}
	for _, id := range trace.IDs {
		s.Network.Nodes = append(s.Network.Nodes, network.Node{ID: id, Weight: 1})
	}
	if trace.Doubt != "" {
		s.trace.note("%s", trace.Doubt)
	}
	s.trace.note(`The trace has %s, from %.12g s to %.12g s. Name it as mobility.file in a scenario, with mobility.model = "contacts".`,
		report.Count(len(trace.List), "contact"), trace.Start, trace.End)
	return s, nil
}

func (t *traceFile) note(format string, arguments ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, arguments...))
}
