package campaign

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"dessim.example/dessim.git/internal/files"
	"dessim.example/dessim.git/internal/outdir"
)

// A Submission hands a study's missing shards to Slurm as job arrays, with a
// job that merges them.
type Submission struct {
	// Dir is the output directory, and Folder where the scenario's paths start.
	Dir, Folder string
	Manifest    Manifest
	// Program is the dessim that the jobs run.
	Program string
	// Options are passed on to sbatch, but for --array=%N, which throttles the arrays.
	Options []string
	// DryRun only shows what would be done. Wait returns when the jobs have ended.
	DryRun, Wait bool
	// Log is told what is done.
	Log io.Writer

	throttle string
	// arrays are those of the study that have not ended.
	arrays []job
}

// arraysFile, in the slurm folder, lists the arrays that were submitted.
const arraysFile = "arrays"

// defaultHighestIndex is one less than Slurm's default MaxArraySize.
const defaultHighestIndex = 1000

// Submit submits the shards that are neither finished nor still in the queue.
func (s Submission) Submit(ctx context.Context) error {
	if err := s.readOptions(); err != nil {
		return err
	}
	if err := s.prepare(); err != nil {
		return err
	}
	// The queue comes first, so that a shard that ends meanwhile is seen in one place.
	queued, err := s.readQueue(ctx)
	if err != nil {
		return err
	}
	missing := s.Manifest.unfinished(s.Dir)
	finished, unfinished := s.Manifest.Shards-len(missing), len(missing)
	missing = slices.DeleteFunc(missing, func(shard int) bool { return queued[shard] })
	fmt.Fprintf(s.Log, "Shards: %d finished, %d in the queue, %d to submit.\n", finished, unfinished-len(missing), len(missing))
	err = s.submitShards(ctx, missing)
	if err == nil {
		return s.submitMerge(ctx)
	}
	if len(s.arrays) > 0 {
		return fmt.Errorf("%w\nThe shards in the queue go on, and the same command submits the rest", err)
	}
	return err
}

func (s *Submission) path(name string) string { return filepath.Join(s.Dir, outdir.Slurm, name) }

// isOption reports whether an argument is an option of sbatch, which takes any
// start of a long name that is at least as long as the shortest given.
func isOption(argument, short, shortest, long string) bool {
	name, _, _ := strings.Cut(argument, "=")
	return short != "" && strings.HasPrefix(argument, short) || strings.HasPrefix(name, shortest) && strings.HasPrefix(long, name)
}

var throttleOption = regexp.MustCompile(`^(?:-a|--ar\w*)[= ]?(?:1-\d+)?(%[1-9]\d*)$`)

// readOptions takes the throttle out of the options, and refuses any other say
// in what dessim sets itself.
func (s *Submission) readOptions() error {
	var passed []string
	for rest := s.Options; len(rest) > 0; rest = rest[1:] {
		option := rest[0]
		switch {
		case isOption(option, "-D", "--ch", "--chdir"), isOption(option, "", "--wr", "--wrap"):
			return refuse("", "the sbatch option "+option+" is one that dessim sets itself", "leave it out")
		case !isOption(option, "-a", "--ar", "--array"):
			passed = append(passed, option)
			continue
		case len(rest) > 1 && !strings.ContainsAny(option, "=%"):
			option, rest = option+" "+rest[1], rest[1:]
		}
		match := throttleOption.FindStringSubmatch(option)
		if match == nil {
			return refuse("", "the sbatch option "+option+" is one that dessim sets itself", "leave it out, or write --array=%N to run at most N shards at once")
		}
		s.throttle = match[1]
	}
	s.Options = passed
	return nil
}

func (s *Submission) prepare() (err error) {
	if filepath.Separator == '/' && strings.Contains(files.Real(s.Dir), `\`) {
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

// readQueue finds the earlier arrays that have not ended, and returns their shards.
func (s *Submission) readQueue(ctx context.Context) (map[int]bool, error) {
	shards := map[int]bool{}
	for _, array := range readJobs(s.path(arraysFile)) {
		tasks, err := array.queuedTasks(ctx)
		if err != nil && !s.DryRun {
			return nil, fmt.Errorf("%w\nIf job %s and the study's others have ended, delete %s", err, array.id, s.path(arraysFile))
		}
		for _, task := range tasks {
			if index, err := strconv.Atoi(task); err == nil {
				shards[array.offset+index] = true
			}
		}
		if len(tasks) > 0 {
			s.arrays = append(s.arrays, array)
		}
	}
	namesCluster := func(option string) bool { return isOption(option, "-M", "--cluster", "--clusters") }
	if len(s.arrays) > 0 && s.arrays[0].cluster == "" && slices.ContainsFunc(s.Options, namesCluster) {
		return nil, refuse(s.Dir, "some of its shards are in the local cluster's queue, and no job elsewhere could wait for them", "leave out --clusters, or cancel job "+s.arrays[0].id)
	}
	return shards, nil
}

// submitShards submits as many arrays as the cluster's limit on their indices
// demands. It finds a lower limit than the default by halving, which needs no
// knowledge of the cluster that sbatch will choose or of max_array_tasks.
func (s *Submission) submitShards(ctx context.Context, shards []int) error {
	var after []string
	for highest := defaultHighestIndex; len(shards) > 0; {
		offset := 0
		if shards[0] > highest {
			offset = shards[0] - 1
		}
		count, _ := slices.BinarySearch(shards, offset+highest+1)
		array, err := s.submitArray(ctx, shards[:count], offset, after)
		if last := shards[count-1] - offset; err != nil && last > 1 && strings.Contains(err.Error(), "Invalid job array specification") {
			highest = last / 2
			continue
		}
		if err != nil {
			return err
		}
		if s.throttle != "" { // it holds for each array, so they take turns
			after = []string{"--dependency=afterany:" + array.id}
		}
		shards = shards[count:]
	}
	return nil
}

func (s *Submission) submitArray(ctx context.Context, shards []int, offset int, after []string) (job, error) {
	indices := make([]int, len(shards))
	for i, shard := range shards {
		indices[i] = shard - offset
	}
	script, log := "shard.sh", "shard-%a.log"
	if offset > 0 {
		script, log = fmt.Sprintf("shard-%d+.sh", offset), fmt.Sprintf("shard-%d+%%a.log", offset)
	}
	array, err := s.sbatch(ctx, "dessim", script, s.shardCommand(offset), log, append(after, "--array="+ranges(indices)+s.throttle)...)
	if err != nil {
		return array, err
	}
	array.offset = offset
	s.arrays = append(s.arrays, array)
	if s.DryRun {
		return array, nil
	}
	fmt.Fprintf(s.Log, "Job array %s runs shards %s.\n", array.id, ranges(shards))
	var records []byte
	for _, array := range s.arrays {
		records = append(records, array.record()...)
	}
	return array, files.Replace(s.path(arraysFile), files.Text(string(records)))
}

func (s *Submission) shardCommand(offset int) string {
	dir, shard := files.Real(s.Dir), "${SLURM_ARRAY_TASK_ID}"
	if offset > 0 {
		shard = fmt.Sprintf("$((%d + %s))", offset, shard)
	}
	// The count is the manifest's: SLURM_ARRAY_TASK_COUNT is only that of the array.
	return shellWords(s.Program, "run", filepath.Join(dir, outdir.Scenario), "--out", dir, "--quiet") + fmt.Sprintf(` --shard "%s/%d"`, shard, s.Manifest.Shards)
}

func (s *Submission) submitMerge(ctx context.Context) error {
	// After any ending: if a shard failed, the merge says which, where
	// "afterok" would leave it waiting for ever.
	fixed := "--ntasks=1"
	if len(s.arrays) > 0 {
		fixed = "--dependency=afterany:" + strings.Join(ids(s.arrays), ":")
	}
	merge, err := s.sbatch(ctx, "dessim-merge", "merge.sh", shellWords(s.Program, "merge", files.Real(s.Dir), "--quiet"), "merge.log", fixed)
	if err != nil || s.DryRun {
		return err
	}
	fmt.Fprintf(s.Log, "Job %s merges them into %s.\n", merge.id, filepath.Join(s.Dir, outdir.ResultsCSV))
	for pause := time.Second / 2; s.Wait && ctx.Err() == nil; pause = min(pause+time.Second/10, 15*time.Second) {
		tasks, err := merge.queuedTasks(ctx)
		if len(tasks) == 0 && ctx.Err() == nil {
			return err
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	if ctx.Err() != nil {
		fmt.Fprintf(s.Log, "The jobs go on; to stop them: %s\n", shellWords(slices.Concat([]string{"scancel"}, merge.where(), ids(s.arrays), []string{merge.id})...))
	}
	return ctx.Err()
}

// sbatch submits a command as a script. The user's options come after the
// defaults, which they may replace, but before the fixed ones.
func (s *Submission) sbatch(ctx context.Context, name, script, command, log string, fixed ...string) (job, error) {
	// The first would make an array of the merge, and the second hold sbatch up
	// before the job is recorded.
	unset := []string{"SBATCH_ARRAY_INX=", "SBATCH_WAIT="}
	if len(s.arrays) > 0 { // a job can wait only for those of its own cluster
		unset = append(unset, "SBATCH_CLUSTERS=", "SLURM_CLUSTERS=")
		fixed = append(s.arrays[0].where(), fixed...)
	}
	dir, content := files.Real(s.Dir), "#!/bin/sh\nexec "+command+"\n"
	// Slurm expands % anywhere in a log's path, the working directory included.
	output := "--output=" + filepath.Join(strings.ReplaceAll(dir, "%", "%%"), outdir.Slurm, log)
	arguments := slices.Concat([]string{"--parsable", "--chdir=" + dir, "--job-name=" + name, output}, s.Options, fixed, []string{filepath.Join(dir, outdir.Slurm, script)})
	if s.DryRun {
		_, err := fmt.Fprintf(s.Log, "\n%s\nwhere %s is:\n%s", shellWords(append([]string{"sbatch"}, arguments...)...), script, content)
		return job{id: fmt.Sprint("JOB", len(s.arrays)+1)}, err
	}
	if err := files.Replace(s.path(script), files.Text(content)); err != nil {
		return job{}, err
	}
	out, err := slurm(ctx, unset, "sbatch", arguments...)
	submitted, ok := parseJob(out)
	if err == nil && !ok {
		err = fmt.Errorf("sbatch gave no job id, but %q", out)
	}
	return submitted, err
}
