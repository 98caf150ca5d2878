package main

import (
	"io"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/scenarios"
)

func init() { commands = append(commands, movementCommand) }

func movementCommand() *cobra.Command {
	var flags scenarioFlags
	cmd := &cobra.Command{
		Use:   "movement IN [OUT]",
		Short: "Write how the nodes move, as an ns-2 movement file",
		Long: "Write the movement of IN to OUT, or to standard output, in the form that ns-2 and ns-3 read.\n" +
			"IN is a scenario, of which one replication is written, or an ns-2 or BonnMotion trace.\n" +
			"An OUT that ends in .gz is compressed.",
		Example: "  dessim movement mobile-waypoint --set run.horizon=900 --seed 7 > run7.tcl\n  dessim movement walk.movements.gz walk.tcl",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, arguments []string) error {
			return writeMovement(cmd, &flags, arguments[0], append(arguments, "-")[1])
		},
	}
	flags.add(cmd)
	return cmd
}

// writeMovement writes the movement of a scenario or a trace to a file, or to
// standard output for "-".
func writeMovement(cmd *cobra.Command, flags *scenarioFlags, in, out string) error {
	source, err := open(cmd, in, scenarios.SourceOptions{Overrides: flags.overrides(cmd), Movement: true})
	if err != nil {
		return err
	}
	if source.Scenario == nil {
		warn(cmd, source.Notes())
	} else if source.Scenario.Points() > 1 {
		warn(cmd, []string{"this is the movement of the sweep's first point"})
	}
	g := guard{inputs: source.Files()}
	if err := g.reserveData(out); err != nil {
		return err
	}
	return writeData(cmd, out, func(w io.Writer) error { return source.WriteMovement(cmd.Context(), w) })
}
