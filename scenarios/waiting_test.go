package scenarios_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// These tests count work and reports, and never seconds. A step reports as often
// as it looks at its context, after a bounded amount of work.

func listen(heard *[]float64) scenarios.Options {
	return scenarios.Options{Workers: 1, Progress: func(done float64, _ func() *result.Document) { *heard = append(*heard, done) }}
}

const flapping = "measures = ['availability']\nnetwork.grid = [4, 4]\nfailure.links = { mttf = 1, mttr = 0.2 }\nrun.method = 'simulate'\nrun.rare_events = 'off'\n"

// Reports come after equal numbers of events, so true ones rise evenly.
func TestTheBarIsTrueWithinOneLongReplication(t *testing.T) {
	for _, effort := range [][]string{
		{"run.replications=1", "run.horizon=5e4"},
		{"run.replications=1", "run.horizon=1e12", "run.max_events=2e6"},
		{`measures=["point_availability"]`, "run.times=[1, 25000]", "run.replications=2"},
	} {
		var heard []float64
		runWith(t, flapping, listen(&heard), effort...)
		for i, done := range heard {
			if share := float64(i+1) / float64(len(heard)); len(heard) < 25 || math.Abs(done-share) > 0.06 {
				t.Errorf("%v: report %d of %d says %.2f", effort, i+1, len(heard), done)
				break
			}
		}
	}
}

// The precision is met after a twentieth of the samples that the verdict needs.
func TestTheBarDoesNotStandAtItsEndWhileAVerdictIsAwaited(t *testing.T) {
	var samples, said []float64
	doc := runWith(t, "measures = ['availability']\nnetwork.links = [['a', 'b']]\nfailure.links.availability = 0.8\nrun = { precision = 0.03, tolerance = 0.01 }",
		scenarios.Options{Workers: 1, Progress: func(done float64, partial func() *result.Document) {
			if rows := partial().Results; len(rows) > 0 && rows[0].Simulated != nil {
				samples, said = append(samples, float64(rows[0].Simulated.Samples)), append(said, done)
			}
		}})
	s := doc.Results[0].Simulated
	half := slices.IndexFunc(samples, func(n float64) bool { return n > float64(s.Samples)/2 })
	if s.StoppedBy != "verdict" || said[half] < 0.4 || said[half] > 0.8 { // the solve may have had half of the bar
		t.Errorf("stopped by %s, and said %.3f halfway", s.StoppedBy, said[half])
	}
}

// Each job would take from seconds to hours.
func TestLongStepsReportAndObeyAnInterruption(t *testing.T) {
	const scattered = "network = { area = [3000, 3000], random_nodes = 600, placement_seed = 1 }\nradio = { model = 'disk', range = 250 }\n"
	for name, source := range map[string]string{
		"one replication": flapping + "run.replications = 1\nrun.horizon = 1e12",
		"a witness":       "network = { grid = [30, 30], terminals = [1, 900] }\nmeasures = ['mtbf']\nfailure.links = { mttf = 1, mttr = 0.1 }\nrun = { method = 'simulate', rare_events = 'off', replications = 1, horizon = 1e12 }",
		"batches":         "network.grid = [30, 30]\nfailure.links.availability = 0.99\nrun = { method = 'simulate', rare_events = 'off', replications = 1e12 }",
		"many demands":    scattered + "region = {}\ndemands = { share = 0.5, capacity = 1000 }",
		"a wide solve":    "network.grid = [14, 14]\nfailure.links.availability = 0.9\nrun.method = 'analytic'",
		"an integral":     "measures = ['mtff']\nnetwork.grid = [9, 9]\nfailure.links.mttf = 1\nrun.method = 'analytic'",
		"a large chain":   "measures = ['reliability']\nnetwork = { grid = [3, 4], terminals = [1, 12] }\nfailure.links = { mttf = 100, mttr = 1 }\nrun = { method = 'analytic', times = [1e3] }",
		"drawn graphs": "measures = ['availability']\nnetwork = { area = [1, 1], random_nodes = 30 }\nradio = { model = 'disk', range = 0.3 }\n" +
			"failure.links.availability = 0.9\nrun = { method = 'analytic', tolerance = 0.001 }",
	} {
		s, err := scenarios.Load(scenariotest.Write(t, source))
		if err != nil {
			t.Fatal(name, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		var heard []float64
		doc, err := scenarios.Run(ctx, s, scenarios.Options{Workers: 1, Progress: func(done float64, _ func() *result.Document) {
			if heard = append(heard, done); len(heard) == 3 {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) || len(heard) != 3 || slices.Max(heard) > 0.5 || doc.Cost.Events > 200_000 {
			t.Errorf("%s: heard %.2g, and ended with %v", name, heard, err)
		}
	}
}

func TestCheckingASweepHasABar(t *testing.T) {
	var heard []float64
	if _, err := listen(&heard).Load(scenariotest.Write(t, flapping+"sweep.'failure.links.mttf' = [1, 2, 3, 4]")); err != nil {
		t.Fatal(err)
	}
	if want := []float64{0.25, 0.5, 0.75, 1}; !slices.Equal(heard, want) {
		t.Errorf("heard %v, want %v", heard, want)
	}
}

func TestExplainHasABar(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, "network = { grid = [30, 30], terminals = [1, 900] }\nfailure.links.availability = 0.99"))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var heard []float64
	_, err = scenarios.Explain(progress.With(ctx, func(done float64) {
		if heard = append(heard, done); done > 0.75 {
			cancel()
		}
	}), s, scenarios.ExplainOptions{})
	if !errors.Is(err, context.Canceled) || !slices.IsSorted(heard) || len(slices.Compact(heard)) < 30 || slices.Max(heard) > 0.8 {
		t.Errorf("heard %.2g, and ended with %v", slices.Compact(heard), err)
	}
}

type counted struct{ starts *atomic.Int64 }

func (c counted) Start(*world.World) { c.starts.Add(1) }

func TestOneShardDrawsPlacementsForANoteAndTheMergeNone(t *testing.T) {
	const source = `
measures = ["mtff"]
network = { area = [1, 1], random_nodes = 8, terminals = ["n1", "n2"] }
radio = { model = "disk", range = 0.4 }
failure.links.failure_rate = 1
run.replications = 200`
	var starts atomic.Int64
	o := scenarios.Options{Identity: "counted", Process: func(*world.World) world.Process { return counted{&starts} }}
	whole := runWith(t, source, o)
	alone := starts.Swap(0)
	o.Out, o.Shards = t.TempDir(), 3
	for o.Shard = 1; o.Shard <= o.Shards; o.Shard++ {
		runWith(t, source, o)
	}
	sharded := starts.Swap(0)
	merged, err := scenarios.Merge(t.Context(), o.Out, scenarios.Options{Identity: o.Identity, Process: o.Process})
	if err != nil {
		t.Fatal(err)
	}
	if sharded != alone || starts.Load() != 0 || alone < 1000 {
		t.Errorf("%d starts in one process, %d in shards and %d in the merge", alone, sharded, starts.Load())
	}
	if got, want := merged.Results[0].Notes, whole.Results[0].Notes; !slices.Equal(got, want) {
		t.Errorf("the merge notes %q, want %q", got, want)
	}
}
