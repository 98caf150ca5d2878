package scenarios_test

import (
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

var (
	update = flag.Bool("update", false, "rewrite docs/combinations.md or testdata/fingerprints.csv")
	share  = flag.Uint("one-pair-in", 12, "run one pair of features in this many; all are read")
)

// rivals reports whether two features set the same key, so are not a pair.
func rivals(a, b feature) bool {
	key := func(override string) string {
		k, _, _ := strings.Cut(override, "=")
		return strings.TrimSuffix(k, ".radius")
	}
	return slices.ContainsFunc(a.sets, func(x string) bool {
		return !strings.HasPrefix(x, "run.") && slices.ContainsFunc(b.sets, func(y string) bool { return key(x) == key(y) })
	})
}

// A pairing asks for one feature's measure beside another feature.
type pairing struct {
	path    string
	measure string
	a, b    feature
}

// both returns the overrides with both features, and alone those without b.
func (p pairing) both() []string { return p.with(p.b.sets) }

func (p pairing) alone() []string {
	return p.with(slices.DeleteFunc(slices.Clone(p.b.sets), func(s string) bool { return !strings.HasPrefix(s, "run.") }))
}

func (p pairing) with(sets []string) []string {
	return slices.Concat([]string{fmt.Sprintf("measures=[%q%s]", p.measure, companions[p.measure])}, p.a.needs, p.b.needs, sets, p.a.sets)
}

// refusal returns why the pair cannot be run, or "".
func (p pairing) refusal(t *testing.T) string {
	_, err := scenarios.Load(p.path, p.both()...)
	mistake, isMistake := errors.AsType[*scenarios.Error](err)
	if err == nil {
		return ""
	} else if !isMistake {
		t.Fatal(err)
	}
	if mistake.Remedy == "" {
		t.Errorf("%s with %s is refused with no remedy: %v", p.a.name, p.b.name, err)
	}
	_, problem, _ := strings.Cut(mistake.Problem, ": ") // drops the override that it quotes
	problem, _, _ = strings.Cut(problem, " (at the point")
	return problem
}

// TestEveryPair asks for each feature's measure beside each other feature. It
// must be refused with a reason, or else be given without a disagreement and
// be moved by the other feature.
func TestEveryPair(t *testing.T) {
	path := scenariotest.Write(t, ring, pairFiles...)
	var refused refusals
	for _, a := range features {
		for _, b := range features {
			if a.name == b.name || rivals(a, b) {
				continue
			}
			p, name := pairing{path, a.asks, a, b}, a.name+"+"+b.name
			why := p.refusal(t)
			if rest, ofMeasure := strings.CutPrefix(why, p.measure+" "); ofMeasure {
				asked := p
				p.measure = "point_availability" // it needs neither a clock nor a long run
				why = strings.Replace(p.refusal(t), p.measure, "A measure", 1)
				if why == "" {
					refused.measure(asked, rest)
				}
			}
			if why != "" {
				refused.pair(p, why)
			} else if uint(crc32.ChecksumIEEE([]byte(name)))%*share == 0 {
				t.Run(name, p.test)
			}
		}
	}
	refused.compareWithManual(t)
}

func (p pairing) test(t *testing.T) {
	both := scenariotest.RunFile(t, p.path, p.both()...)
	// Thousands of runs, each allowed a false alarm of 0.1%, will often have
	// one. A true disagreement only grows with more replications.
	judged := both
	if slices.ContainsFunc(both.Results, func(r result.Row) bool { return r.Verdict == result.Disagrees }) {
		judged = scenariotest.RunFile(t, p.path, append(p.both(), "run.replications=5000")...)
	}
	for _, r := range judged.Results {
		if r.Verdict == result.Disagrees || r.Simulated == nil {
			t.Fatalf("%s %s: simulated %+v, analytic %+v (%s)", r.Measure, r.Verdict, r.Simulated, r.Analytic, r.Note)
		}
	}
	if mustMove(p.measure, p.a, p.b) {
		p.testEffect(t, both)
	}
}

// testEffect raises the effort until b has moved some row beyond chance. An exact
// value must have moved the same way.
func (p pairing) testEffect(t *testing.T, both *result.Document) {
	alone := scenariotest.RunFile(t, p.path, p.alone()...)
	with, without := both, alone
	for replications := 250; movedRow(with, without) < 0; replications *= 4 {
		if replications > mostReplications {
			t.Fatalf("%s does not move %s: %+v with it, %+v without", p.b.name, p.measure, with.Results[0].Simulated, without.Results[0].Simulated)
		}
		effort := []string{"run.method=simulate", fmt.Sprint("run.replications=", replications)}
		with, without = scenariotest.RunFile(t, p.path, append(p.both(), effort...)...), scenariotest.RunFile(t, p.path, append(p.alone(), effort...)...)
	}
	i := movedRow(with, without)
	to, from, step := both.Results[i].Analytic, alone.Results[i].Analytic, with.Results[i].Simulated.Value-without.Results[i].Simulated.Value
	if to != nil && from != nil && to.Kind == result.Exact && from.Kind == result.Exact && (to.Value == from.Value || (to.Value-from.Value)*step < 0) {
		t.Errorf("%s moves the simulated %s by %v, and the exact one from %v to %v", p.b.name, p.measure, step, from.Value, to.Value)
	}
}

const mostReplications = 256_000

// movedRow finds a row that has moved by over 4 standard errors, which chance
// gives once in 16,000 comparisons, or out of a bound. It returns −1 if there is none.
func movedRow(with, without *result.Document) int {
	for i := range min(len(with.Results), len(without.Results)) {
		moved, from := &with.Results[i], &without.Results[i]
		a, b := moved.Simulated, from.Simulated
		if moved.Of != from.Of || a == nil || b == nil {
			continue
		}
		gap := math.Abs(float64(a.Value-b.Value)) - 4*math.Hypot(float64(a.Stderr), float64(b.Stderr))
		if a.Bound || b.Bound {
			gap = float64(max(a.Low-b.High, b.Low-a.High))
		}
		if gap > 1e-9*math.Abs(float64(a.Low)) {
			return i
		}
	}
	return -1
}
