package main

import (
	"slices"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
)

func init() { commands = append(commands, measuresCommand) }

func measuresCommand() *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:   "measures",
		Short: "Define every measure",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !slices.Contains([]string{"table", "json", "csv", "markdown"}, format) {
				return usageError("--format %q is not known; use table, json, csv or markdown", format)
			}
			return report.Measures(cmd.OutOrStdout(), scenarios.Measures(), format)
		},
	}
	cmd.Flags().StringVar(&format, "format", "table", "table, json, csv or markdown")
	return cmd
}
