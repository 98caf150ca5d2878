package campaign

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A job is one that Slurm has accepted.
type job struct {
	// cluster is empty for the local one. An id means nothing on any other.
	id, cluster string
	// offset is what an array adds to a task's index to get its shard.
	offset int
}

// jobText matches what sbatch --parsable prints, and what [job.record] stores.
var jobText = regexp.MustCompile(`^(\d+)(?:;([^;\s]*))?(?:;(\d+))?$`)

func parseJob(text string) (j job, ok bool) {
	fields := jobText.FindStringSubmatch(strings.TrimSpace(text))
	if fields == nil {
		return j, false
	}
	offset, _ := strconv.Atoi(fields[3]) // 0 if there is none
	return job{fields[1], fields[2], offset}, true
}

func (j job) record() []byte {
	return encodeRecord(fmt.Sprintf("%s;%s;%d", j.id, j.cluster, j.offset), nil)
}

// readJobs passes over damaged lines. It also takes bare ids, as 0.1.0 wrote them.
func readJobs(path string) (jobs []job) {
	data, _ := os.ReadFile(path) // none before the first submission
	for line := range bytes.Lines(data) {
		key, _, _ := splitRecord(line)
		if j, ok := parseJob(cmp.Or(key, string(line))); ok {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// where returns the option that sends a command to the job's cluster, if any.
func (j job) where() []string {
	if j.cluster == "" {
		return nil
	}
	return []string{"--clusters=" + j.cluster}
}

func ids(jobs []job) (ids []string) {
	for _, j := range jobs {
		ids = append(ids, j.id)
	}
	return ids
}

// queuedTasks lists the job's tasks that are waiting or running.
func (j job) queuedTasks(ctx context.Context) (tasks []string, err error) {
	// These would hide the job behind a filter, or look on another cluster.
	unset := []string{"SQUEUE_", "SLURM_CLUSTERS="}
	arguments := []string{"--noheader", "--array", "--format=%K", "--states=PENDING,RUNNING,SUSPENDED,CONFIGURING", "--jobs=" + j.id}
	out, err := slurm(ctx, unset, "squeue", append(arguments, j.where()...)...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // long since ended
		return nil, nil
	}
	for line := range strings.Lines(out) {
		if task := strings.TrimSpace(line); task != "" && !strings.HasPrefix(task, "CLUSTER:") {
			tasks = append(tasks, task)
		}
	}
	return tasks, err
}

// slurm runs one of Slurm's commands, without the environment variables that
// start with any of unset.
func slurm(ctx context.Context, unset []string, program string, arguments ...string) (string, error) {
	command := exec.CommandContext(ctx, program, arguments...)
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(unset, func(start string) bool { return strings.HasPrefix(variable, start) })
	})
	out, err := command.Output()
	if exit := (*exec.ExitError)(nil); ctx.Err() != nil {
		err = ctx.Err()
	} else if errors.As(err, &exit) {
		err = fmt.Errorf("%s failed: %s", program, bytes.TrimSpace(exit.Stderr))
	}
	return string(out), err
}
