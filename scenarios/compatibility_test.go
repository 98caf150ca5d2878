package scenarios_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const format1 = "testdata/format1"

func TestFormat1ScenariosLoad(t *testing.T) {
	paths, _ := filepath.Glob(format1 + "/scenarios/*.toml")
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range paths {
		if _, err := scenarios.Load(path); err != nil {
			t.Error(err)
		}
	}
}

// holds reports whether got has everything that want has.
func holds(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		table, _ := got.(map[string]any)
		for key, value := range want {
			if field, ok := table[key]; !ok || !holds(field, value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := got.([]any)
		for i, value := range want {
			if len(list) != len(want) || !holds(list[i], value) {
				return false
			}
		}
		return true
	}
	return got == want
}

func TestFormat1ResultsOpenWhole(t *testing.T) {
	stored := readFile(t, format1, "results.json")
	var doc result.Document
	if err := json.Unmarshal(stored, &doc); err != nil {
		t.Fatal(err)
	}
	written, err := json.Marshal(doc)
	var got, want any
	if err != nil || json.Unmarshal(written, &got) != nil || json.Unmarshal(stored, &want) != nil || !holds(got, want) {
		t.Errorf("reading and writing the results lost something (%v):\n%s", err, written)
	}
}

func TestFormat1DirectoryIsFinished(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(format1)); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(folder, "half-finished")
	if _, err := scenarios.Merge(t.Context(), dir, scenarios.Options{}); err == nil || !strings.Contains(err.Error(), "--shard 2/2") {
		t.Errorf("merging gave the error %v, want that shard 2 is unfinished", err)
	}
	s, err := scenarios.Load(filepath.Join(dir, "resolved.toml"))
	if err != nil {
		t.Fatal(err)
	}
	runShards(t, s, dir, 2, false)
	doc := merge(t, dir)
	scenariotest.AllAgree(t, doc)
	if len(doc.Results) != 9 {
		t.Errorf("%d rows, want 9", len(doc.Results))
	}
}

func TestAnotherVersionsWorkIsKeptApart(t *testing.T) {
	s, dir := load(t, swept), t.TempDir()
	runShards(t, s, dir, 2, false)
	merge(t, dir)
	before, manifest := readFile(t, dir, "results.csv"), filepath.Join(dir, "manifest.json")
	writeFile(t, manifest, bytes.Replace(readFile(t, manifest), []byte(`"version": "`+scenarios.Version), []byte(`"version": "0.0.1`), 1))
	if _, err := scenarios.Merge(t.Context(), dir, scenarios.Options{}); err == nil || !strings.Contains(err.Error(), "not 0.0.1") {
		t.Errorf("merging gave the error %v, want one of mixed versions", err)
	}
	run(t, s, scenarios.Options{Out: dir})
	if !bytes.Equal(readFile(t, dir, "0.0.1-results.csv"), before) {
		t.Error("the other version's results were not kept")
	}
}

func TestErrorKeepsItsFields(t *testing.T) {
	err := &scenarios.Error{File: "a.toml", Line: 3, Problem: "this is wrong", Remedy: "mend it"}
	if got, want := err.Error(), "a.toml:3: this is wrong; mend it"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
