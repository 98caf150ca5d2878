package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/scenarios"
)

const maxChainStates = 1024

// chainFlags are those of explain --chain.
type chainFlags struct {
	wanted bool
	limits scenarios.ChainOptions
}

func (f *chainFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.wanted, "chain", false, "give the Markov chain instead: as table, json, csv or dot, or as a figure in svg, png or pdf")
	cmd.Flags().IntVar(&f.limits.States, "states", 256, "the most states of a chain to give")
}

func (f *explainFlags) explainChain(cmd *cobra.Command, name string) error {
	if err := checkFormat(f.format, append([]string{"dot"}, figure.Formats...)...); err != nil {
		return err
	}
	switch {
	case f.chain.limits.States < 1 || f.chain.limits.States > maxChainStates:
		return usageError("--states %d is out of range; use 1 to %d", f.chain.limits.States, maxChainStates)
	case cmd.Flags().Changed("cuts") || cmd.Flags().Changed("terms"):
		return usageError("--cuts and --terms mean nothing beside --chain; leave out one or the other")
	}
	s, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	show, finish := f.bar(cmd, name)
	e, err := scenarios.ExplainChain(progress.With(cmd.Context(), show), s, f.chain.limits)
	finish()
	if err != nil {
		return err
	}
	if !slices.Contains(figure.Formats, f.format) {
		return cmp.Or(report.Chain(cmd.OutOrStdout(), e, f.format), f.heed(cmd, e.Warnings))
	}
	diagram, err := figure.Chain(e)
	if err != nil {
		return usageError("%v", err)
	}
	return cmp.Or(diagram.Write(cmd.OutOrStdout(), f.format), f.heed(cmd, e.Warnings))
}
