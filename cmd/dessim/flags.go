package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/scenarios"
)

const maxWorkers = 4096

// scenarioFlags are those of every command that takes a scenario.
type scenarioFlags struct {
	set     []string
	seed    int64
	workers int
	quiet   bool
}

func (f *scenarioFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.set, "set", nil, "override a scenario key, as `KEY=VALUE`; KEY= removes it (repeatable)")
	flags.Int64Var(&f.seed, "seed", 0, "random seed, in place of the scenario's")
	flags.IntVar(&f.workers, "workers", 0, "threads to use (default: all granted processors); never changes a result")
	flags.BoolVar(&f.quiet, "quiet", false, "show no progress")
	cmd.ValidArgsFunction = completeScenario
}

// overrides returns --set and --seed as scenarios.Load takes them.
func (f *scenarioFlags) overrides(cmd *cobra.Command) []string {
	if cmd.Flags().Changed("seed") {
		return append(f.set[:len(f.set):len(f.set)], fmt.Sprint("seed=", f.seed))
	}
	return f.set
}

func (f *scenarioFlags) load(cmd *cobra.Command, name string) (*scenarios.Scenario, error) {
	if f.workers < 0 || f.workers > maxWorkers {
		return nil, usageError("--workers %d is out of range; use 1 to %d, or 0 for all processors", f.workers, maxWorkers)
	}
	return scenarios.Load(name, f.overrides(cmd)...)
}

// options returns the options for a run. Call finish before printing.
func (f *scenarioFlags) options(cmd *cobra.Command, label string) (o scenarios.Options, finish func()) {
	o.Workers, finish = f.workers, func() {}
	if !f.quiet {
		o.Progress, finish = progressBar(cmd.ErrOrStderr(), label)
	}
	return o, finish
}

// completeScenario offers bundled names; with none to offer, the shell
// completes file names.
func completeScenario(_ *cobra.Command, _ []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	for _, example := range scenarios.Examples() {
		if strings.HasPrefix(example.Name, prefix) {
			names = append(names, cobra.CompletionWithDesc(example.Name, example.Title))
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
