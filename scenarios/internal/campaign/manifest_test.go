package campaign

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/scenarios/result"
)

func testManifest() Manifest {
	return Manifest{Version: "1", Study: "study", Seed: 1, Points: 1, Shards: 3, Scenario: "seed = 1\n", Effort: Effort{Replications: 10, Precision: 0.1}}
}

func TestADirectoryTakesOnlyItsOwnStudy(t *testing.T) {
	dir, have := t.TempDir(), testManifest()
	have.Program, have.Build = "mine", "a"
	check(t, must(Open(dir, dir, have, 1)).Close())
	for refusal, change := range map[string]func(*Manifest){
		"":                           func(m *Manifest) { m.Effort.Replications, m.Effort.Precision, m.Shards = 20, 0.01, 0 },
		"another study, with seed 1": func(m *Manifest) { m.Study, m.Seed = "other", 2 },
		"run.replications = 10":      func(m *Manifest) { m.Effort.Replications = 5 },
		"run.precision = 0.1":        func(m *Manifest) { m.Effort.Precision = 0.2 },
		"3 shards, not 4":            func(m *Manifest) { m.Shards = 4 },
		"another build":              func(m *Manifest) { m.Build = "b" },
		`the Go program "mine"`:      func(m *Manifest) { m.Program, m.Build = "", "" },
	} {
		want := have
		change(&want)
		got, err := Reconcile(dir, want)
		switch {
		case refusal == "" && (err != nil || got.Shards != 3):
			t.Errorf("more effort gives %+v, %v", got, err)
		case refusal != "" && (err == nil || !strings.Contains(err.Error(), refusal)):
			t.Errorf("got %v, want a refusal with %q", err, refusal)
		}
	}
}

func TestOtherResultsAreNeverReplaced(t *testing.T) {
	dir, m := t.TempDir(), testManifest()
	results := filepath.Join(dir, outdir.ResultsCSV)
	check(t, os.WriteFile(results, []byte("kept"), 0o600))
	if _, err := claim(dir, dir, m); err == nil {
		t.Error("a directory with a stranger's results was claimed")
	}
	check(t, os.Remove(results))
	must(claim(dir, dir, m))
	check(t, os.WriteFile(results, []byte("kept"), 0o600))
	m.Version = "2"
	must(claim(dir, dir, m))
	if got := must(os.ReadFile(filepath.Join(dir, "1-"+outdir.ResultsCSV))); string(got) != "kept" {
		t.Errorf("the earlier version's results are %q", got)
	}
}

func TestNamesThatAreNotUTF8AreReadBack(t *testing.T) {
	dir, want := t.TempDir(), testManifest()
	want.Format, want.Program, want.Additions, want.Build = directoryFormat, "caf\xe9", "\xff", "a"
	want.Folders, want.Inputs = []string{"../\xe9t\xe9", `"quoted"`}, []result.Input{{File: "maps/\xe4.json"}, {File: "maps/ä.json"}}
	check(t, want.Restore(dir))
	got := must(ReadManifest(dir))
	got.Checksum = ""
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
}
