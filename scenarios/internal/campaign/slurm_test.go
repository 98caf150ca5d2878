//go:build unix

package campaign

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheShardScriptPassesAnyPathWhole(t *testing.T) {
	dir := filepath.Join(realPath(t.TempDir()), `it's a "$dir" *`)
	s := Submission{Dir: dir, Program: "show", Manifest: testManifest()}
	script := strings.Replace(s.script(shardScript), "exec show", `printf '%s\n'`, 1)
	shell := exec.Command("sh", "-c", script)
	shell.Env = []string{"SLURM_ARRAY_TASK_ID=2"}
	want := strings.Join([]string{"run", filepath.Join(dir, ScenarioFile), "--out", dir, "--quiet", "--shard", "2/3", ""}, "\n")
	if got := string(must(shell.Output())); got != want {
		t.Errorf("the script passes\n%swant\n%s", got, want)
	}
}

func TestRanges(t *testing.T) {
	if got := ranges([]int{1, 2, 3, 5, 7, 8}); got != "1-3,5,7-8" {
		t.Errorf("got %s", got)
	}
}
