package starter

import (
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// A Setting is a key of [network] that settles a warning in the likelier way.
type Setting struct {
	// Value is in TOML, and Why says what was found and how else to settle it.
	Key, Value, Why string
	// Reshapes says that it adds or removes parts.
	Reshapes bool
}

// Settle returns the settings for what is in doubt about a file. The source and
// the point are those of [topology.Alone].
func Settle(s *topology.Source, p *study.Point) (settings []Setting) {
	if arcs := len(s.Report.OneWay); arcs > 0 {
		why := fmt.Sprintf("The file is directed, with %s without a reverse. With true, links work only one way.", report.Count(arcs, "arc"))
		settings = append(settings, Setting{Key: "directed", Value: "false", Why: why})
	}
	if rule, why := parallelRule(s, p); rule != "" {
		settings = append(settings, Setting{Key: "parallel", Value: config.Quote(rule), Why: why})
	}
	if s.LooksLikeDegrees() {
		why := `x and y look like a longitude and a latitude. If they are not, write "metres".`
		settings = append(settings, Setting{Key: "coordinates", Value: `"degrees"`, Why: why})
	}
	if s.HasImpliedUplinks() {
		why := "Some nodes have no path to the gateway that they name. This links them to it."
		settings = append(settings, Setting{Key: "implied_uplinks", Value: "true", Why: why, Reshapes: true})
	}
	if selectors := exclusions(s, p); selectors != "" {
		why := "These are not in service. To ask which to build, make them a plan's candidates instead."
		settings = append(settings, Setting{Key: "exclude", Value: "{ " + selectors + " }", Why: why, Reshapes: true})
	}
	return settings
}

// parallelRule returns the rule that reads the file as it was read, if one does.
func parallelRule(s *topology.Source, p *study.Point) (rule, why string) {
	r := s.Report
	pairs := map[[2]int32]bool{}
	for _, l := range p.Network.Links {
		pairs[[2]int32{min(l.From, l.To), max(l.From, l.To)}] = true
	}
	switch {
	case len(r.Paired) > 0 && len(pairs) == len(p.Network.Links):
		return "merge", `The file lists links from both ends. If each record is a link of its own, write "keep".`
	case len(r.Unpaired) > 0 && len(r.Merged) == 0:
		return "keep", `Some records have a reverse that differs. If the two are one link, write "merge".`
	}
	return "", ""
}

// exclusions selects the links and the nodes that are not in service, each by
// one attribute, unless that would be all of them.
func exclusions(s *topology.Source, p *study.Point) string {
	left := map[string]int{"links": len(p.Network.Links), "nodes": len(p.Network.Nodes)}
	var selectors []string
	for _, idle := range s.IdleParts() {
		if len(idle.Parts) < left[idle.Of] {
			selectors = append(selectors, idle.Of+" = "+idle.Selector())
			delete(left, idle.Of)
		}
	}
	return strings.Join(selectors, ", ")
}

// Probe returns a scenario that only reads the network, with the settings that reshape it.
func Probe(files Files, settings []Setting) []byte {
	scenario := "time_unit = 'h'\n[network]\nterminals = 'all'\n"
	for key, value := range map[string]string{"file": files.File, "node_file": files.NodeFile, "parallel": files.Parallel} {
		if value != "" {
			scenario += key + " = " + config.Quote(value) + "\n"
		}
	}
	for _, s := range settings {
		if s.Reshapes {
			scenario += s.Key + " = " + s.Value + "\n"
		}
	}
	return []byte(scenario)
}

// WithDecisions puts above a scenario the warnings that it still gives, which only its author can settle.
func WithDecisions(scenario string, warnings result.Warnings) string {
	if len(warnings) == 0 {
		return scenario
	}
	var (
		comments strings.Builder
		codes    []string
	)
	for _, w := range warnings {
		for line := range strings.Lines(report.Wrap("", "DECIDE: "+text.Printable(w.Text))) {
			comments.WriteString("# " + line)
		}
		if !slices.Contains(codes, w.Code) {
			codes = append(codes, w.Code)
		}
	}
	fmt.Fprintf(&comments, "# Each run warns of that until you settle it, or take it as it is with:\n# accept = %s\n\n", list(codes))
	return comments.String() + scenario
}
