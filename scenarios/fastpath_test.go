package scenarios_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// The stated replications end in the middle of a batch.
const inBatches = `
measures = ["availability", "served_share", "node_availability", "unserved_at_least"]
[network]
grid = [4, 4]
gateways = [1, 7]
terminals = [4, 13, 16]
nodes = [{ id = 16, weight = 7 }]
[failure]
links.availability = 0.8
nodes.availability = 0.95
groups = [{ name = "mains", nodes = [7, 11], availability = 0.9 }]
[run]
replications = 601
rare_events = "off"
`

const onAWitness = `
measures = ["availability", "mtbf", "mtff", "reliability", "point_availability", "interval_availability", "sla_breach", "outage_cdf"]
[network]
grid = [12, 12]
gateways = [27, 31]
terminals = [75, 12]
[failure]
links = { mttf = 1, mttr = 0.1 }
nodes = { mttf = 10, mttr = 0.1 }
groups = [{ name = "mains", nodes = [27, 28], mttf = 3, mttr = 0.5 }]
[sla]
window = 1
max_downtime = 0.02
[run]
method = "simulate"
rare_events = "off"
times = [0.1, 1]
horizon = 10
replications = 12
`

func runWith(t *testing.T, source string, o scenarios.Options, overrides ...string) *result.Document {
	t.Helper()
	s, err := scenarios.Load(scenariotest.Write(t, source), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	doc, err := scenarios.Run(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func sameNumbers(t *testing.T, how string, got, want *result.Document) {
	t.Helper()
	if len(got.Results) != len(want.Results) || got.Cost.Events != want.Cost.Events {
		t.Fatalf("%s: %d rows from %d events, want %d from %d", how, len(got.Results), got.Cost.Events, len(want.Results), want.Cost.Events)
	}
	for i, r := range got.Results {
		if a, b := r.Simulated, want.Results[i].Simulated; !reflect.DeepEqual([]any{a.Value, a.Low, a.High, a.Samples}, []any{b.Value, b.Low, b.High, b.Samples}) {
			t.Errorf("%s: %s %s is %+v, want %+v", how, r.Measure, r.Of, a, b)
		}
	}
}

func TestFastPathsIgnoreWorkersShardsAndRawSamples(t *testing.T) {
	for _, source := range []string{inBatches, onAWitness} {
		want, out := runWith(t, source, scenarios.Options{Workers: 1}), t.TempDir()
		sameNumbers(t, "three workers", runWith(t, source, scenarios.Options{Workers: 3}), want)
		sameNumbers(t, "raw", runWith(t, source, scenarios.Options{Out: t.TempDir(), Raw: true}), want)
		runWith(t, source, scenarios.Options{Out: out, Shard: 2, Shards: 2})
		runWith(t, source, scenarios.Options{Out: out, Shard: 1, Shards: 2})
		merged, err := scenarios.Merge(t.Context(), out, scenarios.Options{})
		if err != nil {
			t.Fatal(err)
		}
		sameNumbers(t, "shards", merged, want)
	}
}

func TestABatchedReplicationIsOneSnapshot(t *testing.T) {
	out := t.TempDir()
	doc := runWith(t, inBatches, scenarios.Options{Out: out, Raw: true})
	file, err := os.Open(filepath.Join(out, "raw.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	lines, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	values := map[string][]float64{}
	for _, line := range lines[1:] {
		key := line[1] + line[2] + line[3]
		value, _ := strconv.ParseFloat(line[4], 64)
		if values[key] = append(values[key], value); line[0] != strconv.Itoa(len(values[key])) {
			t.Fatalf("%v is sample %d of its row", line, len(values[key]))
		}
	}
	share := 0.0
	for i, got := range values["served_share"] {
		want := 6 * values["node_availability16"][i]
		for v := 1; v <= 16; v++ {
			want += values["node_availability"+strconv.Itoa(v)][i]
		}
		if share += got / 601; math.Abs(got-want/22) > 1e-12 {
			t.Fatalf("replication %d serves a share of %g, and its nodes %g", i+1, got, want/22)
		}
	}
	if s := scenariotest.Row(t, doc, "served_share").Simulated; s.Samples != 601 || math.Abs(float64(s.Value)-share) > 1e-12 {
		t.Errorf("the raw samples have the mean %g, and the row is %+v", share, s)
	}
}

func TestBatchesAgreeWithExactValuesForLessWork(t *testing.T) {
	doc := scenariotest.Run(t, inBatches, "run.replications=300000")
	scenariotest.AllAgree(t, doc)
	plain := scenariotest.Run(t, inBatches, "run.replications=3000", `run.clocks="per-part"`)
	if each, plainly := doc.Cost.Events/300_000, plain.Cost.Events/3000; 5*each > plainly {
		t.Errorf("a snapshot takes %d events, and plainly %d", each, plainly)
	}
}

// One snapshot in 40 is down, which a pilot of single snapshots would not afford to see.
func TestBatchesSpareALargeNetworkTheSearchForCuts(t *testing.T) {
	const source = `
measures = ["availability"]
network = { grid = [20, 20], terminals = [1, 400] }
failure.links.availability = 0.9
run = { method = "simulate", precision = 0.05 }`
	for _, c := range []struct {
		want      string
		overrides []string
	}{
		{"snapshots", nil},
		{"snapshots", []string{"run.replications=20000"}},
		{"importance sampling", []string{"network.grid=[2, 2]", "network.terminals=[1, 4]", "failure.links.availability=0.9999"}},
	} {
		if got := scenariotest.Run(t, source, c.overrides...).Results[0].Simulated.Method; got != c.want {
			t.Errorf("%v: simulated by %s, want %s", c.overrides, got, c.want)
		}
	}
}

func TestABudgetEndsBatches(t *testing.T) {
	doc := scenariotest.Run(t, inBatches, `measures=["availability"]`, "run.replications=1e9", "run.max_events=50000")
	if r := doc.Results[0]; r.Status != result.Budget || doc.Cost.Events > 51_000 {
		t.Errorf("ended as %s after %d events", r.Status, doc.Cost.Events)
	}
}

// Thirteen limits of 4.9 standard errors give a false alarm about once in 80,000 seeds.
func TestAWitnessAgreesWithAClockForEachPartForLessWork(t *testing.T) {
	for _, measures := range [][]string{
		{`measures=["availability", "mtbf", "outage_cdf"]`, "run.replications=60"},
		{`measures=["mtff", "reliability", "point_availability", "interval_availability", "sla_breach"]`, "run.replications=600"},
	} {
		fast, plain := scenariotest.Run(t, onAWitness, measures...), scenariotest.Run(t, onAWitness, append(measures, `run.clocks="per-part"`)...)
		for i, r := range fast.Results {
			a, b := r.Simulated, plain.Results[i].Simulated
			if math.Abs(float64(a.Value-b.Value)) > 4.9*math.Hypot(float64(a.Stderr), float64(b.Stderr)) {
				t.Errorf("%s is %+v, and plainly %+v", r.Measure, a, b)
			}
		}
		if fast.Cost.Events > plain.Cost.Events*4/5 {
			t.Errorf("took %d events, and plainly %d", fast.Cost.Events, plain.Cost.Events)
		}
	}
}

// The run is far too short to meet the long outages of the only gateway, which
// make up nearly all the downtime: 10⁶ / (10⁷ + 10⁶) by themselves.
func TestAWitnessAllowsForOutagesThatItHasNotMet(t *testing.T) {
	const source = `
measures = ["unavailability"]
network = { grid = [12, 12], gateways = [1], terminals = [144] }
failure.links = { mttf = 1, mttr = 0.03 }
failure.rules = [{ nodes = [1], mttf = 1e7, mttr = 1e6 }]
run = { method = "simulate", rare_events = "off", replications = 1, horizon = 2000 }`
	for _, seed := range []string{"seed=1", "seed=2", "seed=3"} {
		doc := scenariotest.Run(t, source, seed)
		if s := doc.Results[0].Simulated; s.Low > 1.0/11 || s.High < 1.0/11 || doc.Cost.Events > 2000*500 {
			t.Errorf("%s: %+v after %d events", seed, s, doc.Cost.Events)
		}
	}
}
