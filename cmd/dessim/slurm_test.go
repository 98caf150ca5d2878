//go:build slurm && unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"dessim.example/dessim.git/internal/scenariotest"
)

func slurmCommand(t *testing.T, program string, arguments ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, arguments, err, out)
	}
	return string(out)
}

// Run this as: .ci/with-slurm go test -tags slurm -run Slurm ./cmd/dessim
func TestSlurmArrayWithATaskCancelledAndResubmitted(t *testing.T) {
	if os.Getenv("DESSIM_PRIVATE_SLURM") == "" {
		t.Fatal("this test submits and cancels jobs: run it under .ci/with-slurm")
	}
	scenario := scenariotest.Write(t, longStudy)
	dir := filepath.Join(t.TempDir(), `it's a "study" $(touch pwned) 100%a`)
	settings := []string{"--set", "sweep.seed=[1, 2, 3]", "--set", "run.replications=300"}
	want, _ := dessim(t, 0, append([]string{"run", scenario, "--format", "csv"}, settings...)...)
	submit := append([]string{"submit", scenario, "--out", dir, "--shards", "4", "--format", "csv"}, settings...)

	// Held jobs stay in the queue until the test has cancelled one.
	_, log := dessim(t, 0, append(submit, "--", "--hold")...)
	ids := regexp.MustCompile(`(?s)array (\d+) runs shards 1-4.*Job (\d+) merges`).FindStringSubmatch(log)
	if ids == nil {
		t.Fatalf("submit said: %s", log)
	}
	if plan, _ := dessim(t, 0, append(submit, "--dry-run")...); !strings.Contains(plan, "4 in the queue, 0 to submit") {
		t.Errorf("queued shards would be submitted again: %s", plan)
	}
	slurmCommand(t, "scancel", ids[1]+"_3")
	// Releasing an array reports the task that has gone.
	for _, job := range []string{ids[1] + "_1", ids[1] + "_2", ids[1] + "_4", ids[2]} {
		slurmCommand(t, "scontrol", "release", job)
	}
	for slurmCommand(t, "squeue", "--noheader") != "" {
		time.Sleep(200 * time.Millisecond)
	}
	if merged, err := os.ReadFile(filepath.Join(dir, "slurm", "merge.log")); !strings.Contains(string(merged), "shard 3 has not run") {
		t.Errorf("the merge job said %q (%v), want that shard 3 is missing", merged, err)
	}

	got, log := dessim(t, 0, append(submit, "--wait")...)
	if !strings.Contains(log, "3 finished, 0 in the queue, 1 to submit") || !strings.Contains(log, "runs shards 3.") {
		t.Errorf("resubmitting said: %s", log)
	}
	if got != want {
		t.Errorf("on Slurm:\n%s\nin one process:\n%s", got, want)
	}
	if merged, err := os.ReadFile(filepath.Join(dir, "slurm", "merge.log")); !strings.Contains(string(merged), "availability") {
		t.Errorf("the second merge job said %q (%v), want the results", merged, err)
	}
	if _, err := os.Stat(filepath.Join(dir, "pwned")); err == nil {
		t.Error("the directory's name was run as a command")
	}
}

func TestSlurmTakesMoreShardsThanAnArrayHolds(t *testing.T) {
	if os.Getenv("DESSIM_PRIVATE_SLURM") == "" {
		t.Fatal("this test submits and cancels jobs: run it under .ci/with-slurm")
	}
	submit := []string{"submit", scenariotest.Write(t, longStudy), "--out", t.TempDir()}
	dessim(t, exitNoResult, append(submit, "--shards", "5", "--", "--partition=none")...)
	submit = append(submit, "--shards", "2000")
	_, log := dessim(t, 0, append(submit, "--", "--hold", "--array=%2")...)
	ids := regexp.MustCompile(`(?s)array (\d+) runs shards 1-1000\..*array (\d+) runs shards 1001-2000\..*Job (\d+) merges`).FindStringSubmatch(log)
	if ids == nil {
		t.Fatalf("submit said: %s", log)
	}
	defer slurmCommand(t, "scancel", ids[3], ids[2], ids[1])
	if second := slurmCommand(t, "scontrol", "show", "job", ids[2]); !strings.Contains(second, "ArrayTaskThrottle=2") || !strings.Contains(second, "afterany:"+ids[1]) {
		t.Errorf("the second array is not throttled behind the first: %s", second)
	}
	slurmCommand(t, "scancel", ids[2]+"_7")
	t.Setenv("SQUEUE_PARTITION", "other")
	if plan, _ := dessim(t, 0, append(submit, "--dry-run")...); !strings.Contains(plan, "1999 in the queue, 1 to submit") || !strings.Contains(plan, "$((1006 + ") {
		t.Errorf("submitting again would do: %s", plan)
	}
}
