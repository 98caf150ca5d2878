package service_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

const solvedBridge = `
measures = ["unavailability", "failure_frequency", "mean_down_time", "mtff", "reliability", "point_availability"]
[network]
links = [["s", "a"], ["s", "b"], ["a", "b"], ["a", "t"], ["b", "t"]]
terminals = ["s", "t"]
[failure.links]
mttf = 4
mttr = 1
[run]
times = [1, 3]
precision = 0.04
tolerance = 0.1
`

const (
	fromAllUpOnly = `measures=["mtff", "reliability", "point_availability"]`
	wornLinks     = `failure.links={ lifetime = { dist = "weibull", shape = 2, scale = 4 }, mttr = 1 }`
	withBattery   = `failure.groups=[{ nodes = ["a"], links = [["s", "b"]], mttf = 3, mttr = 2, holdup = 0.7 }]`
)

// kinds has a letter for each measure in order: exact, approximation, bounds
// or, for none, a dash.
func kinds(doc *result.Document) string {
	var letters strings.Builder
	for i, r := range doc.Results {
		switch {
		case i > 0 && r.Measure == doc.Results[i-1].Measure:
		case r.Analytic == nil:
			letters.WriteByte('-')
		default:
			letters.WriteByte(r.Analytic.Kind[0])
		}
	}
	return letters.String()
}

// Each run has a false alarm in at most one seed in 1,000.
func TestEachLawGetsWhatHoldsForIt(t *testing.T) {
	for name, c := range map[string]struct {
		overrides     []string
		kinds, reason string
	}{
		"exponential": {nil, "eeeeee", ""},
		"one crew":    {[]string{"failure.crews=1"}, "eeeeee", ""},
		"two crews and a shared risk": {
			[]string{"failure.crews=2", `failure.groups=[{ nodes = ["a"], mttf = 3, mttr = 2 }]`}, "eeeeee", "",
		},
		"gateways":             {[]string{`network.gateways=["s", "a"]`, `network.terminals=["b", "t"]`, "failure.nodes={ mttf = 30, mttr = 1 }"}, "eeeeee", ""},
		"unrepaired nodes":     {[]string{fromAllUpOnly, "failure.nodes.mttf=20"}, "eee", ""},
		"crews and unrepaired": {[]string{fromAllUpOnly, "failure.nodes.mttf=20", "failure.crews=2"}, "eee", ""},
		"wear-out":             {[]string{wornLinks}, "eee---", "not exponential"},
		"wear-out in series":   {[]string{wornLinks, `network.links=[["s", "a"], ["a", "t"]]`}, "eeeee-", "not exponential"},
		"battery":              {[]string{withBattery}, "eee--e", "the Markov chain does not cover batteries"},
		"aged, without repair": {
			[]string{fromAllUpOnly, `failure.links={ lifetime = { dist = "gamma", shape = 3, mean = 4 }, age = 2 }`, `failure.groups=[{ nodes = ["a"], mttf = 3, holdup = 1 }]`}, "eee", "",
		},
		"beyond the chain": {[]string{"network={ grid = [4, 4], terminals = [1, 16] }"}, "eeeaae", "beyond the Markov chain"},
		"beyond it, mixed": {[]string{fromAllUpOnly, "network={ grid = [3, 4], terminals = [1, 12] }", "failure.nodes.mttf=50"}, "aae", "unrepaired parts"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := scenariotest.Run(t, solvedBridge, c.overrides...)
			if got := kinds(doc); got != c.kinds {
				t.Errorf("kinds = %s, want %s", got, c.kinds)
			}
			scenariotest.AllAgree(t, doc)
			for _, r := range doc.Results {
				if (r.Analytic == nil || r.Analytic.Kind != result.Exact) && !strings.Contains(string(r.Note), c.reason) {
					t.Errorf("%s: note %q lacks %q", r.Measure, r.Note, c.reason)
				}
			}
		})
	}
}

func TestNothingIsOfferedWhereNothingHolds(t *testing.T) {
	for reason, overrides := range map[string][]string{
		"not exponential": {wornLinks, "failure.crews=1"},
		"states":          {"failure.crews=1", "network={ grid = [3, 4] }", `measures=["availability"]`},
		"limit is 22":     {"failure.crews=3", "network={ grid = [4, 4] }"},
		"in step":         {`failure.links={ lifetime = { dist = "fixed", value = 9 }, repair_time = { dist = "fixed", value = 1 } }`, `measures=["availability", "mtbf"]`},
		"same exponential": {
			"failure.nodes={ mttf = 30, mttr = 1 }", `measures=["mtbf_lumped"]`,
		},
	} {
		for _, r := range scenariotest.Run(t, solvedBridge, append(overrides, "run.method=analytic")...).Results {
			if r.Analytic != nil || !strings.Contains(string(r.Note), reason) {
				t.Errorf("%v: %s has %+v and the note %q; want nothing, because of %q", overrides, r.Measure, r.Analytic, r.Note, reason)
			}
		}
	}
}

// The simulation's standard error is 2%.
func TestFirstFailureBeyondTheChain(t *testing.T) {
	mtff := func(nodes string) result.Row {
		return scenariotest.Run(t, solvedBridge, "network={ grid = [3, 4], terminals = [1, 12] }", nodes, "failure.links.mttf=80", `measures=["mtff"]`).Results[0]
	}
	if r := mtff("failure.nodes={ mttf = 5000, mttr = 1 }"); r.Analytic.Kind != result.Bounds || r.Verdict != result.Agrees {
		t.Errorf("with rare outages: %+v, %s; want bounds that agree", r.Analytic, r.Verdict)
	}
	if r := mtff("failure.nodes={ mttf = 5000 }"); r.Verdict != "" || !(math.Abs(float64(*r.Analytic.RelativeError)) < 0.08) {
		t.Errorf("with unrepaired nodes the error is %.3f, want it small, and no verdict", *r.Analytic.RelativeError)
	}
}

func TestCountsAreExactBeyondFloats(t *testing.T) {
	links := `network.links=[` + strings.Repeat(`["s", "t"],`, 70) + `]`
	doc := scenariotest.Run(t, solvedBridge, links, `measures=["tie_sets", "cut_count"]`)
	if got := scenariotest.Row(t, doc, "tie_sets").Analytic.Digits; got != "1180591620717411303423" {
		t.Errorf("tie sets = %s, want 2^70 − 1", got)
	}
	if all, fewer := scenariotest.Row(t, doc, "cut_count", 70.0), scenariotest.Row(t, doc, "cut_count", 69.0); all.Analytic.Value != 1 || fewer.Analytic.Value != 0 {
		t.Errorf("cuts of 70 and 69 links: %v and %v", all.Analytic.Value, fewer.Analytic.Value)
	}
}
