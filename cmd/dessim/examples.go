package main

import (
	"io"
	"path"
	"slices"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios"
)

func init() { commands = append(commands, examplesCommand) }

// A purpose is a heading in the list of bundled scenarios.
type purpose struct {
	heading string
	// command is what to try with the first scenario.
	command, first string
	// others are patterns of names. A scenario stands under the first purpose that has it.
	others []string
}

var purposes = []purpose{
	{"Basics", "run", "parallel-links", []string{"parallel-links-*", "bridge*", "wear-out", "coverage", "standby"}},
	{"Operating", "run", "gateway-mesh", []string{"battery", "crews", "five-nines", "yearly-limit", "outage-size", "outages-at-home", "maintenance-window"}},
	{"Deciding", "plan", "upgrade-budget", []string{"upgrade-options", "village", "placement", "free-position", "mission-design", "replacement-interval"}},
	{`What "up" is`, "run", "enough-users", []string{"hop-limit", "least-flow", "one-way-links"}},
	{"Formulas", "validate", "backhaul-equations", []string{"five-node-products", "random-graph"}},
	{"Radio", "run", "wimax-link", []string{"wimax-*", "five-node-stations", "own-radio"}},
	{"Movement", "run", "mobile-failures", []string{"mobile-*"}},
	{"Missions", "run", "mission", []string{"mission-*"}},
	{"Packets", "run", "lossy-link", []string{"aodv-*", "saturation", "hidden-terminals", "rayleigh-capture", "backhaul-under-load"}},
	{"Disasters", "run", "region-six-nodes", []string{"region-*"}},
	{"Backhaul", "run", "backhaul", []string{"backhaul-*", "link-failure-*", "redundancy-*", "removal-loss-*", "topology-*"}},
	{"Lab lessons", "run", "lesson-backhaul", []string{"lesson-*"}},
}

// purposeOf returns the index of a scenario's purpose, or −1.
func purposeOf(name string) int {
	if i := slices.IndexFunc(purposes, func(p purpose) bool { return p.first == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(purposes, func(p purpose) bool {
		return slices.ContainsFunc(p.others, func(pattern string) bool {
			matches, _ := path.Match(pattern, name) // the patterns are valid
			return matches
		})
	})
}

func examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "examples [NAME]",
		Short:             "List the bundled scenarios by purpose, or print one",
		Example:           "  dessim examples backhaul > mine.toml",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeScenario,
		RunE: func(cmd *cobra.Command, arguments []string) error {
			if len(arguments) == 0 {
				return listExamples(cmd.OutOrStdout())
			}
			return printExample(cmd.OutOrStdout(), arguments[0])
		},
	}
}

// listExamples starts every line with a name, which scripts rely on.
func listExamples(w io.Writer) error {
	var list report.Columns
	examples := scenarios.Examples()
	for i, p := range purposes {
		first := slices.IndexFunc(examples, func(e scenarios.Bundled) bool { return e.Name == p.first })
		list.Add(p.first, p.heading, examples[first].Title+"  <- try first: dessim "+p.command+" "+p.first)
		for _, example := range examples {
			if example.Name != p.first && purposeOf(example.Name) == i {
				list.Add(example.Name, "", example.Title)
			}
		}
	}
	return list.Write(w, "")
}

func printExample(w io.Writer, name string) error {
	var names []string
	for _, example := range scenarios.Examples() {
		if example.Name == name || example.Name+".toml" == name {
			_, err := io.WriteString(w, example.Text)
			return err
		}
		names = append(names, example.Name)
	}
	if near := text.Nearest(name, names); near != "" {
		return usageError("there is no bundled scenario %q; did you mean %s?", name, near)
	}
	return usageError("there is no bundled scenario %q; dessim examples lists them", name)
}
