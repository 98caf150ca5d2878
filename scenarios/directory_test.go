package scenarios_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const swept = pair + `
[run]
precision = 0.1
tolerance = 0.5
[sweep]
"failure.links.repair_rate" = [2, 4, 8]
`

// sameResults compares all but the time taken.
func sameResults(t *testing.T, got, want *result.Document) {
	t.Helper()
	encode := func(doc result.Document) string {
		doc.Cost.Seconds = 0
		data, err := json.Marshal(doc)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	if a, b := encode(*got), encode(*want); a != b {
		t.Errorf("results differ:\n got %s\nwant %s", a, b)
	}
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func writeFile(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func runShards(t *testing.T, s *scenarios.Scenario, dir string, shards int, raw bool) {
	for shard := 1; shard <= shards; shard++ {
		run(t, s, scenarios.Options{Out: dir, Shard: shard, Shards: shards, Raw: raw})
	}
}

func merge(t *testing.T, dir string) *result.Document {
	t.Helper()
	doc, err := scenarios.Merge(t.Context(), dir, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestShardsGiveTheResultsOfOneProcess(t *testing.T) {
	for _, settings := range [][]string{
		nil,
		{"run.replications=300", "run.horizon=30"},
		{"run.replications=1", "run.horizon=500"},
		{"run.replications=1000000000", "run.max_events=40000"},
	} {
		s, whole := load(t, swept, settings...), t.TempDir()
		want := run(t, s, scenarios.Options{})
		sameResults(t, run(t, s, scenarios.Options{Out: whole, Raw: true}), want)
		for _, shards := range []int{1, 7} {
			dir := t.TempDir()
			runShards(t, s, dir, shards, true)
			sameResults(t, merge(t, dir), want)
			for _, name := range []string{"results.csv", "raw.csv"} {
				if !bytes.Equal(readFile(t, dir, name), readFile(t, whole, name)) {
					t.Errorf("%v in %d shards: %s differs", settings, shards, name)
				}
			}
		}
	}
}

func TestOneHeavyPointSpreads(t *testing.T) {
	s, dir := load(t, pair, "run.replications=2000", "run.horizon=30"), t.TempDir()
	whole := run(t, s, scenarios.Options{}).Cost.Events
	for shard := 1; shard <= 4; shard++ {
		share := float64(run(t, s, scenarios.Options{Out: dir, Shard: shard, Shards: 4}).Cost.Events) / float64(whole)
		if share < 0.2 || share > 0.3 {
			t.Errorf("shard %d did %.2f of the work, want a quarter", shard, share)
		}
	}
}

func TestRawValuesAverageToTheResult(t *testing.T) {
	dir := t.TempDir()
	doc := run(t, load(t, pair, `measures=["availability"]`, "run.replications=50"), scenarios.Options{Out: dir, Raw: true})
	rows, err := csv.NewReader(bytes.NewReader(readFile(t, dir, "raw.csv"))).ReadAll()
	if err != nil || len(rows) != 51 {
		t.Fatalf("%d rows, error %v", len(rows), err)
	}
	mean := 0.0
	for _, row := range rows[1:] {
		value, _ := strconv.ParseFloat(row[4], 64)
		mean += value / 50
	}
	if want := float64(doc.Results[0].Simulated.Value); math.Abs(mean-want) > 1e-12 {
		t.Errorf("the raw values average %v, and the result is %v", mean, want)
	}
}

// A kill or a full disk leaves a journal cut off at any byte.
func TestResumeFromAnyCut(t *testing.T) {
	s, dir := load(t, swept, "run.horizon=20", `measures=["mtbf"]`), t.TempDir()
	want := run(t, s, scenarios.Options{Out: dir})
	path := filepath.Join(dir, "work", "whole.log")
	journal := readFile(t, path)
	for cut := 0; cut < len(journal); cut += len(journal) / 23 {
		writeFile(t, path, journal[:cut])
		sameResults(t, run(t, s, scenarios.Options{Out: dir}), want)
	}
}

func TestInterruptedWorkIsNotDoneAgain(t *testing.T) {
	s, dir := load(t, pair, `measures=["mtff"]`, "run.precision=0.02"), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := scenarios.Run(ctx, s, scenarios.Options{Out: dir, Progress: func(done float64, partial func() *result.Document) {
		if rows := partial().Results; len(rows) > 0 && rows[0].Simulated != nil && rows[0].Simulated.Samples > 5000 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	// The store holds the total before the last block, and then the last.
	var samples []int64
	doc := run(t, s, scenarios.Options{Out: dir, Progress: func(_ float64, partial func() *result.Document) {
		if rows := partial().Results; len(rows) > 0 && rows[0].Simulated != nil {
			samples = append(samples, rows[0].Simulated.Samples)
		}
	}})
	sameResults(t, doc, run(t, s, scenarios.Options{}))
	if samples[1] <= 5000 {
		t.Errorf("resumed from %d samples, want over 5,000", samples[1])
	}
}

func TestRaisingTheEffortExtendsAStudy(t *testing.T) {
	for _, efforts := range [][]string{
		{"run.precision=0.1", "run.precision=0.03"},
		{"run.replications=3", "run.replications=333", "run.replications=500"},
		{"run.max_events=9000", "run.max_events=20000"},
	} {
		dir := t.TempDir()
		for _, effort := range efforts {
			s := load(t, swept, effort)
			sameResults(t, run(t, s, scenarios.Options{Out: dir}), run(t, s, scenarios.Options{}))
		}
		if _, err := scenarios.Run(t.Context(), load(t, swept, efforts[0]), scenarios.Options{Out: dir}); err == nil {
			t.Errorf("going back to %s overwrote better results", efforts[0])
		}
	}
}

func TestOtherContentIsRefusedAndKept(t *testing.T) {
	dir, foreign := t.TempDir(), t.TempDir()
	run(t, load(t, swept), scenarios.Options{Out: dir})
	writeFile(t, filepath.Join(foreign, "results.csv"), []byte("mine"))
	for out, override := range map[string]string{dir: "seed=2", foreign: "seed=1"} {
		before := readFile(t, out, "results.csv")
		_, err := scenarios.Run(t.Context(), load(t, swept, override), scenarios.Options{Out: out})
		if mistake := (*scenarios.Error)(nil); !errors.As(err, &mistake) || !bytes.Equal(readFile(t, out, "results.csv"), before) {
			t.Errorf("got error %v, want a refusal that changes nothing", err)
		}
	}
}

func TestMergeNamesWhatToRerun(t *testing.T) {
	s, other := load(t, swept), t.TempDir()
	runShards(t, load(t, swept, "seed=2"), other, 3, false)
	const second = "work/shard-2-of-3.log"
	for want, spoil := range map[string]func(path string){
		"has not run":      func(path string) { os.Remove(path) },
		"unfinished":       func(path string) { data := readFile(t, path); writeFile(t, path, data[:len(data)-1]) },
		"damaged":          func(path string) { data := readFile(t, path); data[len(data)/2] ^= 1; writeFile(t, path, data) },
		"another scenario": func(path string) { writeFile(t, path, readFile(t, other, second)) },
	} {
		dir := t.TempDir()
		runShards(t, s, dir, 3, false)
		spoil(filepath.Join(dir, second))
		_, err := scenarios.Merge(t.Context(), dir, scenarios.Options{})
		if message := fmt.Sprint(err); !strings.Contains(message, want) || !strings.Contains(message, "--shard 2/3") || strings.Contains(message, "--shard 1/3") {
			t.Errorf("got error %v, want %q of shard 2 alone", err, want)
		}
		run(t, s, scenarios.Options{Out: dir, Shard: 2, Shards: 3})
		sameResults(t, merge(t, dir), run(t, s, scenarios.Options{}))
	}
}

func TestMergeRefusesAChangedInput(t *testing.T) {
	path := scenariotest.Write(t, "measures = ['availability']\nnetwork.file = 'n.csv'\nrun.replications = 50", "n.csv", "from,to,availability\na,b,0.9\n")
	s, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	runShards(t, s, dir, 2, false)
	merge(t, dir)
	writeFile(t, filepath.Join(filepath.Dir(path), "n.csv"), []byte("from,to,availability\na,b,0.8\n"))
	if _, err := scenarios.Merge(t.Context(), dir, scenarios.Options{}); !strings.Contains(fmt.Sprint(err), "n.csv was different") {
		t.Errorf("got error %v", err)
	}
}

func TestLessEffortOverwritesNothing(t *testing.T) {
	dir := t.TempDir()
	run(t, load(t, swept), scenarios.Options{Out: dir})
	before := readFile(t, dir, "results.csv")
	if _, err := scenarios.Run(t.Context(), load(t, swept, "run.memory=1KiB"), scenarios.Options{Out: dir}); err == nil {
		t.Error("less than the default memory was accepted")
	}
	run(t, load(t, swept, "run.replications=2"), scenarios.Options{Out: dir})
	if !bytes.Equal(readFile(t, dir, "to-precision-results.csv"), before) {
		t.Error("two replications replaced the earlier results")
	}
}

func TestAnOverrideMustBeUTF8(t *testing.T) {
	name := scenariotest.Write(t, pair)
	for _, override := range []string{"title=caf\xe9", "title='caf\xe9'", "parameters.caf\xe9=1"} {
		if _, err := scenarios.Load(name, override); err == nil || !strings.Contains(err.Error(), `\xe9`) || !strings.Contains(err.Error(), "not UTF-8") {
			t.Errorf("%q gives %v", override, err)
		}
	}
}

func TestAFolderNeedNotBeNamedInUTF8(t *testing.T) {
	folder, out := filepath.Join(t.TempDir(), "caf\xe9"), t.TempDir()
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Skip("this file system has no such names:", err)
	}
	name, links := filepath.Join(folder, "s.toml"), filepath.Join(folder, "links.csv")
	writeFile(t, links, []byte("from,to\ns,t\n"))
	writeFile(t, name, []byte("network.file = 'links.csv'\nfailure.links.availability = 0.9\nrun.method = 'analytic'"))
	s, err := scenarios.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	runShards(t, s, out, 2, false)
	sameResults(t, merge(t, out), run(t, s, scenarios.Options{}))

	source, err := scenarios.Open(links, scenarios.SourceOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := source.Starter(out); err == nil || !strings.Contains(err.Error(), "not UTF-8") {
		t.Errorf("a scenario in another folder: %v", err)
	}
	if _, err := source.Starter(folder); err != nil {
		t.Errorf("a scenario beside the file: %v", err)
	}
}
