package scenarios

import (
	"context"
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// A Source is a network together with where it came from: a network file, a
// trace of movement or contacts, or the first point of a scenario. Treat it as read-only.
type Source struct {
	Network *network.Network
	// Report is nil for a trace, and for a scenario that names no network file.
	Report *formats.Report
	// Scenario is nil for a network file or a trace.
	Scenario *Scenario

	name    string
	options SourceOptions
	// noNetwork is set for a trace, whose Network has only its nodes. It is
	// the error for what needs links.
	noNetwork error
	trace     traceFile
}

// SourceOptions adjust [Open].
type SourceOptions struct {
	// NodeFile and Parallel are for a network file what the keys node_file
	// and parallel are in a scenario.
	NodeFile, Parallel string
	// Overrides are for a scenario, as in [Load].
	Overrides []string
	// Movement asks for a trace or a scenario, and refuses a network file.
	Movement bool
}

// Open reads a network file, a movement trace, a scenario file or a bundled
// scenario, which it tells apart by content. Any error is an [*Error].
func Open(name string, o SourceOptions) (*Source, error) {
	data, err := text.ReadFile(name)
	if err != nil {
		bundled, err := Load(name, o.Overrides...)
		return fromScenario(name, o, bundled, err)
	}
	if isScenario(name, data) {
		scenario, err := loadFile(context.Background(), name, data, o.Overrides, nil)
		return fromScenario(name, o, scenario, err)
	}
	if o.Movement {
		return openTrace(name, data, o)
	}
	if len(o.Overrides) > 0 {
		return nil, &Error{File: name, Problem: "this is a network file, which has no keys to set", Remedy: "use --node-file or --parallel, or start a scenario with dessim init"}
	}
	options := formats.Options{Parallel: o.Parallel, NodeFile: o.NodeFile}
	if o.NodeFile != "" {
		options.NodeData, err = text.ReadFile(o.NodeFile)
		if err != nil {
			return nil, unreadableFile(o.NodeFile, err, "name a list of nodes")
		}
	}
	s := &Source{name: name, options: o}
	s.Network, s.Report, err = formats.Read(name, data, options)
	if fault, ok := errors.AsType[*formats.Error](err); ok {
		return s.asTrace(data, (*Error)(fault))
	}
	return s, err
}

func unreadableFile(name string, err error, remedy string) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return &Error{File: name, Problem: err.Error(), Remedy: remedy}
}

func fromScenario(name string, o SourceOptions, scenario *Scenario, err error) (*Source, error) {
	if mistake, ok := errors.AsType[*Error](err); ok && mistake.Remedy == nameAScenario {
		mistake.Remedy = "name a network file or a scenario"
	}
	if err != nil {
		return nil, err
	}
	if o.NodeFile != "" || o.Parallel != "" {
		return nil, &Error{File: name, Problem: "this is a scenario, which says itself how its network is read", Remedy: "use --set network.node_file=FILE or --set network.parallel=RULE"}
	}
	return &Source{Network: scenario.first.Network, Report: topology.Of(scenario.first).Report, Scenario: scenario, name: name, options: o}, nil
}

var networkTable = regexp.MustCompile(`(?m)^[ \t]*(?:\[\[?[ \t]*network[ \t]*[\].]|network[ \t]*(?:\.\w+[ \t]*=|=[ \t]*\{))`)

// isScenario looks for a network table near the start. A file that is named
// like a scenario is taken for one, so that its mistakes are reported as such.
func isScenario(name string, data []byte) bool {
	head, _ := text.Decode(data[:min(len(data), 1<<18)]) // nil if that is not text
	return networkTable.Match(head) || strings.HasSuffix(strings.ToLower(name), ".toml")
}

// Notes says, in sentences, what reading the network merged, dropped and
// took one way rather than another.
func (s *Source) Notes() []string {
	if s.Scenario != nil {
		return s.Scenario.first.Notes
	}
	if s.noNetwork != nil {
		return s.trace.notes
	}
	return topology.Notes(s.Report)
}

// Files returns the paths that the source was read from.
func (s *Source) Files() []string {
	paths := []string{s.name}
	if s.options.NodeFile != "" {
		paths = append(paths, s.options.NodeFile)
	}
	if s.Scenario != nil {
		paths[0] = s.Scenario.doc.Name()
		for _, file := range s.Scenario.doc.Files().Opened() {
			paths = append(paths, pathIn(s.Scenario.folder, file.Name))
		}
	}
	return paths
}

// MeasuresParts reports whether the source is a scenario that asks for a
// measure with a row for each node or link.
func (s *Source) MeasuresParts() bool {
	return s.Scenario != nil && slices.ContainsFunc(s.Scenario.first.Measures, func(m *study.Measure) bool { return m.Each != "" })
}
