package main

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test binary on the PATH as dessim.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"dessim": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits CODE PROGRAM ARGUMENTS... runs a program that must end with that code.
func exits(ts *testscript.TestScript, _ bool, arguments []string) {
	if got := exitStatus(ts.Exec(arguments[1], arguments[2:]...)); strconv.Itoa(got) != arguments[0] {
		ts.Fatalf("exit code %d, want %s", got, arguments[0])
	}
}

func exitStatus(err error) int {
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}
