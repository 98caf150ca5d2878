// Command dessim simulates the reliability of wireless multi-hop networks and
// checks the simulation against exact answers. See docs/reference/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/formats"
)

// Exit codes.
const (
	exitDisagrees    = 1
	exitBadInput     = 2
	exitNoResult     = 3
	exitInconclusive = 4
	exitInterrupted  = 130
)

// An exitError ends the program with a code. It may have no message.
type exitError struct {
	code    int
	message string
}

func (e exitError) Error() string { return e.message }

// usageError is a mistake on the command line.
func usageError(format string, arguments ...any) error {
	return exitError{exitBadInput, fmt.Sprintf(format, arguments...)}
}

// commands makes the subcommands. Each one's file adds it.
var commands []func() *cobra.Command

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)                            // a second Ctrl-C kills
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a closed pipe is a write error, and does not kill
	go keepHeapTight(ctx)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func execute(ctx context.Context, arguments []string, stdout, stderr io.Writer) (code int) {
	started := false
	root := &cobra.Command{
		Use:   "dessim",
		Short: "Simulate the reliability of wireless multi-hop networks, and check it against exact answers",
		Example: "  dessim run backhaul      a bundled scenario\n" +
			"  dessim examples          list the others\n" +
			"  dessim init mesh.json    start a scenario from your own network",
		Version:       scenarios.Version,
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := cmd.ValidateRequiredFlags()
			started = err == nil
			return err
		},
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	root.SetArgs(arguments)
	watched := &watchedWriter{to: stdout}
	root.SetOut(watched)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	if watched.err != nil {
		if err != nil && !errors.Is(err, watched.err) {
			complain(stderr, err)
		}
		if !errors.Is(watched.err, syscall.EPIPE) { // whoever closed the pipe knows
			complain(stderr, watched.err)
		}
		return exitNoResult
	}
	if err == nil {
		return 0
	}
	if !started {
		err = usageError("%v; see %s --help", err, cmd.CommandPath())
	}
	code = exitCode(err)
	if code == exitInterrupted {
		fmt.Fprintln(stderr, "dessim: interrupted")
	} else {
		complain(stderr, err)
	}
	return code
}

// complain prints an error, which may quote a user's names.
func complain(stderr io.Writer, err error) {
	prefix := "dessim: "
	for line := range strings.Lines(err.Error()) {
		fmt.Fprintln(stderr, prefix+text.Printable(strings.TrimSuffix(line, "\n")))
		prefix = ""
	}
}

// A watchedWriter remembers its first error, so that output which is lost fails
// the command whichever code was writing it.
type watchedWriter struct {
	to  io.Writer
	err error
}

func (w *watchedWriter) Write(data []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.to.Write(data)
	}
	return n, w.err
}

func exitCode(err error) int {
	var (
		exit    exitError
		mistake *scenarios.Error
		fault   *formats.Error
	)
	switch {
	case errors.As(err, &exit):
		return exit.code
	case errors.As(err, &mistake), errors.As(err, &fault):
		return exitBadInput
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	}
	return exitNoResult
}
