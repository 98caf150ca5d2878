package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
)

func init() { commands = append(commands, planCommand) }

func planCommand() *cobra.Command {
	var (
		flags  scenarioFlags
		output outputFlags
	)
	cmd := &cobra.Command{
		Use:   "plan SCENARIO",
		Short: "Advise what to add or how to tune",
		Long: "Answer a scenario's [plan] table: the order in which to add candidate nodes and links, the best set\n" +
			"of them within a budget, or the best setting of the keys in plan.vary.",
		Example: "  dessim plan placement\n  dessim plan placement --set plan.objective=mtff",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, arguments []string) error {
			if err := output.check(); err != nil {
				return err
			}
			if output.trace != "" {
				return usageError("--trace follows one design, and a plan tries many; use dessim run --trace")
			}
			return planAndWrite(cmd, arguments[0], &flags, &output)
		},
	}
	flags.add(cmd)
	output.add(cmd)
	cmd.Flags().Lookup("trace").Hidden = true
	return cmd
}

// planAndWrite prints whatever is known, even if the work was interrupted.
func planAndWrite(cmd *cobra.Command, name string, flags *scenarioFlags, output *outputFlags) error {
	s, err := flags.load(cmd, name)
	if err != nil {
		return err
	}
	if err := output.reserve(cmd, nil, s); err != nil {
		return err
	}
	flags.end = latestEnd // choices that tie share a step, which nothing foretells
	options, finish := flags.options(cmd, name)
	doc, err := scenarios.Plan(cmd.Context(), s, options)
	finish()
	if doc == nil {
		return err
	}
	written := errors.Join(output.print(cmd, doc, report.PlanTable, report.PlanCSV), output.writeFiles(cmd, s, doc))
	return cmp.Or(written, err, output.heed(cmd, doc.Warnings))
}
