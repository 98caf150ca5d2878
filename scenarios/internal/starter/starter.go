// Package starter writes a first scenario for a user to edit.
package starter

import (
	_ "embed"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/survey"
)

//go:embed network.toml.tmpl
var source string

var scenario = template.Must(template.New("").Funcs(template.FuncMap{
	"quote": config.Quote, "key": config.QuoteKey, "list": list, "plain": text.Printable, "count": report.Count[int],
}).Parse(source))

// Files says how the scenario should read its network.
type Files struct {
	File, NodeFile, Parallel string
	// Notes is what reading it reported.
	Notes []string
}

// facts are what the template needs to know.
type facts struct {
	Files
	Settings                 []Setting
	Name                     string
	Nodes, Links, Components int
	Gateways                 []string
	// IdleGateways says that the file's gateways serve no other node.
	IdleGateways bool
	// Terminals is the largest component, if there are several and no gateways.
	Terminals []string
	// Example is a node's id.
	Example string

	LinkLaws, NodeLaws int // how many have a law of their own
	Bare, Unrepaired   bool
	TypeKey            string
	Types              []linkType
	// AllTyped says that the rules for the types give every link its law.
	AllTyped bool
}

type linkType struct {
	Name       string
	Links      int
	MTTF, MTTR string
}

// For returns a scenario that runs on a network as it is read from files, with
// some settings. The point is that of [topology.Alone].
func For(p *study.Point, files Files, settings []Setting) (string, error) {
	n := p.Network
	components := survey.Components(n)
	f := facts{Files: files, Settings: settings, Name: filepath.Base(files.File), Nodes: len(n.Nodes), Links: len(n.Links), Components: len(components), Example: components[0].IDs[0]}
	f.IdleGateways = len(n.Gateways) > 0 && len(n.Terminals) == 0
	if !f.IdleGateways {
		for _, g := range n.Gateways {
			f.Gateways = append(f.Gateways, n.Nodes[g].ID)
		}
	}
	if f.Gateways == nil && len(components) > 1 {
		f.Terminals = components[0].IDs
	}
	for _, node := range n.Nodes {
		f.NodeLaws += f.seeLaw(node.Tags)
	}
	for _, l := range n.Links {
		f.LinkLaws += f.seeLaw(l.Tags)
	}
	f.findTypes(n)
	typed := 0
	for _, t := range f.Types {
		typed += t.Links
	}
	f.AllTyped = typed > 0 && typed == f.Links && f.LinkLaws == 0
	var out strings.Builder
	err := scenario.Execute(&out, f)
	return out.String(), err
}

// seeLaw notes the kind of a part's own law, and returns 1 if it has one.
func (f *facts) seeLaw(tags map[string]string) int {
	switch {
	case tags["availability"]+tags["unavailability"] != "":
		f.Bare = true
	case tags["mttf"]+tags["failure_rate"] != "":
		repair := tags["mttr"] + tags["repair_rate"]
		f.Unrepaired = f.Unrepaired || repair == "" || tags["mttr"] == "inf" || tags["repair_rate"] == "0"
	default:
		return 0
	}
	return 1
}

// findTypes picks the attribute that says what a link is made of.
func (f *facts) findTypes(n *network.Network) {
	names := []string{"type", "linktype", "link_type", "link type", "medium", "technology", "kind"}
	for _, a := range survey.Attributes(n) {
		gephi := slices.Contains([]string{"Directed", "Undirected"}, a.Values[0])
		// Some maps put the medium of a working link into its status.
		medium := strings.EqualFold(a.Name, "status") && slices.ContainsFunc(a.Values, wired)
		if a.Of != "links" || gephi || !medium && !slices.Contains(names, strings.ToLower(a.Name)) {
			continue
		}
		f.TypeKey = a.Name
		for _, value := range a.Values {
			// Rules match whatever the case.
			same := func(other string) bool { return strings.EqualFold(strings.TrimSpace(other), strings.TrimSpace(value)) }
			if slices.ContainsFunc(f.Types, func(t linkType) bool { return same(t.Name) }) {
				continue
			}
			t := guess(value)
			for _, l := range n.Links {
				if same(l.Tags[a.Name]) {
					t.Links++
				}
			}
			f.Types = append(f.Types, t)
		}
		return
	}
}

// guess takes a cable to fail less often than a radio, and to take longer to mend.
func guess(name string) linkType {
	if wired(name) {
		return linkType{Name: name, MTTF: "20000h", MTTR: "12h"}
	}
	return linkType{Name: name, MTTF: "2000h", MTTR: "4h"}
}

func wired(name string) bool {
	return slices.ContainsFunc([]string{"fib", "cable", "wired", "ether", "copper", "optic"}, func(word string) bool {
		return strings.Contains(strings.ToLower(name), word)
	})
}

// list spells ids as a TOML array, on several lines if it is long.
func list(ids []string) string {
	const width = 96
	lines := []string{""}
	for _, id := range ids {
		item := config.Quote(id) + ", "
		if last := lines[len(lines)-1]; last != "" && len(last)+len(item) > width {
			lines = append(lines, "")
		}
		lines[len(lines)-1] += item
	}
	if len(lines) == 1 {
		return "[" + strings.TrimSuffix(lines[0], ", ") + "]"
	}
	for i, line := range lines {
		lines[i] = "  " + strings.TrimSuffix(line, " ")
	}
	return "[\n" + strings.Join(lines, "\n") + "\n]"
}
