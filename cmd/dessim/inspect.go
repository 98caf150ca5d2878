package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
)

func init() { commands = append(commands, inspectCommand) }

func inspectCommand() *cobra.Command {
	var (
		network  networkFlags
		scenario scenarioFlags
		output   outputFlags
	)
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Say what a network file or scenario holds, and find its single points of failure",
		Long: "Say what was read, merged and dropped, and list the components and the single points of failure,\n" +
			"with the nodes behind each. FILE is a network file or a scenario, whose sweep is checked and counted.",
		Example: "  dessim inspect meshviewer.json\n  dessim inspect links.csv --node-file sites.csv --format csv",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, arguments []string) error {
			if err := output.check(); err != nil {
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
			in := source.Inspect()
			return cmp.Or(report.Inspection(cmd.OutOrStdout(), in, output.format), output.heed(cmd, in.Warnings))
		},
	}
	network.add(cmd)
	scenario.add(cmd)
	output.formatFlags.add(cmd, "table, json, or csv for the single points of failure")
	return cmd
}
