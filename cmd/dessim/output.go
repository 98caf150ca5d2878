package main

import (
	"slices"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// outputFlags say what is made of results.
type outputFlags struct {
	format string
}

func (f *outputFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.format, "format", "table", "table, json or csv")
}

// check reports a mistake in the flags, before any work is done.
func (f *outputFlags) check() error {
	if !slices.Contains([]string{"table", "json", "csv"}, f.format) {
		return usageError("--format %q is not known; use table, json or csv", f.format)
	}
	return nil
}

// write prints one scenario's results and writes the files asked for.
func (f *outputFlags) write(cmd *cobra.Command, _ *scenarios.Scenario, doc *result.Document) error {
	switch w := cmd.OutOrStdout(); f.format {
	case "json":
		return report.JSON(w, doc)
	case "csv":
		return report.CSV(w, doc)
	default:
		return report.Table(w, doc, scenarios.Measures())
	}
}

// A finishedRun is one of the scenarios that a command ran.
type finishedRun struct {
	name     string
	scenario *scenarios.Scenario
	doc      *result.Document
}

// writeBook writes the files asked for when validate ran several scenarios.
func (f *outputFlags) writeBook(_ *cobra.Command, _ []finishedRun) error { return nil }
