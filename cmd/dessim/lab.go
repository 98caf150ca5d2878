package main

import (
	"cmp"
	"errors"
	"fmt"
	"syscall"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/cmd/dessim/internal/lab"
	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
)

func init() { commands = append(commands, labCommand) }

func labCommand() *cobra.Command {
	var port, workers int
	var lessons string
	cmd := &cobra.Command{
		Use:   "lab",
		Short: "Serve the teaching page on this machine",
		Long: "Serve the teaching page on this machine's loopback address, until Ctrl-C. " +
			"It has lessons with sliders, an editor, live figures and a replay.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if port < 0 || port > 65535 {
				return usageError("--port %d is out of range; use 1 to 65535, or 0 for any that is free", port)
			}
			if err := (&workFlags{workers: workers}).check(); err != nil {
				return err
			}
			files, err := lab.ReadLessons(lessons)
			if err != nil {
				return usageError("--lessons: %v", err)
			}
			if lessons != "" && len(files) == 0 {
				fmt.Fprintf(cmd.ErrOrStderr(), "%s has no .toml file yet; add one and reload the page.\n", lessons)
			}
			e := engine.Engine{Workers: cmp.Or(workers, grantedProcessors()), Limits: engine.DefaultLimits}
			err = lab.Serve(cmd.Context(), port, lab.New(e, lessons), func(url string) {
				fmt.Fprintf(cmd.OutOrStdout(), "Open %s in a browser. Ctrl-C stops the lab.\n", url)
			})
			if errors.Is(err, syscall.EADDRINUSE) {
				return fmt.Errorf("port %d is in use; choose another with --port, or 0 for any that is free", port)
			}
			return err
		},
	}
	cmd.Flags().IntVar(&port, "port", 8417, "port to listen on; 0 for any that is free")
	cmd.Flags().IntVar(&workers, "workers", 0, "threads to use (default: all granted processors)")
	cmd.Flags().StringVar(&lessons, "lessons", "", "also offer each .toml file in `DIR` as a lesson")
	return cmd
}
