//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"dessim.example/dessim.git/internal/scenariotest"
)

const longStudy = `
measures = ["availability", "mtff"]
[network]
grid = [2, 3]
[failure.links]
mttf = 10
mttr = 1
[run]
precision = 0.02
[sweep]
seed = { from = 1, to = 30, steps = 30 }
`

// dessim runs the command, which must end with the given code.
func dessim(t *testing.T, code int, arguments ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "dessim", arguments...)
	cmd.Stdout, cmd.Stderr = &out, &errs
	if got := exitStatus(cmd.Run()); got != code {
		t.Fatalf("dessim %q: exit code %d, want %d\n%s", arguments, got, code, &errs)
	}
	return out.String(), errs.String()
}

// signalOnceStored starts a run into dir, and signals it once the journal has
// grown by some points.
func signalOnceStored(t *testing.T, signal os.Signal, scenario, dir string) (code int, output string) {
	size := func() int64 {
		if info, err := os.Stat(filepath.Join(dir, "work", "whole.log")); err == nil {
			return info.Size()
		}
		return 0
	}
	var out bytes.Buffer
	before, cmd := size(), exec.CommandContext(t.Context(), "dessim", "run", scenario, "--out", dir, "--format", "csv", "--workers", "2")
	cmd.Stdout, cmd.Stderr = &out, &out
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for size() < before+6000 {
		select {
		case err := <-ended:
			t.Fatalf("the run ended before it could be stopped: %v", err)
		case <-time.After(time.Millisecond):
		}
	}
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	return exitStatus(<-ended), out.String()
}

func TestAStoppedRunResumesToTheSameResults(t *testing.T) {
	scenario, dir := scenariotest.Write(t, longStudy), t.TempDir()
	want, _ := dessim(t, 0, "run", scenario, "--format", "csv")

	if _, out := signalOnceStored(t, syscall.SIGKILL, scenario, dir); out != "" {
		t.Fatalf("a killed run printed %q", out)
	}
	code, out := signalOnceStored(t, os.Interrupt, scenario, dir)
	if code != exitInterrupted || !strings.Contains(out, ",complete,") || !strings.Contains(out, "these results are partial") {
		t.Errorf("Ctrl-C: exit code %d, and the rows\n%s", code, out)
	}

	// A limit on file size stands in for a full disk.
	info, err := os.Stat(filepath.Join(dir, "work", "whole.log"))
	if err != nil {
		t.Fatal(err)
	}
	full := exec.CommandContext(t.Context(), "sh", "-c", fmt.Sprintf(`trap '' XFSZ; ulimit -f %d; exec dessim run "$0" --out "$1"`, info.Size()/512+2), scenario, dir)
	if out, err := full.CombinedOutput(); exitStatus(err) != exitNoResult {
		t.Errorf("full disk: exit code %d: %s", exitStatus(err), out)
	}
	if _, err := os.Stat(filepath.Join(dir, "results.csv")); err == nil {
		t.Error("an unfinished study has results")
	}

	if got, _ := dessim(t, 0, "run", scenario, "--out", dir, "--format", "csv"); got != want {
		t.Errorf("resumed:\n%s\nwant:\n%s", got, want)
	}
}

func TestSubmitWithoutSlurmSaysHowToDoItByHand(t *testing.T) {
	program, err := exec.LookPath("dessim")
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", filepath.Dir(program))
	_, stderr := dessim(t, exitNoResult, "submit", "backhaul", "--out", t.TempDir(), "--shards", "4")
	for _, want := range []string{"no Slurm", "--shard 1/4", "dessim merge"} {
		if !strings.Contains(stderr, want) {
			t.Errorf("the message lacks %q: %s", want, stderr)
		}
	}
}

func TestCtrlCStopsTheCheckingOfAHugeSweep(t *testing.T) {
	const millionPoints = "network.links = [['a', 'b']]\n[sweep]\n" +
		"failure.links.mttf = { from = 1, to = 2, steps = 1000 }\nfailure.links.mttr = { from = 1, to = 2, steps = 1000 }"
	for _, command := range []string{"run", "inspect"} {
		// The pipe opens only once the program is reading it, and so heeds signals.
		pipe := filepath.Join(t.TempDir(), "huge.toml")
		var out bytes.Buffer
		cmd := exec.CommandContext(t.Context(), "dessim", command, pipe)
		cmd.Stdout = &out
		err := errors.Join(syscall.Mkfifo(pipe, 0o600), cmd.Start())
		if err == nil {
			err = errors.Join(os.WriteFile(pipe, []byte(millionPoints), 0), cmd.Process.Signal(os.Interrupt))
		}
		if err != nil {
			t.Fatal(err)
		}
		if code := exitStatus(cmd.Wait()); code != exitInterrupted || out.Len() > 0 {
			t.Errorf("%s went on: exit code %d, and %d bytes of results", command, code, out.Len())
		}
	}
}
