package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios"
)

func init() { commands = append(commands, explainCommand) }

const maxCuts, maxTerms = 10_000, 1_000_000

type explainFlags struct {
	scenarioFlags
	formatFlags
	limits scenarios.ExplainOptions
	chain  chainFlags
}

func explainCommand() *cobra.Command {
	var flags explainFlags
	cmd := &cobra.Command{
		Use:   "explain SCENARIO",
		Short: "List a network's weakest cuts, and write its reliability as disjoint products",
		Long: "List a network's smallest and likeliest minimal cuts. For two terminals, also write its reliability\n" +
			"as a sum of disjoint products or, where those are too many, bound it by an event tree.\n" +
			"With --chain, give the states and rates of its Markov chain instead.",
		Example: "  dessim explain five-node-products\n  dessim explain five-node-products --format latex\n  dessim explain parallel-links --chain\n  dessim explain standby --chain --format svg > chain.svg",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, arguments []string) error { return flags.explain(cmd, arguments[0]) },
	}
	flags.scenarioFlags.add(cmd)
	flags.formatFlags.add(cmd, "table, json, csv or latex")
	cmd.Flags().IntVar(&flags.limits.Cuts, "cuts", 20, "how many cuts to list in each order")
	cmd.Flags().IntVar(&flags.limits.Terms, "terms", 10_000, "the most disjoint products to expand")
	flags.chain.add(cmd)
	return cmd
}

func (f *explainFlags) check() error {
	switch {
	case f.limits.Cuts < 1 || f.limits.Cuts > maxCuts:
		return usageError("--cuts %d is out of range; use 1 to %d", f.limits.Cuts, maxCuts)
	case f.limits.Terms < 1 || f.limits.Terms > maxTerms:
		return usageError("--terms %d is out of range; use 1 to %d", f.limits.Terms, maxTerms)
	}
	return checkFormat(f.format, "latex")
}

func (f *explainFlags) explain(cmd *cobra.Command, name string) error {
	if f.chain.wanted {
		return f.explainChain(cmd, name)
	}
	if cmd.Flags().Changed("states") {
		return usageError("--states is for --chain; add that, or leave it out")
	}
	if err := f.check(); err != nil {
		return err
	}
	s, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	show, finish := f.bar(cmd, name)
	e, err := scenarios.Explain(progress.With(cmd.Context(), show), s, f.limits)
	finish()
	switch {
	case err != nil:
		return err
	case f.format != "latex":
		err = report.Explanation(cmd.OutOrStdout(), e, f.format)
	case e.LaTeX == "":
		err = exitError{exitNoResult, text.Printable("there is no expression to write. " + strings.Join(e.Notes, " "))}
	default:
		_, err = fmt.Fprintln(cmd.OutOrStdout(), e.LaTeX)
	}
	return cmp.Or(err, f.heed(cmd, e.Warnings))
}
