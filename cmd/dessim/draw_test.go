package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/files"
)

// The clock here is the test's own, so the machine's speed plays no part.
func TestDrawingEndsWithinASecondOfCtrlC(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, press := context.WithCancel(t.Context())
		var stderr strings.Builder
		cmd, f, dir := &cobra.Command{}, &outputFlags{}, t.TempDir()
		cmd.SetContext(ctx)
		cmd.SetErr(&stderr)
		if err := f.reserve(cmd, nil); err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(dir, "report.html")
		draw := func(content string, takes time.Duration) error {
			return f.draw(path, func(w io.Writer) error {
				time.Sleep(takes)
				return files.Text(content)(w)
			})
		}
		if err := draw("before", time.Hour); err != nil {
			t.Errorf("with no Ctrl-C: %v", err)
		}
		press()
		pressed := time.Now()
		if err := draw("quick", 100*time.Millisecond); err != nil {
			t.Errorf("a quick drawing: %v", err)
		}
		err := sayIfAbandoned(cmd, errors.Join(draw("slow", time.Minute), draw("late", 0)))
		if took := time.Since(pressed); exitCode(err) != exitInterrupted || took >= time.Second || !strings.Contains(stderr.String(), "no time") {
			t.Errorf("after %v: %v; said %q", took, err, &stderr)
		}
		time.Sleep(time.Hour)
		content, _ := os.ReadFile(path)
		entries, _ := os.ReadDir(dir)
		if string(content) != "quick" || len(entries) != 1 {
			t.Errorf("the report holds %q, and its folder %v", content, entries)
		}
	})
}

func TestATraceThatCtrlCPreventsIsNoSuccess(t *testing.T) {
	ctx, press := context.WithCancel(t.Context())
	press()
	cmd := &cobra.Command{}
	cmd.SetContext(ctx)
	f := &outputFlags{trace: filepath.Join(t.TempDir(), "trace.csv")}
	if err := f.writeTrace(cmd, nil); err == nil || exitCode(err) != exitInterrupted || files.Exists(f.trace) {
		t.Errorf("got %v", err)
	}
}
