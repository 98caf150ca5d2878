package rare_test

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// No formula covers these, so the outages are made common enough to wait for.
func TestAgreesWithPlainSimulation(t *testing.T) {
	const ends = `terminals = ["s", "t"]` + "\n"
	for name, source := range map[string]string{
		"old parts and a battery": network(bridge, `lifetime = { dist = "weibull", shape = 2, mean = "=60 * 3^$a" }, age = 70, repair_time = { dist = "uniform", min = 0.5, max = 3 }`) + ends + `
			[[failure.groups]]
			nodes = ["a"]
			mttf = 100
			repair_time = { dist = "gamma", shape = 0.7, mean = 2 }
			holdup = 1`,
		"a crew, skewed repairs and a duct": network(bridge, `mttf = "=30 * 3^$a", repair_time = { dist = "lognormal", sigma = 0.8, mean = "=3^$b" }`) + ends + `
			[failure]
			crews = 1
			[[failure.groups]]
			links = [["s", "a"], ["b", "t"]]
			mttf = 40
			mttr = 3`,
		"two crews and wear-out": network(tetrahedron, `lifetime = { dist = "gamma", shape = 1.5, mean = "=12 * 2^$a" }, repair_time = { dist = "fixed", value = "=2^$b" }`) + `
			[failure]
			crews = 2`,
	} {
		path := scenariotest.Write(t, timed+source)
		precision := fmt.Sprint("run.precision=", *precision)
		plain := scenariotest.RunFile(t, path, "run.method=simulate", precision, "run.rare_events=off").Results
		for i, r := range scenariotest.RunFile(t, path, "run.method=simulate", precision, "run.rare_events=on").Results {
			got, want := r.Simulated, plain[i].Simulated
			z := float64(got.Value-want.Value) / math.Hypot(float64(got.Stderr), float64(want.Stderr))
			t.Logf("%s: %s %.5g, z = %.1f", name, r.Measure, got.Value, z)
			if got.Method != "importance sampling" || !(math.Abs(z) < 4.9) {
				t.Errorf("%s: %s = %g by %s, and %g by plain simulation (z = %.1f) %s", name, r.Measure, got.Value, got.Method, want.Value, z, r.Note)
			}
		}
	}
}

// In a complete graph of n nodes, nearly every outage is one node losing its
// n − 1 links. The next likeliest cuts are under 1e-100 of those here.
func TestDenseMesh(t *testing.T) {
	const n, mttf = 60, 999
	doc := scenariotest.Run(t, timed+fmt.Sprintf(`
		network.complete = %d
		failure.links = { mttf = %d, mttr = 1 }
		run = { method = "simulate", precision = 0.03 }`, n, mttf))
	down := n * math.Pow(1.0/(mttf+1), n-1)
	for measure, want := range map[string]float64{"unavailability": down, "failure_frequency": down * (n - 1), "mtff": 1 / (down * (n - 1))} {
		r := scenariotest.Row(t, doc, measure)
		scenariotest.Near(t, r, want)
		if !(r.Simulated.Stderr > 0.001*r.Simulated.Value && r.Simulated.High < 1.04*r.Simulated.Value) {
			t.Errorf("%s: %+v", measure, r.Simulated)
		}
	}
}

// Every node has more links than the neck between the two halves, which
// random contraction alone would seldom leave whole.
func TestBottleneckIsFound(t *testing.T) {
	var pairs []string
	for i := range 12 {
		for j := range i {
			pairs = append(pairs, fmt.Sprintf("a%d-a%d b%d-b%d", i, j, i, j))
		}
		if i < 9 {
			pairs = append(pairs, fmt.Sprintf("a%d-b%d", i, i))
		}
	}
	doc := scenariotest.Run(t, static+network(strings.Join(pairs, " "), "unavailability = 1e-3")+`terminals = ["a11", "b11"]`, "run.method=simulate")
	scenariotest.Near(t, doc.Results[0], 1e-27)
}

func TestChoiceOfMethod(t *testing.T) {
	const source = timed + `
		network.links = [["s", "t"], ["s", "t"]]
		failure.links = { mttf = 1e6, mttr = 1 }
		run = { precision = 0.05, max_events = 400_000 }`
	for _, c := range []struct {
		set          []string
		method, note string
	}{
		{nil, "importance sampling", ""},
		{[]string{"run.horizon=1e7"}, "importance sampling", "no use for run.horizon"},
		{[]string{`network.links=[["s", "t"]]`}, "long run", ""},
		{[]string{`network.links=[["s", "t"]]`, "failure.links.mttf=1e15"}, "importance sampling", ""},
		{[]string{"run.rare_events=off"}, "long run", "bound"},
		{[]string{"failure.links.mttf=20", "run.max_events=4e6"}, "long run", ""},
		{[]string{"failure.links.mttf=20"}, "importance sampling", ""},
		{[]string{"failure.links.mttf=20", "run.rare_events=on"}, "importance sampling", ""},
		{
			[]string{"failure.crews=1", `failure.links={ lifetime = { dist = "uniform", min = 0, max = 2e8 }, mttr = 1 }`},
			"long run", "plain simulation, which needs very roughly 6e+11 events",
		},
	} {
		r := scenariotest.Run(t, source, c.set...).Results[0]
		if method := strings.Replace(r.Simulated.Method, "batch means", "long run", 1); method != c.method || !strings.Contains(string(r.Note), c.note) || r.Verdict == result.Disagrees {
			t.Errorf("%v: %s by %s, with note %q; want %s and %q", c.set, r.Verdict, method, r.Note, c.method, c.note)
		}
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, solvable["two crews"]), "run.precision=0.05", "run.times=[5, 1e4]", "sla={ window = 1e4, max_downtime = 9 }",
		`measures=["unavailability", "failure_frequency", "mtff", "reliability", "point_availability", "sla_breach"]`)
	if err != nil {
		t.Fatal(err)
	}
	var values [2][]result.Simulated
	for k, workers := range []int{1, 3} {
		doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range doc.Results {
			values[k] = append(values[k], *r.Simulated)
		}
		values[k] = append(values[k], result.Simulated{Samples: doc.Cost.Events})
	}
	if fmt.Sprint(values[0]) != fmt.Sprint(values[1]) {
		t.Errorf("one worker gave %v, and three %v", values[0], values[1])
	}
}

// BenchmarkEffort times a whole run to ±3%, with its search and pilots, as
// links fail less and less. It also reports the time relative to the first.
// Such runs end at the least effort that any run makes, so it reports too the
// samples that their variance alone would need, for the neediest measure.
func BenchmarkEffort(b *testing.B) {
	for _, c := range []struct {
		name   string
		source func(q float64) string
	}{
		{"dodecahedron", func(q float64) string {
			return static + network(dodecahedron, fmt.Sprint("unavailability = ", q)) + `terminals = ["1", "20"]`
		}},
		{"abilene", func(q float64) string { return timed + network(abilene, fmt.Sprint("mttr = 1, mttf = ", 1/q-1)) }},
	} {
		first := 0.0
		for _, q := range []float64{1e-3, 1e-4, 1e-5, 1e-6} {
			b.Run(fmt.Sprintf("%s/unavailability=%g", c.name, q), func(b *testing.B) {
				path, events, needed := scenariotest.Write(b, c.source(q)), 0.0, 0.0
				for seed := 0; b.Loop(); seed++ {
					doc := scenariotest.RunFile(b, path, "run.method=simulate", "run.precision=0.03", "run.rare_events=on", fmt.Sprint("seed=", seed))
					events += float64(doc.Cost.Events)
					most := 0.0
					for _, r := range doc.Results {
						s := r.Simulated
						share := float64((s.High-s.Low)/2/s.Value) / 0.03
						most = max(most, float64(s.Samples)*share*share)
					}
					needed += most
				}
				each := b.Elapsed().Seconds() / float64(b.N)
				first = cmp.Or(first, each)
				b.ReportMetric(events/float64(b.N), "events/op")
				b.ReportMetric(needed/float64(b.N), "samples-needed")
				b.ReportMetric(each/first, "x-first")
			})
		}
	}
}

func TestOtherCriteriaAreForcedToo(t *testing.T) {
	ring := timed + network("1-2 2-3 3-4 4-5 5-6 6-1 1-4 2-7 7-5", unequal)
	for _, criterion := range []string{"terminals = [1, 5]\nmax_hops = 3", "terminals = [1, 4]\nmin_flow = 2", "at_least = 6", "gateways = [1]\nat_least = 4"} {
		doc := scenariotest.Run(t, ring+criterion, "run.rare_events=on", "run.precision=0.05")
		scenariotest.AllAgree(t, doc)
		if r := doc.Results[0]; r.Simulated.Method != "importance sampling" {
			t.Errorf("%s: by %s (%s)", criterion, r.Simulated.Method, r.Note)
		}
	}
}
