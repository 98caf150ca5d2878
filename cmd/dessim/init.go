package main

import (
	_ "embed"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"
)

// blankScenario is for a user who has no network file.
//
//go:embed blank.toml
var blankScenario string

func init() { commands = append(commands, initCommand) }

func initCommand() *cobra.Command {
	var network networkFlags
	var file string
	cmd := &cobra.Command{
		Use:   "init [NETWORK]",
		Short: "Start a commented scenario, for a network file if one is given",
		Long: "Print a commented scenario that runs. For a network file it lists the file's gateways and has a\n" +
			"rule for each type of link. Rates that the file does not give are guesses, and are marked as such.",
		Example: "  dessim init meshviewer.json -o mesh.toml\n  dessim run mesh.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, arguments []string) error {
			scenario, err := network.starter(cmd, arguments, file)
			if err != nil {
				return err
			}
			if file != "" {
				return createFile(file, scenario)
			}
			_, err = io.WriteString(cmd.OutOrStdout(), scenario)
			return err
		},
	}
	network.add(cmd)
	cmd.Flags().StringVarP(&file, "output", "o", "", "write a new `FILE`, with paths relative to it (default: print, with absolute paths)")
	return cmd
}

func (f *networkFlags) starter(cmd *cobra.Command, arguments []string, file string) (string, error) {
	if len(arguments) == 0 {
		if f.NodeFile != "" || f.Parallel != "" {
			return "", usageError("--node-file and --parallel go with a network file; name one")
		}
		return blankScenario, nil
	}
	source, err := open(cmd, arguments[0], f.SourceOptions)
	if err != nil {
		return "", err
	}
	if file == "" {
		return source.Starter("")
	}
	return source.Starter(filepath.Dir(file))
}
