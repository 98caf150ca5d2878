// Package scenariotest runs scenarios for tests.
package scenariotest

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// Write puts a scenario in a new folder, with other files given as pairs of
// name and content, and returns its path, which ends in test.toml.
func Write(t testing.TB, source string, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	files = append(files, "test.toml", source)
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "test.toml")
}

// Run runs scenario text with overrides, and fails the test on any error.
func Run(t testing.TB, source string, overrides ...string) *result.Document {
	t.Helper()
	return RunFile(t, Write(t, source), overrides...)
}

// RunFile is [Run] for a file or a bundled scenario.
func RunFile(t testing.TB, name string, overrides ...string) *result.Document {
	t.Helper()
	doc, err := Try(t, name, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// Try loads and runs a file or a bundled scenario.
func Try(t testing.TB, name string, overrides ...string) (*result.Document, error) {
	s, err := scenarios.Load(name, overrides...)
	if err != nil {
		return nil, err
	}
	return scenarios.Run(t.Context(), s, scenarios.Options{})
}

// Refused fails the test unless the scenario is refused as bad input, with a
// message that has all the given words.
func Refused(t testing.TB, source string, words ...string) {
	t.Helper()
	_, err := Try(t, Write(t, source))
	if mistake := (*scenarios.Error)(nil); !errors.As(err, &mistake) {
		t.Fatalf("got error %v, want a refusal that mentions %q", err, words)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("the message lacks %q: %v", word, err)
		}
	}
}

// Row returns a measure's first row or, given a float64 or a string, its row
// at that abscissa or of that part.
func Row(t testing.TB, doc *result.Document, measure string, key ...any) result.Row {
	t.Helper()
	for _, r := range doc.Results {
		if r.Measure == measure && (len(key) == 0 || key[0] == string(r.Of) || r.At != nil && key[0] == float64(*r.At)) {
			return r
		}
	}
	t.Fatalf("no row for %s %v", measure, key)
	return result.Row{}
}

// AllAgree fails the test unless there are verdicts and all are "agrees". The
// chance of a false alarm is at most 0.1%.
func AllAgree(t testing.TB, doc *result.Document) {
	t.Helper()
	verdicts := 0
	for _, r := range doc.Results {
		if r.Verdict == "" {
			continue
		}
		verdicts++
		if r.Verdict != result.Agrees {
			t.Errorf("%s %s %v: %s: simulated %+v, analytic %+v (%s)", r.Measure, r.Of, r.Point, r.Verdict, r.Simulated, r.Analytic, r.Note)
		}
	}
	if verdicts == 0 {
		t.Error("no row has a verdict")
	}
}

// Near fails the test unless a row's simulated value is within 4.9 standard
// errors of want, which gives a false alarm about once in a million seeds.
//
// It also fails if that allowance is over a quarter of want's size, which for
// a probability is the smaller of want and 1 − want. A value that is wrong by
// half that size then passes as seldom as a right one fails.
func Near(t testing.TB, r result.Row, want float64) {
	t.Helper()
	if r.Simulated == nil {
		t.Fatalf("%s was not simulated: %s", r.Measure, r.Note)
	}
	got, stderr, size := float64(r.Simulated.Value), float64(r.Simulated.Stderr), math.Abs(want)
	if slices.ContainsFunc(scenarios.Measures(), func(m result.Measure) bool { return m.Name == r.Measure && m.Probability }) {
		size = min(want, 1-want)
	}
	allowance := 4.9 * stderr
	rounding := 1e-9*size + 1e-15*math.Abs(want)
	switch {
	case allowance > size/4+rounding:
		t.Errorf("%s %s = %g ± %.2g is too vague to test %g: raise the effort", r.Measure, r.Of, got, stderr, want)
	case got != want && !(math.Abs(got-want) <= allowance+rounding && !math.IsInf(want, 0)):
		t.Errorf("%s %s = %g ± %.2g, want %g", r.Measure, r.Of, got, stderr, want)
	}
}
