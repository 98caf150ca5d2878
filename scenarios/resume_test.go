package scenarios_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func TestAStudyResumesWhicheverByteIsDamaged(t *testing.T) {
	const triesForEachFile = 8
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		shards int
		effort string
	}{{0, "run.replications=3"}, {2, "run.replications=3"}, {2, "run.max_events=200"}} {
		s, sound := load(t, swept, c.effort, "run.horizon=5", `measures=["mtbf"]`, "run.rare_events=off"), t.TempDir()
		finish := func(dir string) *result.Document {
			if c.shards == 0 {
				return run(t, s, scenarios.Options{Out: dir, Raw: true})
			}
			if doc, err := scenarios.Merge(t.Context(), dir, scenarios.Options{}); err == nil {
				return doc
			}
			runShards(t, s, dir, c.shards, true)
			return merge(t, dir)
		}
		want, names := finish(sound), []string{}
		_ = fs.WalkDir(os.DirFS(sound), ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				names = append(names, name)
			}
			return err
		})
		for _, name := range slices.Repeat(names, triesForEachFile) {
			dir := sound + "-copy"
			if err := os.CopyFS(dir, os.DirFS(sound)); err != nil {
				t.Fatal(err)
			}
			data := readFile(t, dir, name)
			at := random.IntN(len(data))
			data[at] ^= []byte{1, 2, 32, byte(1 + random.IntN(255))}[random.IntN(4)] // a low bit leaves a digit a digit
			writeFile(t, filepath.Join(dir, name), data)
			t.Logf("%v: %s has %q at %d", c, name, data[at], at)
			sameResults(t, finish(dir), want)
			for _, kept := range []string{"raw.csv", "results.csv", "resolved.toml"} {
				if !bytes.Equal(readFile(t, dir, kept), readFile(t, sound, kept)) {
					t.Errorf("%s differs", kept)
				}
			}
			if err := os.RemoveAll(dir); err != nil || t.Failed() {
				t.Fatal(err)
			}
		}
	}
}

func TestAStudyOfFormat1ResumesWithADamagedManifest(t *testing.T) {
	for old, damaged := range map[string]string{`{`: `x`, `"study": "`: `"study": "0`} {
		s, dir := load(t, swept, "run.replications=2", "run.horizon=5"), t.TempDir()
		want := run(t, s, scenarios.Options{Out: dir})
		manifest := strings.NewReplacer(`"checksum"`, `"unknown"`, old, damaged).Replace(string(readFile(t, dir, "manifest.json")))
		writeFile(t, filepath.Join(dir, "manifest.json"), []byte(manifest))
		if err := os.Remove(filepath.Join(dir, ".manifest.json")); err != nil {
			t.Fatal(err)
		}
		sameResults(t, run(t, s, scenarios.Options{Out: dir}), want)
	}
}

func TestAddingPointsExtendsAStudy(t *testing.T) {
	stages := []string{"[4, 8]", "[2, 4, 8]", "[16, 2, 3, 8, 4]"}
	for _, effort := range []string{"run.precision=0.2", "run.replications=30", "run.max_events=3000"} {
		for _, shards := range [][]int{{0, 0, 0}, {2, 2, 2}, {0, 2, 0}} {
			dir := t.TempDir()
			at := func(stage int) *scenarios.Scenario {
				return load(t, swept, effort, "run.horizon=20", `measures=["mtbf"]`, "sweep.failure.links.repair_rate="+stages[stage])
			}
			for stage := range stages {
				s := at(stage)
				want := run(t, s, scenarios.Options{})
				if shards[stage] == 0 {
					sameResults(t, run(t, s, scenarios.Options{Out: dir}), want)
					continue
				}
				runShards(t, s, dir, shards[stage], false)
				sameResults(t, merge(t, dir), want)
			}
			_, err := scenarios.Run(t.Context(), at(1), scenarios.Options{Out: dir})
			isMistake(t, err, "points can only be added")
		}
	}
}

func TestFinishedPointsAreNotSimulatedAgain(t *testing.T) {
	var worlds [4]atomic.Int64
	o := scenarios.Options{Identity: "test", AtPoint: func(o *scenarios.Options, parameter func(string) float64) {
		mu := parameter("mu")
		o.Measures = []scenarios.Measure{{Name: "down", Formula: func(float64) float64 { return 2 / (1 + mu) }, LongRun: func(w *world.World) func() float64 {
			worlds[int(mu)].Add(1)
			return linksDown(w)
		}}}
	}}
	for _, c := range []struct {
		shards int
		effort string
	}{{0, "run.replications=1"}, {0, "run.max_events=9000"}, {2, "run.replications=9"}, {2, "run.max_events=9000"}} {
		o.Out, o.Shards = t.TempDir(), c.shards
		for _, values := range []string{"[2, 3]", "[1, 2, 3]"} {
			for i := range worlds {
				worlds[i].Store(0)
			}
			s := load(t, `measures = ["mtbf"]`+twoLinks, c.effort, "run.horizon=50", "sweep.parameters.mu="+values)
			for o.Shard = min(1, c.shards); o.Shard <= c.shards; o.Shard++ {
				o.Workers = 1 // a second might start on a block that is not needed
				run(t, s, o)
			}
		}
		if got := fmt.Sprint(worlds[1].Load() > 0, worlds[2].Load(), worlds[3].Load()); got != "true 0 0" {
			t.Errorf("%v: the new point ran, and the old ones made worlds: %s", c, got)
		}
	}
}

func TestOnlyAddedPointsExtendAStudy(t *testing.T) {
	dir := t.TempDir()
	run(t, load(t, swept, "run.replications=1"), scenarios.Options{Out: dir})
	const more = "sweep.failure.links.repair_rate=[2, 4, 8, 16]"
	for _, other := range []string{"seed=2", "failure.links.failure_rate=2", "sweep.failure.links.repair_rate=[2, 4, 9, 16]"} {
		_, err := scenarios.Run(t.Context(), load(t, swept, "run.replications=1", more, other), scenarios.Options{Out: dir})
		isMistake(t, err, "another study")
	}
}

func TestAcceptingAWarningKeepsTheStudy(t *testing.T) {
	const source = "measures = ['availability']\nnetwork = { area = [9, 9], random_nodes = 2 }\nradio = { model = 'disk', range = 5 }\n" +
		"mobility = { model = 'random-waypoint', speed = 1 }\nrun = { replications = 2, horizon = '1min' }"
	o := scenarios.Options{Out: t.TempDir(), Identity: "test", Up: (*world.World).Up}
	for i, accept := range []string{"accept=['up-rule']", "accept=[]", "accept=['up-rule']"} {
		if doc := run(t, load(t, source, accept), o); len(doc.Warnings) != i%2 {
			t.Errorf("with %s the warnings are %v", accept, doc.Warnings)
		}
	}
}
