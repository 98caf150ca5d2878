package rare_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

var (
	historySeeds     = flag.Int("history-seeds", 1, "seeds for each network in TestWeightedIntervalsCover")
	historyPrecision = flag.Float64("history-precision", 0.1, "of the tests of forced histories")
)

const (
	curves   = `measures = ["reliability", "point_availability", "interval_availability"]` + "\n"
	instants = `measures = ["point_availability", "interval_availability"]` + "\n"
	breach   = `measures = ["sla_breach"]` + "\n"
	pair     = `network.links = [["s", "t"], ["s", "t"]]` + "\n"
	single   = `network.links = [["s", "t"]]` + "\n"
	ends     = `terminals = ["s", "t"]` + "\n"
)

// fromAllUp holds networks whose every row the exact engine gives.
var fromAllUp = map[string]string{
	"a pair": curves + pair + `failure.links = { mttf = 1000, mttr = 10 }
		run.times = [10, 100, 8760]`,
	"a bridge of unequal links": curves + network(bridge, unequal) + ends + "[run]\ntimes = [1, 300, 1e5]",
	"many regenerations":        curves + network("s-t s-t s-t", `mttf = "=100 * 3^$a", mttr = 0.01`) + "[run]\ntimes = [5e3]",
	"a hidden long outage": curves + `network.links = [
		{ from = "s", to = "a", mttf = 100, mttr = 0.01 },
		{ from = "a", to = "t", mttf = 1e5, mttr = 500 }, { from = "a", to = "t", mttf = 1e5, mttr = 500 }]
		run.times = [50, 2000]`,
	"bursts behind a slow link": curves + `network.links = [
		{ from = "s", to = "t", mttf = 1e7, mttr = 300 },
		{ from = "s", to = "t", mttf = 20, mttr = 0.1 }, { from = "s", to = "t", mttf = 30, mttr = 0.05 }]
		run.times = [100, 1000]`,
	"mostly down": curves + pair + `failure.links = { mttf = 1, mttr = 20 }
		run.times = [0.01, 0.5, 3]`,
	"unrepaired, with ages": curves + network(bridge, `lifetime = { dist = "weibull", shape = "=0.5 + 3*$a", mean = 1e4 }, age = "=500 * $b"`) + ends + "[run]\ntimes = [10, 60, 300]",
	"unrepaired, of every law": curves + `network.links = [
		{ from = "s", to = "t", lifetime = { dist = "lognormal", sigma = 2, mean = 1e5 }, age = 3 },
		{ from = "s", to = "t", lifetime = { dist = "gamma", shape = 0.5, mean = 1e6 } },
		{ from = "s", to = "t", lifetime = { dist = "uniform", min = 10, max = 1e4 }, age = 5 },
		{ from = "s", to = "t", lifetime = { dist = "fixed", value = 0.3 }, age = 0.1 }]
		run.times = [60, 400]`,
	"one cut of unrepaired links": curves + pair + `failure.links.mttf = 1e5
		run.times = [1]`,
	"some unrepaired": curves + `network.links = [{ from = "s", to = "t", mttf = 1e6 }, { from = "s", to = "t", mttf = 1e4, mttr = 2 }]
		run.times = [1, 500]`,
	"bare availabilities": instants + `network.links = [{ from = "s", to = "t", unavailability = 1e-5 }, { from = "s", to = "t", mttf = 1e4, mttr = 2 }]
		run.times = [1, 500]`,
	"gateways, a duct and a quorum": curves + network(tetrahedron, unequal) + `gateways = ["1"]
		at_least = 3
		[[failure.groups]]
		links = [["1", "2"], ["1", "3"]]
		mttf = 1e7
		mttr = 40
		[run]
		times = [20, 2e4]`,
	"one crew":           curves + network(bridge, unequal) + ends + "[failure]\ncrews = 1\n[run]\ntimes = [5, 1e4]",
	"two crews":          curves + network(tetrahedron, `mttf = "=3e3 * 30^$a", mttr = "=20^$b"`) + "[failure]\ncrews = 2\n[run]\ntimes = [30, 1e4]",
	"a stationary start": curves + network(bridge, unequal) + ends + "[run]\nstart = \"stationary\"\ntimes = [0, 3, 1e4]",
	"a slow blocker": curves + `network.links = [["s", "t"], ["s", "t"], { from = "t", to = "spur", mttf = 1e9, mttr = 1000 }]
		network.terminals = ["s", "t"]
		failure = { crews = 1, links = { mttf = 1e5, mttr = 1 } }
		run.times = [300, 1e4]`,
	"a breach by several outages": breach + single + `failure.links = { mttf = 1e4, mttr = 1 }
		sla = { window = 8760, max_downtime = 20 }`,
}

// The intervals that miss the exact value are counted as in TestIntervalsCover.
// A curve's precision is that of its largest row, so only that need exclude a
// value that is wrong by three times the precision.
func TestWeightedIntervalsCover(t *testing.T) {
	var all tallyOfMisses
	for _, sources := range []map[string]string{fromAllUp, inTheLongRun, atInstants} {
		for _, name := range slices.Sorted(maps.Keys(sources)) {
			t.Run(name, func(t *testing.T) { all.cover(t, sources[name], exactly(t, sources[name])) })
		}
	}
	for _, name := range slices.Sorted(maps.Keys(derived)) {
		t.Run(name, func(t *testing.T) { all.cover(t, derived[name].source, derived[name].values()) })
	}
	t.Logf("%d of %d intervals missed", all.misses, all.intervals)
}

func exactly(t *testing.T, source string) (values []float64) {
	for _, r := range scenariotest.RunFile(t, scenariotest.Write(t, source), "run.method=analytic").Results {
		if r.Analytic == nil || r.Analytic.Kind != result.Exact {
			t.Fatalf("%s has no exact value: %s", r.Measure, r.Note)
		}
		values = append(values, float64(r.Analytic.Value))
	}
	return values
}

type tallyOfMisses struct{ misses, intervals int }

func (all *tallyOfMisses) cover(t *testing.T, source string, exact []float64) {
	path, seeds := scenariotest.Write(t, source), float64(*historySeeds)
	misses, z, sharp, events := make([]int, len(exact)), make([]float64, len(exact)), 0, 0.0
	for seed := range *historySeeds {
		doc := scenariotest.RunFile(t, path, "run.method=simulate", "run.rare_events=on", "run.max_events=6e7",
			fmt.Sprint("run.precision=", *historyPrecision), fmt.Sprint("seed=", seed))
		events += float64(doc.Cost.Events) / seeds
		for i, r := range doc.Results {
			s, want := r.Simulated, exact[i]
			if s.Samples == 0 { // fixed by structure
				continue
			}
			if s.Method != "importance sampling" {
				t.Fatalf("%s by %s (%s)", r.Measure, s.Method, r.Note)
			}
			if rounding := 2e-16 * want; !(float64(s.Low)-rounding <= want && want <= float64(s.High)+rounding) {
				misses[i]++
			}
			if float64(s.High-s.Low) < 3**historyPrecision*min(want, 1-want) {
				sharp++
			}
			if s.Stderr > 0 {
				z[i] += (float64(s.Value) - want) / float64(s.Stderr) / math.Sqrt(seeds)
			}
		}
	}
	t.Logf("misses %v of %.0f, pooled z %.1f, %.1e events a run", misses, seeds, z, events)
	for i, n := range misses {
		if (distuv.Binomial{N: seeds, P: 0.05}).Survival(float64(n-1)) < 1e-5 {
			t.Errorf("%d of %.0f intervals missed in row %d", n, seeds, i)
		}
		all.misses, all.intervals = all.misses+n, all.intervals+*historySeeds
	}
	if sharp < *historySeeds {
		t.Errorf("only %d intervals in %.0f runs are narrow enough to tell", sharp, seeds)
	}
}

// No formula gives these. Their outages come often enough for plain histories.
var unsolved = map[string]string{
	"wear-out with a battery": `network.links = [["s", "t"], ["s", "t"]]
		failure.links = { lifetime = { dist = "weibull", shape = 3, mean = 60 }, age = 20, repair_time = { dist = "uniform", min = 1, max = 5 } }
		failure.groups = [{ nodes = ["s"], mttf = 100, mttr = 2, holdup = 3 }]`,
	"a crew and skewed repairs": `network.links = [["s", "t"], ["s", "t"], ["t", "spur"], ["t", "spur"]]
		network.terminals = ["s", "t"]
		failure.crews = 1
		failure.links = { lifetime = { dist = "gamma", shape = 2, mean = 150 }, repair_time = { dist = "lognormal", sigma = 1.5, mean = 3 } }`,
	"two crews, infant deaths and a fixed repair": `network.links = [["s", "t"], ["s", "t"], { from = "t", to = "a", mttf = 300, mttr = 40 }, { from = "t", to = "b", mttf = 300, mttr = 40 }]
		network.terminals = ["s", "t"]
		failure.crews = 2
		failure.links = { lifetime = { dist = "weibull", shape = 0.6, mean = 100 }, repair_time = { dist = "fixed", value = 3 } }`,
	"regular lives": `network.links = [
		{ from = "s", to = "t", lifetime = { dist = "fixed", value = 20 }, mttr = 3 },
		{ from = "s", to = "t", lifetime = { dist = "uniform", min = 10, max = 70 }, mttr = 4 }]`,
}

func TestHistoriesAgreeWithPlainOnes(t *testing.T) {
	const limit = 4.5 // a false alarm in one run of some 4,000, over all the rows
	const asked = `measures = ["reliability", "point_availability", "interval_availability", "sla_breach"]
		sla = { start = 10, window = 80, max_downtime = 4 }
		run.times = [22, 90]` + "\n"
	for name, source := range unsolved {
		path, precision := scenariotest.Write(t, asked+source), fmt.Sprint("run.precision=", *historyPrecision)
		plain := scenariotest.RunFile(t, path, "run.method=simulate", "run.rare_events=off", precision).Results
		var z []float64
		for i, r := range scenariotest.RunFile(t, path, "run.method=simulate", "run.rare_events=on", precision).Results {
			got, want := r.Simulated, plain[i].Simulated
			z = append(z, float64(got.Value-want.Value)/math.Hypot(float64(got.Stderr), float64(want.Stderr)))
			if got.Method != "importance sampling" || !(math.Abs(z[i]) < limit) {
				t.Errorf("%s: %s is %v by %s, and plainly %v (%s)", name, r.Measure, got.Value, got.Method, want.Value, r.Note)
			}
		}
		t.Logf("%s: z %.1f", name, z)
	}
}

func BenchmarkHistories(b *testing.B) {
	path := scenariotest.Write(b, fromAllUp["a pair"])
	for b.Loop() {
		scenariotest.RunFile(b, path, "run.method=simulate")
	}
}
