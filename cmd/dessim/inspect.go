package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func init() { commands = append(commands, inspectCommand) }

func inspectCommand() *cobra.Command {
	var (
		network  networkFlags
		scenario scenarioFlags
		output   formatFlags
		down     []string
	)
	cmd := &cobra.Command{
		Use:   "inspect FILE [--down PART...]",
		Short: "Say what a network file or scenario holds, and find its single points of failure",
		Long: "Say what was read, merged and dropped, and list the components and the single points of failure,\n" +
			"with the nodes behind each. FILE is a network file or a scenario, whose sweep is checked and counted.\n" +
			"With --down, say who loses service while those parts are down, and which new single points appear.",
		Example: "  dessim inspect meshviewer.json\n  dessim inspect links.csv --node-file sites.csv --format csv\n  dessim inspect mesh.toml --down hub a-b",
		Args: func(cmd *cobra.Command, arguments []string) error {
			if down != nil {
				return cobra.MinimumNArgs(1)(cmd, arguments)
			}
			return cobra.ExactArgs(1)(cmd, arguments)
		},
		RunE: func(cmd *cobra.Command, arguments []string) error {
			if err := checkFormat(output.format); err != nil {
				return err
			}
			network.Overrides = scenario.overrides(cmd)
			source, err := open(cmd, arguments[0], network.SourceOptions)
			if err != nil {
				return err
			}
			if output.format == "csv" {
				warn(cmd, source.Notes())
			}
			in, err := unlessInterrupted(cmd, func() (*result.Inspection, error) { return inspect(source, append(down, arguments[1:]...)) })
			if err != nil {
				return err
			}
			return cmp.Or(report.Inspection(cmd.OutOrStdout(), in, output.format), output.heed(cmd, in.Warnings))
		},
	}
	cmd.Flags().StringArrayVar(&down, "down", nil, "take a `PART` to be down: a node, a link or a shared risk; more may follow")
	network.add(cmd)
	scenario.add(cmd)
	output.add(cmd, "table, json, or csv for the single points of failure")
	return cmd
}

func inspect(source *scenarios.Source, down []string) (*result.Inspection, error) {
	if len(down) == 0 {
		return source.Inspect(), nil
	}
	return source.InspectDown(down...)
}
