package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/interrupt"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const maxWorkers = 4096

// workFlags are those of every command that computes.
type workFlags struct {
	workers int
	quiet   bool
	// end is what the bar counts towards, if not the likely end.
	end estimate
}

func (f *workFlags) add(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.workers, "workers", 0, "threads to use (default: all granted processors); never changes a result")
	cmd.Flags().BoolVar(&f.quiet, "quiet", false, "show no progress")
}

func (f *workFlags) check() error {
	if f.workers < 0 || f.workers > maxWorkers {
		return usageError("--workers %d is out of range; use 1 to %d, or 0 for all processors", f.workers, maxWorkers)
	}
	return nil
}

// options returns the options for a run. Call finish before printing.
func (f *workFlags) options(cmd *cobra.Command, label string) (o scenarios.Options, finish func()) {
	o.Workers, o.Log = cmp.Or(f.workers, grantedProcessors()), cmd.ErrOrStderr()
	report, finish := f.bar(cmd, label)
	if report != nil {
		o.Progress = func(done float64, _ func() *result.Document) { report(done) }
	}
	return o, finish
}

// bar is [progressBar], unless the user wants none.
func (f *workFlags) bar(cmd *cobra.Command, label string) (report func(done float64), finish func()) {
	if f.quiet {
		return nil, func() {}
	}
	return progressBar(cmd.ErrOrStderr(), label, cmp.Or(f.end, likelyEnd))
}

// grantedProcessors heeds Slurm's grant also on clusters that do not enforce it.
func grantedProcessors() int {
	granted := runtime.GOMAXPROCS(0)
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			granted = min(granted, n)
		}
	}
	return granted
}

// scenarioFlags are those of every command that takes a scenario.
type scenarioFlags struct {
	workFlags
	set  []string
	seed int64
}

func (f *scenarioFlags) add(cmd *cobra.Command) {
	f.workFlags.add(cmd)
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "override a scenario key, as `KEY=VALUE`; KEY= removes it (repeatable)")
	cmd.Flags().Int64Var(&f.seed, "seed", 0, "random seed, in place of the scenario's")
	cmd.ValidArgsFunction = completeScenario
}

// overrides returns --set and --seed as scenarios.Load takes them.
func (f *scenarioFlags) overrides(cmd *cobra.Command) []string {
	if cmd.Flags().Changed("seed") {
		return append(slices.Clip(f.set), fmt.Sprint("seed=", f.seed))
	}
	return f.set
}

func (f *scenarioFlags) load(cmd *cobra.Command, name string) (*scenarios.Scenario, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	overrides := f.overrides(cmd)
	o, finish := f.options(cmd, "reading "+name)
	defer finish()
	return unlessInterrupted(cmd, func() (*scenarios.Scenario, error) { return o.Load(name, overrides...) })
}

func open(cmd *cobra.Command, name string, o scenarios.SourceOptions) (*scenarios.Source, error) {
	return unlessInterrupted(cmd, func() (*scenarios.Source, error) { return scenarios.Open(name, o) })
}

// unlessInterrupted returns at once on Ctrl-C, from work that takes no
// context. That changes nothing, so it is left to end with the program.
func unlessInterrupted[T any](cmd *cobra.Command, read func() (*T, error)) (*T, error) {
	return interrupt.Unless(cmd.Context(), read)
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

// networkFlags say how a network file is read where no scenario does.
type networkFlags struct{ scenarios.SourceOptions }

func (f *networkFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.NodeFile, "node-file", "", "a CSV, JSON or GeoJSON `FILE` of nodes that goes with the network file")
	cmd.Flags().StringVar(&f.Parallel, "parallel", "", "`keep` repeated pairs as parallel links, or merge them (default: as the format has it)")
}
