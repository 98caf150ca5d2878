package main

import (
	"github.com/spf13/cobra"

	"dessim.example/dessim.git/scenarios"
)

func init() { commands = append(commands, schemaCommand) }

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print a JSON Schema of scenario files, for completion in an editor",
		Example: "  dessim schema > dessim.schema.json\n" +
			"  and as a scenario's first line:  #:schema ./dessim.schema.json",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := cmd.OutOrStdout().Write(scenarios.Schema())
			return err
		},
	}
}
