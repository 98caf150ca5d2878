package main

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/files"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func init() { commands = append(commands, fitCommand) }

// rulesHeading starts every file of fitted rules, and marks it as one that may be replaced.
const rulesHeading = "# Failure laws from dessim fit. Put these rules in a scenario, before any of its own.\n"

type fitFlags struct {
	scenarioFlags
	outputFlags
	rules string
}

func fitCommand() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit SCENARIO|LOG",
		Short: "Fit failure laws to an outage log",
		Long: "Fit laws of life and repair to a monitor's log, a list of lives, or a folder of snapshots of a map.\n" +
			"A scenario with [history] adds the network: which parts never failed, and which were hidden behind others.",
		Example: "  dessim fit village\n  dessim fit outages.csv --set history.time_zone=Europe/Berlin -o rules.toml\n  dessim fit mesh.toml --report fit.html",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, arguments []string) error { return f.fit(cmd, arguments[0]) },
	}
	f.scenarioFlags.add(cmd)
	f.addPictures(cmd)
	cmd.Flags().StringVarP(&f.rules, "output", "o", "", "write the laws to `FILE` as [[failure.rules]]; - prints them alone")
	return cmd
}

func (f *fitFlags) fit(cmd *cobra.Command, name string) error {
	if err := cmp.Or(f.workFlags.check(), f.check()); err != nil {
		return err
	}
	o := scenarios.FitOptions{Overrides: f.overrides(cmd), Workers: cmp.Or(f.workers, grantedProcessors())}
	fit, err := unlessInterrupted(cmd, func() (*result.Fit, error) { return scenarios.Fit(cmd.Context(), name, o) })
	if err != nil {
		return err
	}
	f.guard.inputs = fit.Paths
	if err := cmp.Or(f.reserveOutputs(cmd, nil), f.guard.reserveData(f.rules), f.checkRules()); err != nil {
		return err
	}
	if f.format == "csv" || f.rules == "-" {
		warn(cmd, fit.Notes)
	}
	if f.rules == "-" {
		f.format = "toml" // so that the warnings go to standard error
	} else {
		err = report.Fit(cmd.OutOrStdout(), fit, f.format)
	}
	return cmp.Or(errors.Join(err, f.writeFit(cmd, fit)), f.heed(cmd, fit.Warnings))
}

// checkRules keeps a scenario from being replaced by its rules.
func (f *fitFlags) checkRules() error {
	info, _ := os.Stat(f.rules) // nil if there is no such file; writing reports any other trouble
	if info == nil || !info.Mode().IsRegular() || info.Size() == 0 || f.rules == "-" {
		return nil
	}
	if old, _ := os.ReadFile(f.rules); !bytes.HasPrefix(old, []byte(rulesHeading)) {
		return usageError("%s exists, and is not a file of fitted rules; name another, or remove it first", f.rules)
	}
	return nil
}

func (f *fitFlags) writeFit(cmd *cobra.Command, fit *result.Fit) error {
	var errs []error
	if f.rules != "" {
		errs = append(errs, writeData(cmd, f.rules, files.Text(rulesHeading+fit.Rules)))
	}
	figures := figure.Survivals(fit)
	if f.figures != "" && figures == nil {
		warn(cmd, []string{"no spell was seen from start to end, so there is no figure"})
	}
	if f.report != "" {
		errs = append(errs, f.draw(f.report, func(w io.Writer) error { return page.Fit(w, fit, figures) }))
	}
	errs = append(errs, f.writeFigures(f.figures, figures))
	return sayIfAbandoned(cmd, errors.Join(errs...))
}
