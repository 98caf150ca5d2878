//go:build unix

package campaign

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/files"
)

// The stand-in for sbatch refuses indices from $LIMIT up, and logs the rest. The
// one for squeue shows two tasks of each job, unless a variable would filter them.
const (
	fakeSbatch = `#!/bin/sh
for a; do case $a in --array=*) a=${a%%\%*}; last=${a##*[=,-]};; esac; done
[ "${last:-0}" -lt "$LIMIT" ] || { echo "sbatch: error: Invalid job array specification" >&2; exit 1; }
echo "$* $SBATCH_ARRAY_INX$SBATCH_WAIT" >>"$CALLS"
n=0; while read -r _; do n=$((n + 1)); done <"$CALLS"
echo "$n$CLUSTER"
`
	fakeSqueue = `#!/bin/sh
case "$*" in *--clusters=far) echo "CLUSTER: far";; *) [ -z "$CLUSTER" ] || exit 0;; esac
[ -n "$SQUEUE_PARTITION$SLURM_CLUSTERS" ] || printf '1\n2\n'
`
)

// fakeSlurm leaves only the stand-ins on the PATH. Its function submits, and
// returns the new calls of sbatch and what was logged.
func fakeSlurm(t *testing.T, limit int) func(shards int, options ...string) (calls []string, log string, err error) {
	bin, dir := t.TempDir(), t.TempDir()
	check(t, os.WriteFile(filepath.Join(bin, "sbatch"), []byte(fakeSbatch), 0o700))
	check(t, os.WriteFile(filepath.Join(bin, "squeue"), []byte(fakeSqueue), 0o700))
	t.Setenv("PATH", bin)
	t.Setenv("CALLS", filepath.Join(bin, "calls"))
	t.Setenv("LIMIT", fmt.Sprint(limit))
	t.Setenv("CLUSTER", "")
	seen := 0
	return func(shards int, options ...string) ([]string, string, error) {
		var log strings.Builder
		s := Submission{Dir: dir, Folder: dir, Manifest: testManifest(), Program: "dessim", Options: options, Log: &log}
		s.Manifest.Shards = shards
		err := s.Submit(t.Context())
		all, _ := os.ReadFile(filepath.Join(bin, "calls"))
		calls := slices.Collect(strings.Lines(string(all)))[seen:]
		seen += len(calls)
		return calls, log.String(), err
	}
}

func wantCalls(t *testing.T, calls []string, want ...string) {
	t.Helper()
	if !slices.EqualFunc(calls, want, strings.Contains) {
		t.Errorf("sbatch was called with\n%swant %q", strings.Join(calls, ""), want)
	}
}

func TestManyShardsTakeSeveralArrays(t *testing.T) {
	submit := fakeSlurm(t, 1001)
	t.Setenv("SBATCH_ARRAY_INX", "7")
	t.Setenv("SBATCH_WAIT", "1")
	calls, _, err := submit(2500, "-a", "%50")
	check(t, err)
	wantCalls(t, calls, "log --array=1-1000%50 ", "afterany:1 --array=1-1000%50 ", "afterany:2 --array=1-500%50 ", "afterany:1:2:3 ")
	if !strings.HasSuffix(calls[3], "merge.sh \n") {
		t.Errorf("sbatch's own variables reach the merge: %s", calls[3])
	}
	t.Setenv("SQUEUE_PARTITION", "other")
	t.Setenv("SLURM_CLUSTERS", "other")
	_, log, err := submit(2500)
	check(t, err)
	if !strings.Contains(log, "6 in the queue") || !strings.Contains(log, "runs shards 3-1000.") || !strings.Contains(log, "runs shards 1003-2000.") {
		t.Errorf("submitting again said: %s", log)
	}
	if _, _, err = submit(2500, "-M", "far"); err == nil {
		t.Error("a merge on another cluster would wait for local jobs")
	}
}

func TestALowerLimitIsFound(t *testing.T) {
	calls, _, err := fakeSlurm(t, 4)(7)
	check(t, err)
	wantCalls(t, calls, "shard-%a.log --array=1-3 ", "shard-3+%a.log --array=1-3 ", "shard-6+%a.log --array=1 ", "afterany:1:2:3 ")
}

func TestARefusedSubmissionLeavesTheCountOpen(t *testing.T) {
	submit := fakeSlurm(t, 1)
	if _, _, err := submit(50); err == nil {
		t.Fatal("a cluster without arrays took one")
	}
	t.Setenv("LIMIT", "1001")
	calls, _, err := submit(20)
	check(t, err)
	wantCalls(t, calls, "--array=1-20 ", "afterany:1 ")
	if _, _, err := submit(30); err == nil {
		t.Error("the count changed with shards in the queue")
	}
}

func TestJobsStayOnTheClusterThatTookTheFirst(t *testing.T) {
	submit := fakeSlurm(t, 1001)
	t.Setenv("CLUSTER", ";far")
	calls, _, err := submit(3, "--clusters=near,far")
	check(t, err)
	wantCalls(t, calls, "near,far --array=1-3 ", "near,far --clusters=far --dependency=afterany:1 ")
	calls, _, err = submit(3)
	check(t, err)
	wantCalls(t, calls, "--clusters=far --array=3 ", "--clusters=far --dependency=afterany:1:3 ")
}

func TestOptionsThatDessimSetsAreRefused(t *testing.T) {
	for _, option := range []string{"--array=3-4", "--arr=%0", "-a1", "--array", "--chd=/", "-D/", "--wrap=true"} {
		if s := (Submission{Options: []string{option}}); s.readOptions() == nil {
			t.Errorf("%s was taken", option)
		}
	}
}

func TestTheListOfArraysSurvivesDamage(t *testing.T) {
	path, sound := filepath.Join(t.TempDir(), arraysFile), job{"12", "far", 1000}
	check(t, os.WriteFile(path, slices.Concat([]byte("7\nx"), sound.record(), sound.record()), 0o600))
	if got := readJobs(path); !slices.Equal(got, []job{{id: "7"}, sound}) {
		t.Errorf("got %v", got)
	}
}

func TestTheShardScriptPassesAnyPathWhole(t *testing.T) {
	dir := filepath.Join(files.Real(t.TempDir()), `it's a "$dir" *`)
	s := Submission{Dir: dir, Program: "show", Manifest: testManifest()}
	for offset, shard := range []string{"2/3", "3/3"} {
		shell := exec.Command("sh", "-c", strings.Replace(s.shardCommand(offset), "show", `printf '%s\n'`, 1))
		shell.Env = []string{"SLURM_ARRAY_TASK_ID=2"}
		want := strings.Join([]string{"run", filepath.Join(dir, "resolved.toml"), "--out", dir, "--quiet", "--shard", shard, ""}, "\n")
		if got := string(must(shell.Output())); got != want {
			t.Errorf("the script passes\n%swant\n%s", got, want)
		}
	}
}

func TestRanges(t *testing.T) {
	if got := ranges([]int{1, 2, 3, 5, 7, 8}); got != "1-3,5,7-8" {
		t.Errorf("got %s", got)
	}
}
