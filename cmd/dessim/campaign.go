package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func init() { commands = append(commands, submitCommand, mergeCommand) }

// storeFlags say where a study is kept.
type storeFlags struct {
	out string
	raw bool
}

func (f *storeFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "keep results and work in `DIR`; the same command resumes or extends it")
	cmd.Flags().BoolVar(&f.raw, "raw", false, "with --out, also write each replication's values")
}

func parseShard(flag string) (shard, shards int, err error) {
	if flag == "" {
		return 0, 0, nil
	}
	i, n, _ := strings.Cut(flag, "/")
	shard, badShard := strconv.Atoi(i)
	shards, badCount := strconv.Atoi(n)
	if badShard != nil || badCount != nil || shard < 1 || shard > shards {
		return 0, 0, usageError("--shard %s is not a shard; write I/N with I from 1 to N, as in 2/8", flag)
	}
	return shard, shards, nil
}

func submitCommand() *cobra.Command {
	var (
		flags  scenarioFlags
		store  storeFlags
		output outputFlags
		slurm  scenarios.Slurm
		shards int
	)
	cmd := &cobra.Command{
		Use:   "submit SCENARIO --out DIR --shards N [-- SBATCH OPTIONS]",
		Short: "Run a study as a Slurm job array, and merge it",
		Long:  "Run a study as a Slurm job array with a job that merges it. Run it again to resubmit only what is missing.",
		Example: "  dessim submit study.toml --out study --shards 50 --wait -- --partition=short --time=30\n" +
			"  dessim submit study.toml --out study --shards 2000 -- --array=%100      at most 100 at once",
		Args: func(cmd *cobra.Command, arguments []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				arguments = arguments[:dash]
			}
			return cobra.ExactArgs(1)(cmd, arguments)
		},
		RunE: func(cmd *cobra.Command, arguments []string) (err error) {
			if err := output.check(); err != nil {
				return err
			}
			if output.strict && !slurm.Wait {
				return usageError("--strict has no results to judge; add --wait, or give it to dessim merge")
			}
			s, err := flags.load(cmd, arguments[0])
			if err != nil {
				return err
			}
			if err := output.reserve(cmd, []string{store.out}, s); err != nil {
				return err
			}
			slurm.Program, err = os.Executable()
			if err != nil {
				return err
			}
			if flags.workers > 0 {
				slurm.Options = append(slurm.Options, fmt.Sprint("--cpus-per-task=", flags.workers))
			}
			slurm.Options = append(slurm.Options, arguments[1:]...)
			o := scenarios.Options{Out: store.out, Raw: store.raw, Shards: shards, Log: cmd.ErrOrStderr()}
			if slurm.DryRun {
				o.Log = cmd.OutOrStdout()
			}
			if err := scenarios.Submit(cmd.Context(), s, o, slurm); err != nil || !slurm.Wait || slurm.DryRun {
				return err
			}
			return merge(cmd, store.out, &flags.workFlags, &output)
		},
	}
	flags.add(cmd)
	store.add(cmd)
	output.add(cmd)
	cmd.Flags().IntVar(&shards, "shards", 0, "split the study into `N` array tasks")
	cmd.Flags().StringArrayVar(&slurm.Options, "sbatch", nil, "pass an `OPTION` on to sbatch, as do all arguments after -- (repeatable)")
	cmd.Flags().BoolVar(&slurm.Wait, "wait", false, "wait for the jobs, and print the results")
	cmd.Flags().BoolVar(&slurm.DryRun, "dry-run", false, "show the scripts and sbatch commands, and change nothing")
	return cmd
}

func mergeCommand() *cobra.Command {
	var (
		flags  workFlags
		output outputFlags
	)
	cmd := &cobra.Command{
		Use:   "merge DIR",
		Short: "Join the shards of a study into its results",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, arguments []string) error {
			if err := cmp.Or(flags.check(), output.check()); err != nil {
				return err
			}
			return merge(cmd, arguments[0], &flags, &output)
		},
	}
	flags.add(cmd)
	output.add(cmd)
	return cmd
}

func merge(cmd *cobra.Command, dir string, flags *workFlags, output *outputFlags) error {
	options, finish := flags.options(cmd, "merging")
	doc, err := scenarios.Merge(cmd.Context(), dir, options)
	finish()
	if err != nil {
		return err
	}
	written := errors.Join(output.print(cmd, doc, report.Table, report.CSV), output.writeStored(cmd, dir, doc))
	return cmp.Or(written, output.heed(cmd, doc.Warnings))
}

// writeStored writes the files asked for of a study that has been merged. Only
// then is its stored scenario sure to be sound.
func (f *outputFlags) writeStored(cmd *cobra.Command, dir string, doc *result.Document) error {
	if f.figures+f.report+f.trace == "" {
		return nil
	}
	s, err := unlessInterrupted(cmd, func() (*scenarios.Scenario, error) { return scenarios.Load(filepath.Join(dir, outdir.Scenario)) })
	if err != nil {
		return sayIfAbandoned(cmd, err)
	}
	if err := f.reserve(cmd, []string{dir}, s); err != nil {
		return err
	}
	return f.writeFiles(cmd, s, doc)
}
