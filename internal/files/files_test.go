//go:build unix

package files

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path, full := filepath.Join(dir, "file"), errors.New("disk full")
	holds := func(err error, want string) {
		t.Helper()
		got, _ := os.ReadFile(path)
		entries, _ := os.ReadDir(dir)
		if err != nil || string(got) != want || len(entries) != 1 {
			t.Errorf("the file holds %q, want %q, and the folder %v; error %v", got, want, entries, err)
		}
	}
	holds(Create(path, Text("first")), "first")
	holds(Create(path, Text("second")), "first")
	if err := Replace(path, func(w io.Writer) error { return errors.Join(Text("half")(w), full) }); !errors.Is(err, full) {
		t.Errorf("a failed write gives %v", err)
	}
	holds(os.Chmod(path, 0o600), "first")
	holds(Replace(path, Text("third")), "third")
	if info, err := os.Stat(path); err != nil || info.Mode() != 0o600 {
		t.Errorf("a private file became %v, %v", info.Mode(), err)
	}
}

func TestRealFollowsLinksToWhatIsNotThereYet(t *testing.T) {
	dir := Real(t.TempDir())
	t.Chdir(dir)
	if err := errors.Join(os.MkdirAll("a/b", 0o700), os.Symlink("a/b", "deep"), os.Symlink("deep/new/file", "dangling"), os.Symlink("loop", "loop")); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{"deep/../x": "a/x", "dangling": "a/b/new/file", "new/../deep/x": "a/b/x", "new/": "new", "loop": "loop"} {
		if got := Real(path); got != filepath.Join(dir, want) {
			t.Errorf("%s leads to %s, want %s", path, got, want)
		}
	}
}
