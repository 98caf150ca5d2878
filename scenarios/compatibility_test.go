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

// What versions 0.1.0 and 0.2.0 stored.
const format1, format1Of020 = "testdata/format1", "testdata/format1-0.2.0"

func TestFormat1ScenariosLoad(t *testing.T) {
	paths, _ := filepath.Glob(format1 + "*/scenarios/*.toml")
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range append(paths, format1Of020+"/study.toml") {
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
	for path, doc := range map[string]any{
		format1 + "/results.json":          new(result.Document),
		format1Of020 + "/results.json":     new(result.Document),
		format1Of020 + "/plan.json":        new(result.Document),
		format1Of020 + "/fit.json":         new(result.Fit),
		format1Of020 + "/inspection.json":  new(result.Inspection),
		format1Of020 + "/explanation.json": new(result.Explanation),
	} {
		stored := readFile(t, path)
		if err := json.Unmarshal(stored, doc); err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		written, err := json.Marshal(doc)
		var got, want any
		if err != nil || json.Unmarshal(written, &got) != nil || json.Unmarshal(stored, &want) != nil || !holds(got, want) {
			t.Errorf("reading and writing %s lost something (%v):\n%s", path, err, written)
		}
	}
}

func TestFormat1DirectoryIsFinished(t *testing.T) {
	for fixtures, rows := range map[string]int{format1: 9, format1Of020: 6} {
		folder := t.TempDir()
		if err := os.CopyFS(folder, os.DirFS(fixtures)); err != nil {
			t.Fatal(err)
		}
		dir := filepath.Join(folder, "half-finished")
		if _, err := scenarios.Merge(t.Context(), dir, scenarios.Options{}); err == nil || !strings.Contains(err.Error(), "--shard 2/2") {
			t.Errorf("%s: merging gave the error %v, want that shard 2 is unfinished", fixtures, err)
		}
		s, err := scenarios.Load(filepath.Join(dir, "resolved.toml"))
		if err != nil {
			t.Fatal(err)
		}
		runShards(t, s, dir, 2, false)
		doc := merge(t, dir)
		scenariotest.AllAgree(t, doc)
		if len(doc.Results) != rows {
			t.Errorf("%s: %d rows, want %d", fixtures, len(doc.Results), rows)
		}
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
