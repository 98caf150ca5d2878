package main

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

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
	write, inputs, err := openMovement(cmd, flags, in)
	if err != nil {
		return err
	}
	if out == "-" {
		return write(cmd.Context(), cmd.OutOrStdout())
	}
	if slices.ContainsFunc(inputs, outputFile{name: out}.is) {
		return usageError("%q is an input, and writing it would lose it; choose another name", out)
	}
	file := &lateFile{name: out}
	if !strings.HasSuffix(out, ".gz") {
		return errors.Join(write(cmd.Context(), file), file.close())
	}
	packed := gzip.NewWriter(file)
	if err = write(cmd.Context(), packed); err == nil {
		err = packed.Close()
	}
	return errors.Join(err, file.close())
}

// openMovement returns the function that writes in's movement, and the files
// that it comes from.
func openMovement(cmd *cobra.Command, flags *scenarioFlags, in string) (write func(context.Context, io.Writer) error, inputs []string, err error) {
	source, err := scenarios.Open(in, scenarios.SourceOptions{Overrides: flags.overrides(cmd), Movement: true})
	if err != nil {
		return nil, nil, err
	}
	if source.Scenario == nil {
		warn(cmd, source.Notes())
	} else if source.Scenario.Points() > 1 {
		warn(cmd, []string{"this is the movement of the sweep's first point"})
	}
	return source.WriteMovement, source.Files(), nil
}

// A lateFile is created at its first write, so that a refusal leaves an existing
// file alone.
type lateFile struct {
	name string
	file *os.File
}

func (l *lateFile) Write(data []byte) (n int, err error) {
	if l.file == nil {
		l.file, err = os.Create(l.name)
		if err != nil {
			return 0, err
		}
	}
	return l.file.Write(data)
}

func (l *lateFile) close() error {
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}
