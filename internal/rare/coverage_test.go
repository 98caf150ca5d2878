package rare_test

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

var (
	seeds     = flag.Int("seeds", 50, "seeds for each network in TestIntervalsCover")
	precision = flag.Float64("precision", 0.05, "of TestAgreesWithPlainSimulation")
)

const (
	dodecahedron = "1-2 1-3 1-4 2-5 2-6 3-7 3-8 4-9 4-10 5-8 5-11 6-9 6-12 7-10 7-13 8-14 9-15 10-16 11-12 11-17 12-18 13-14 13-19 14-17 15-16 15-18 16-19 17-20 18-20 19-20"
	abilene      = "0-1 0-2 1-10 2-9 3-4 3-6 4-5 4-6 5-8 6-7 7-8 7-10 8-9 9-10"
	bridge       = "s-a s-b a-b a-t b-t"
	tetrahedron  = "1-2 1-3 1-4 2-3 2-4 3-4"

	static = `measures = ["unavailability"]` + "\n"
	timed  = `measures = ["unavailability", "failure_frequency", "mtff"]` + "\n"
)

// network returns a [network] table for pairs such as "a-b". The links' laws
// come from a format, which is given each link's place in a shuffle as a
// number from 0 to 1, twice over.
func network(pairs, law string) string {
	var links []string
	for i, pair := range strings.Fields(pairs) {
		from, to, _ := strings.Cut(pair, "-")
		shuffled := strings.NewReplacer("$a", fmt.Sprint(float64(i*7%11)/10), "$b", fmt.Sprint(float64(i*5%13)/12))
		links = append(links, fmt.Sprintf("{ from = %q, to = %q, %s }", from, to, shuffled.Replace(law)))
	}
	return "[network]\nlinks = [\n" + strings.Join(links, ",\n") + "]\n"
}

const unequal = `mttf = "=1e5 * 30^$a", mttr = "=20^$b"`

var solvable = map[string]string{
	"static": static + network(dodecahedron, `unavailability = "=1e-5 * 100^$a"`) + `terminals = ["1", "20", "12"]`,
	"gateways and failing nodes": static + network(dodecahedron, `unavailability = "=1e-3 * 30^$a"`) + `
		gateways = ["1", "17"]
		terminals = ["6", "19"]
		[[failure.rules]]
		nodes = ["1", "2", "9", "12", "13", "16", "17"]
		unavailability = 2e-4`,
	"routes of many hops": static + network("s-1 1-2 2-3 3-t s-4 4-5 5-6 6-7 7-t s-8 8-9 9-t 9-spur", `unavailability = "=1e-5 * 100^$a"`) + `
		terminals = ["s", "t"]
		[[failure.rules]]
		nodes = ["2", "5", "6", "spur"]
		unavailability = 1e-3`,
	"repairable": timed + network("1-2 2-3 3-4 4-5 5-6 6-1 1-4 2-7 7-5", unequal),
	"wear-out, a duct and a battery": `measures = ["unavailability", "failure_frequency"]` + "\n" +
		network(abilene, `lifetime = { dist = "weibull", shape = 2, mean = "=1e4 * 30^$a" }, repair_time = { dist = "lognormal", sigma = 1, mean = "=9^$b" }`) + `
		terminals = ["0", "3"]
		[[failure.groups]]
		links = [["3", "4"], ["7", "8"]]
		mttf = 2e4
		mttr = 10
		[[failure.groups]]
		nodes = ["0"]
		mttf = 1000
		mttr = 1
		holdup = 9`,
	"nearly equal outages": `measures = ["mean_down_time"]` + "\n" + network(abilene, `mttf = "=2e3 * 3^$a", mttr = "=1.001^$b"`),
	"one crew":             timed + network(bridge, unequal) + "terminals = [\"s\", \"t\"]\n[failure]\ncrews = 1",
	"two crews":            timed + network(tetrahedron, unequal) + "[failure]\ncrews = 2",
	// The spur matters only because its rare, long repairs keep the crew away.
	"a slow blocker": timed + `[network]
		links = [["s", "t"], ["s", "t"], { from = "t", to = "spur", mttf = 1e9, mttr = 1000 }]
		terminals = ["s", "t"]
		[failure]
		crews = 1
		links = { mttf = 1e5, mttr = 1 }`,
}

// Each network and measure has its own count of intervals that miss the exact
// value, and all are pooled as well. Counts that a rate of 5% gives less than
// once in 10⁵ fail. The same intervals must nearly all miss a value 20% off.
func TestIntervalsCover(t *testing.T) {
	tooMany := func(misses, of int) bool {
		return distuv.Binomial{N: float64(of), P: 0.05}.Survival(float64(misses-1)) < 1e-5
	}
	allMisses, all := 0, 0
	for name, source := range solvable {
		path := scenariotest.Write(t, source)
		exact := scenariotest.RunFile(t, path, "run.method=analytic").Results
		misses, fooled, z := make([]int, len(exact)), make([]int, len(exact)), make([]float64, len(exact))
		for seed := range *seeds {
			doc := scenariotest.RunFile(t, path, "run.method=simulate", "run.rare_events=on", "run.precision=0.08", fmt.Sprint("seed=", seed))
			for i, r := range doc.Results {
				if r.Simulated.Method != "importance sampling" || exact[i].Analytic == nil || exact[i].Analytic.Kind != result.Exact {
					t.Fatalf("%s: %s by %s (%s); exact side: %s", name, r.Measure, r.Simulated.Method, r.Note, exact[i].Note)
				}
				s, want := r.Simulated, exact[i].Analytic.Value
				if !(s.Low <= want && want <= s.High) {
					misses[i]++
				}
				if s.Low <= 1.2*want && 1.2*want <= s.High {
					fooled[i]++
				}
				z[i] += float64((s.Value-want)/s.Stderr) / math.Sqrt(float64(*seeds))
			}
		}
		t.Logf("%s: misses %v of %d, pooled z %.1f", name, misses, *seeds, z)
		for i := range exact {
			if tooMany(misses[i], *seeds) || tooMany(fooled[i], *seeds) {
				t.Errorf("%s: of %d intervals for %s, %d missed and %d held a wrong value", name, *seeds, exact[i].Measure, misses[i], fooled[i])
			}
		}
		allMisses, all = allMisses+misses[0], all+*seeds
	}
	if tooMany(allMisses, all) {
		t.Errorf("%d of %d intervals missed", allMisses, all)
	}
}
