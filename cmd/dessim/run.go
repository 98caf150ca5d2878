package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func init() { commands = append(commands, runCommand) }

// runFlags are those of run and validate.
type runFlags struct {
	scenarioFlags
	output outputFlags
	store  storeFlags
	shard  string
}

func (f *runFlags) add(cmd *cobra.Command) {
	f.scenarioFlags.add(cmd)
	f.output.add(cmd)
	f.store.add(cmd)
}

func runCommand() *cobra.Command {
	var flags runFlags
	cmd := &cobra.Command{
		Use:     "run SCENARIO",
		Short:   "Simulate and solve a scenario, and print both",
		Long:    "Simulate and solve a scenario, and print both. SCENARIO is a file or the name of a bundled one.",
		Example: "  dessim run backhaul --set failure.links.repair_rate=100 --format csv",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, arguments []string) error {
			_, err := flags.runAndWrite(cmd, arguments[0])
			return err
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&flags.shard, "shard", "", "with --out, do only shard `I/N` of the study")
	return cmd
}

// runAndWrite prints whatever is known, even if the run was interrupted.
func (f *runFlags) runAndWrite(cmd *cobra.Command, name string) (*result.Document, error) {
	if err := f.output.check(); err != nil {
		return nil, err
	}
	s, err := f.load(cmd, name)
	if err != nil {
		return nil, err
	}
	if err := f.output.reserve(cmd, []string{f.store.out}, s); err != nil {
		return nil, err
	}
	doc, err := f.run(cmd, s, name, f.store.out)
	if doc == nil {
		return nil, err
	}
	written := errors.Join(f.output.print(cmd, doc, report.Table, report.CSV), f.output.writeFiles(cmd, s, doc))
	return doc, cmp.Or(written, err, f.output.heed(cmd, doc.Warnings))
}

func (f *runFlags) run(cmd *cobra.Command, s *scenarios.Scenario, label, out string) (_ *result.Document, err error) {
	options, finish := f.options(cmd, label)
	defer finish()
	options.Out, options.Raw = out, f.store.raw
	options.Shard, options.Shards, err = parseShard(f.shard)
	if err != nil {
		return nil, err
	}
	return scenarios.Run(cmd.Context(), s, options)
}
