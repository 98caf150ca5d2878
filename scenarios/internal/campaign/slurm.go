package campaign

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Submission hands a study's missing shards to Slurm as a job array, with a
// job that merges them.
type Submission struct {
	// Dir is the output directory, and Folder where the scenario's paths start.
	Dir, Folder string
	Manifest    Manifest
	// Program is the dessim that the jobs run.
	Program string
	// Options are passed on to sbatch.
	Options []string
	// DryRun only shows what would be done. Wait returns when the jobs have ended.
	DryRun, Wait bool
	// Log is told what is done.
	Log io.Writer
}

// The files in the slurm folder.
const (
	shardScript, mergeScript = "shard.sh", "merge.sh"
	arraysFile               = "arrays"
)

// Submit submits the shards that are neither finished nor still in the queue.
func (s Submission) Submit(ctx context.Context) error {
	if err := s.prepare(); err != nil {
		return err
	}
	finished, missing, _ := s.Manifest.survey(s.Dir, s.Manifest.allShards())
	for _, j := range finished {
		j.file.Close()
	}
	arrays, queued, err := s.inQueue(ctx)
	if err != nil {
		return err
	}
	missing = slices.DeleteFunc(missing, func(shard int) bool { return queued[shard] })
	fmt.Fprintf(s.Log, "Shards: %d finished, %d in the queue, %d to submit.\n", len(finished), len(queued), len(missing))
	if len(missing) > 0 {
		id, err := s.sbatch(ctx, shardScript, "--job-name=dessim", s.output("shard-%a.log"), "--array="+ranges(missing))
		if err != nil {
			return err
		}
		arrays = append(arrays, id)
		if !s.DryRun {
			fmt.Fprintf(s.Log, "Job array %s runs shards %s.\n", id, ranges(missing))
			if err := writeAtomic(s.path(arraysFile), writeString(strings.Join(arrays, "\n")+"\n")); err != nil {
				return err
			}
		}
	}
	return s.submitMerge(ctx, arrays)
}

func (s *Submission) path(name string) string { return filepath.Join(s.Dir, slurmFolder, name) }

// output returns the option that names a log. Slurm expands % anywhere in its
// path, the working directory included.
func (s *Submission) output(pattern string) string {
	return "--output=" + filepath.Join(strings.ReplaceAll(realPath(s.Dir), "%", "%%"), slurmFolder, pattern)
}

func (s *Submission) prepare() (err error) {
	for _, option := range s.Options {
		if name, _, _ := strings.Cut(option, "="); slices.Contains([]string{"--array", "--wrap", "--chdir"}, name) || strings.HasPrefix(option, "-a") || strings.HasPrefix(option, "-D") {
			return refuse("", "the sbatch option "+option+" is one that dessim sets itself", "leave it out")
		}
	}
	if filepath.Separator == '/' && strings.Contains(realPath(s.Dir), `\`) {
		return refuse(s.Dir, "Slurm cannot write logs under a path with a backslash", "choose another directory")
	}
	if s.DryRun {
		s.Manifest, err = Reconcile(s.Dir, s.Manifest)
	} else {
		s.Manifest, err = claim(s.Dir, s.Folder, s.Manifest)
	}
	if err != nil {
		return err
	}
	if s.Manifest.Shards == 0 {
		return refuse(s.Dir, "the number of shards is not known", "add --shards N")
	}
	if s.DryRun {
		return nil
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		n := s.Manifest.Shards
		return fmt.Errorf("sbatch is not on the PATH, so there is no Slurm to submit to. To run the shards by hand, on any machines that share the directory:\n  %s\n  … and so on to --shard %d/%d, then\n  %s",
			s.Manifest.Rerun(s.Dir, 1), n, n, shellWords("dessim", "merge", s.Dir))
	}
	return os.MkdirAll(s.path(""), 0o777)
}

func (s *Submission) script(name string) string {
	dir := realPath(s.Dir)
	command := shellWords(s.Program, "merge", dir, "--quiet")
	if name == shardScript {
		// The count is the manifest's: SLURM_ARRAY_TASK_COUNT is only that of
		// the shards that were missing.
		command = shellWords(s.Program, "run", filepath.Join(dir, ScenarioFile), "--out", dir, "--quiet") +
			fmt.Sprintf(` --shard "${SLURM_ARRAY_TASK_ID}/%d"`, s.Manifest.Shards)
	}
	return "#!/bin/sh\nexec " + command + "\n"
}

// sbatch submits one of the scripts and returns the job's id. The user's
// options come after the defaults, which they may replace, but before the
// last option, which they may not.
func (s *Submission) sbatch(ctx context.Context, script string, options ...string) (string, error) {
	last := len(options) - 1
	arguments := slices.Concat([]string{"--parsable", "--chdir=" + realPath(s.Dir)}, options[:last], s.Options, options[last:], []string{realPath(s.path(script))})
	if s.DryRun {
		fmt.Fprintf(s.Log, "\n%s\nwhere %s is:\n%s", shellWords(append([]string{"sbatch"}, arguments...)...), script, s.script(script))
		return "JOB", nil
	}
	if err := writeAtomic(s.path(script), writeString(s.script(script))); err != nil {
		return "", err
	}
	out, err := slurm(ctx, "sbatch", arguments...)
	id, _, _ := strings.Cut(strings.TrimSpace(out), ";") // a cluster's name may follow
	if _, notNumber := strconv.Atoi(id); err == nil && notNumber != nil {
		err = fmt.Errorf("sbatch gave no job id, but %q", out)
	}
	return id, err
}

func (s *Submission) submitMerge(ctx context.Context, arrays []string) error {
	// After any ending: if a shard failed, the merge says which, where
	// "afterok" would leave it waiting for ever.
	last := "--ntasks=1"
	if len(arrays) > 0 {
		last = "--dependency=afterany:" + strings.Join(arrays, ":")
	}
	id, err := s.sbatch(ctx, mergeScript, "--job-name=dessim-merge", s.output("merge.log"), last)
	if err != nil || s.DryRun {
		return err
	}
	fmt.Fprintf(s.Log, "Job %s merges them into %s.\n", id, filepath.Join(s.Dir, ResultsCSV))
	for pause := time.Second / 2; s.Wait; pause = min(pause+time.Second/10, 15*time.Second) {
		if tasks, err := queuedTasks(ctx, id); err != nil || len(tasks) == 0 {
			return err
		}
		select {
		case <-ctx.Done():
			fmt.Fprintf(s.Log, "The jobs go on; to stop them: scancel %s %s\n", strings.Join(arrays, " "), id)
			return ctx.Err()
		case <-time.After(pause):
		}
	}
	return nil
}

// inQueue returns the earlier arrays that have not ended, and their shards.
func (s *Submission) inQueue(ctx context.Context) (arrays []string, shards map[int]bool, err error) {
	shards = map[int]bool{}
	earlier, _ := os.ReadFile(s.path(arraysFile)) // none before the first submission
	for _, id := range strings.Fields(string(earlier)) {
		tasks, err := queuedTasks(ctx, id)
		if err != nil && !s.DryRun {
			return nil, nil, err
		}
		for _, task := range tasks {
			if shard, err := strconv.Atoi(task); err == nil {
				shards[shard] = true
			}
		}
		if len(tasks) > 0 {
			arrays = append(arrays, id)
		}
	}
	return arrays, shards, nil
}

// queuedTasks lists a job's tasks that are waiting or running.
func queuedTasks(ctx context.Context, id string) ([]string, error) {
	out, err := slurm(ctx, "squeue", "--noheader", "--array", "--format=%K", "--states=PENDING,RUNNING,SUSPENDED,CONFIGURING", "--jobs="+id)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // long since ended
		return nil, nil
	}
	return strings.Fields(out), err
}

func slurm(ctx context.Context, program string, arguments ...string) (string, error) {
	out, err := exec.CommandContext(ctx, program, arguments...).Output()
	if exit := (*exec.ExitError)(nil); ctx.Err() != nil {
		err = ctx.Err()
	} else if errors.As(err, &exit) {
		err = fmt.Errorf("%s failed: %s", program, bytes.TrimSpace(exit.Stderr))
	}
	return string(out), err
}
