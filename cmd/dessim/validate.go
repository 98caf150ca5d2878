package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func init() { commands = append(commands, validateCommand) }

func validateCommand() *cobra.Command {
	var flags runFlags
	cmd := &cobra.Command{
		Use:   "validate [SCENARIO...]",
		Short: "Run scenarios for a verdict; with none, every bundled one",
		Long: "Run scenarios for a verdict; with none, every bundled one.\n\n" +
			"The exit code is 1 if a row disagrees, else 4 if one is inconclusive or nothing could be compared, else 0.",
		RunE: func(cmd *cobra.Command, names []string) error {
			if len(names) == 1 {
				doc, err := flags.runAndWrite(cmd, names[0])
				return cmp.Or(err, verdictExit(doc))
			}
			if len(names) == 0 {
				names = allBundled()
			}
			return flags.validateAll(cmd, names)
		},
	}
	flags.add(cmd)
	return cmd
}

// allBundled names the bundled scenarios so that no file can stand in for one.
func allBundled() (names []string) {
	for _, example := range scenarios.Examples() {
		names = append(names, scenarios.BundledPrefix+example.Name)
	}
	return names
}

// A namedRun is one of several scenarios, with its results once it has run.
type namedRun struct {
	// out is its output directory, if it has one.
	name, out string
	scenario  *scenarios.Scenario
	doc       *result.Document
}

func (f *runFlags) validateAll(cmd *cobra.Command, names []string) error {
	runs, err := f.loadAll(cmd, names)
	if err != nil {
		return err
	}
	var summary []report.Named
	var docs []*result.Document
	for i := 0; i < len(runs) && err == nil; i++ {
		r := &runs[i]
		r.doc, err = f.run(cmd, r.scenario, fmt.Sprintf("%d/%d %s", i+1, len(runs), r.name), r.out)
		if r.doc == nil {
			return err
		}
		summary, docs = append(summary, report.Named{Name: r.name, Document: r.doc}), append(docs, r.doc)
	}
	written := cmp.Or(report.Validation(cmd.OutOrStdout(), summary, f.output.format), f.output.writeBook(cmd, runs[:len(docs)]))
	return cmp.Or(written, err, f.output.heed(cmd, report.AllWarnings(summary)), verdictExit(docs...))
}

// loadAll checks every scenario before any runs.
func (f *runFlags) loadAll(cmd *cobra.Command, names []string) ([]namedRun, error) {
	if err := f.output.checkBook(); err != nil {
		return nil, err
	}
	var (
		runs    []namedRun
		loaded  []*scenarios.Scenario
		studies []string
	)
	for _, name := range names {
		s, err := f.load(cmd, name)
		if err != nil {
			return nil, err
		}
		r := namedRun{name: strings.TrimPrefix(name, scenarios.BundledPrefix), scenario: s}
		if f.store.out != "" {
			r.out = filepath.Join(f.store.out, folderOf(r.name))
		}
		runs, loaded, studies = append(runs, r), append(loaded, s), append(studies, r.out)
	}
	return runs, f.output.reserve(cmd, studies, loaded...)
}

// folderOf names the folder for one of several scenarios' files.
func folderOf(name string) string { return strings.TrimSuffix(filepath.Base(name), ".toml") }

func verdictExit(docs ...*result.Document) error {
	counts := map[string]int{}
	for _, doc := range docs {
		if doc == nil {
			return nil
		}
		for verdict, n := range report.Verdicts(doc) {
			counts[verdict] += n
		}
	}
	switch {
	case counts[result.Disagrees] > 0:
		return exitError{exitDisagrees, report.Count(counts[result.Disagrees], "disagreement")}
	case counts[result.Inconclusive] > 0:
		return exitError{exitInconclusive, report.Count(counts[result.Inconclusive], "inconclusive row") + "; more replications, or a wider run.tolerance, may decide"}
	case counts[result.Agrees] == 0:
		return exitError{exitInconclusive, "nothing was validated: no row has both a simulated and an exact value, or a check"}
	}
	return nil
}
