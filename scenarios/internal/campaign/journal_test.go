package campaign

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAJournalKeepsWhatIsSound(t *testing.T) {
	first, second := string(encodeRecord("a \"key\"\n", []byte("old"))), string(encodeRecord("b", []byte("two")))
	newer := string(encodeRecord("a \"key\"\n", []byte("new")))
	for name, c := range map[string]struct {
		file, a, b string
		damaged    bool
	}{
		"a later record wins": {first + second + newer, "new", "two", false},
		"an unfinished line":  {first + second[:len(second)-1], "old", "", false},
		"a changed byte":      {"x" + first[1:] + second, "", "two", true},
	} {
		path := filepath.Join(t.TempDir(), "log")
		check(t, os.WriteFile(path, []byte(c.file), 0o600))
		old := must(openJournal(path, os.O_RDONLY))
		if old.damaged != c.damaged {
			t.Errorf("%s: damaged is %v", name, old.damaged)
		}
		j := must(rewriteJournal(path, old, identityKey, nil))
		check(t, errors.Join(j.put("c", []byte("three")), j.file.Close()))
		j = must(openJournal(path, os.O_RDONLY))
		for key, want := range map[string]string{"a \"key\"\n": c.a, "b": c.b, "c": "three"} {
			if got, _ := j.get(key); string(got) != want || j.damaged {
				t.Errorf("%s: %q is %q, want %q; damaged is %v", name, key, got, want, j.damaged)
			}
		}
		check(t, j.file.Close())
	}
}
