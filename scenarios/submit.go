package scenarios

import (
	"context"

	"dessim.example/dessim.git/scenarios/internal/campaign"
)

// Slurm says how [Submit] deals with the cluster.
type Slurm struct {
	// Program is the path of the dessim command that the jobs run.
	Program string
	// Options are passed on to sbatch.
	Options []string
	// Wait returns only when the jobs have ended. DryRun writes the commands
	// and scripts to Options.Log, and changes nothing.
	Wait, DryRun bool
}

// Submit runs a scenario on Slurm, as a job array of o.Shards shards in o.Out
// and a job that merges them. It submits only the shards that are missing.
// Shards may be 0 if the directory already records their number.
func Submit(ctx context.Context, s *Scenario, o Options, slurm Slurm) error {
	if s.added != nil || o.additions() != nil {
		return &Error{Problem: "the jobs run the dessim command, which lacks the program's additions", Remedy: "submit the program itself as a job array, and have it set Options.Shard"}
	}
	m, err := s.manifest(o)
	if err != nil {
		return err
	}
	return campaign.Submission{
		Dir: o.Out, Folder: s.folder, Manifest: m, Log: o.log(),
		Program: slurm.Program, Options: slurm.Options, Wait: slurm.Wait, DryRun: slurm.DryRun,
	}.Submit(ctx)
}
