package main

import (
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
			if err := checkFormat(format, "markdown"); err != nil {
				return err
			}
			return report.Measures(cmd.OutOrStdout(), scenarios.Measures(), format)
		},
	}
	cmd.Flags().StringVar(&format, "format", "table", "table, json, csv or markdown")
	return cmd
}
