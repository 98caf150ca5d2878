package main

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios"
)

func init() { commands = append(commands, examplesCommand, measuresCommand) }

func examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "examples [NAME]",
		Short:             "List the bundled scenarios, or print one",
		Example:           "  dessim examples backhaul > mine.toml",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeScenario,
		RunE: func(cmd *cobra.Command, arguments []string) error {
			var list report.Columns
			var names []string
			for _, example := range scenarios.Examples() {
				if len(arguments) == 1 && (example.Name == arguments[0] || example.Name+".toml" == arguments[0]) {
					_, err := io.WriteString(cmd.OutOrStdout(), example.Text)
					return err
				}
				list.Add(example.Name, example.Title)
				names = append(names, example.Name)
			}
			if len(arguments) == 0 {
				return list.Write(cmd.OutOrStdout())
			}
			if near := text.Nearest(arguments[0], names); near != "" {
				return usageError("there is no bundled scenario %q; did you mean %s?", arguments[0], near)
			}
			return usageError("there is no bundled scenario %q; dessim examples lists them", arguments[0])
		},
	}
}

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
