package scenarios_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const fingerprintFile = "testdata/fingerprints.csv"

// TestFingerprints shows that a change left each bundled scenario's events and
// numbers as they were. It does not show that they are right. Wording is not
// hashed. A commit that changes a fingerprint says why, and refreshes them with
//
//	go test ./scenarios -run Fingerprints -update
func TestFingerprints(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round differently")
	}
	recorded, err := os.ReadFile(fingerprintFile)
	if err != nil && !*update {
		t.Fatal(err)
	}
	examples := scenarios.Examples()
	lines := make([]string, len(examples))
	var group sync.WaitGroup
	for i, example := range examples {
		group.Go(func() {
			t.Run(example.Name, func(t *testing.T) {
				lines[i] = fingerprint(t, example.Name)
				if !*update && !bytes.Contains(recorded, []byte("\n"+lines[i])) {
					t.Errorf("%s lacks %s", fingerprintFile, lines[i])
				}
			})
		})
	}
	group.Wait()
	if *update && !t.Failed() {
		if err := os.WriteFile(fingerprintFile, []byte("scenario,events,results\n"+strings.Join(lines, "")), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if rows := bytes.Count(recorded, []byte("\n")) - 1; rows != len(examples) {
		t.Errorf("%s has %d rows for %d scenarios", fingerprintFile, rows, len(examples))
	}
}

func fingerprint(t *testing.T, name string) string {
	s, err := scenarios.Load(scenarios.BundledPrefix+name, "run.max_events=20000")
	if err != nil { // a map cannot be cut short
		s, err = scenarios.Load(scenarios.BundledPrefix+name, "run.replications=200")
	}
	if err != nil {
		t.Fatal(err)
	}
	var trace strings.Builder
	if _, err := s.WriteTrace(t.Context(), &trace); err != nil {
		t.Fatal(err)
	}
	events, results := sha256.New(), sha256.New()
	for line := range strings.Lines(trace.String()) {
		time, rest, _ := strings.Cut(line, ",")
		at, _ := strconv.ParseFloat(time, 64) // 0 for the heading
		writeDigits(events, result.Number(at))
		fmt.Fprint(events, rest)
	}
	doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	writeResults(results, doc)
	if doc.Scenario["plan"] != nil {
		doc, err = scenarios.Plan(t.Context(), s, scenarios.Options{Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		writeResults(results, doc)
	}
	return fmt.Sprintf("%s,%x,%x\n", name, events.Sum(nil)[:6], results.Sum(nil)[:6])
}

// writeDigits leaves out the last digits, which depend on whether the
// processor fuses a multiplication with an addition.
func writeDigits(w io.Writer, numbers ...result.Number) {
	for _, x := range numbers {
		fmt.Fprintf(w, "%.7g,", float64(x))
	}
}

func writeResults(w io.Writer, doc *result.Document) {
	fmt.Fprintln(w, doc.Cost.Events)
	for _, r := range doc.Results {
		fmt.Fprint(w, r.Measure, r.Of, r.Check, r.Verdict, r.Status)
		if s := r.Simulated; s != nil {
			writeDigits(w, s.Value, s.Low, s.High, result.Number(s.Samples))
		}
		if a := r.Analytic; a != nil {
			fmt.Fprint(w, a.Kind)
			writeDigits(w, a.Value)
		}
	}
	for _, m := range doc.Maps {
		for _, value := range slices.Concat(m.Values...) {
			writeDigits(w, result.Number(value))
		}
	}
	plans := doc.Plans
	if doc.Plan != nil {
		plans = append(plans, *doc.Plan)
	}
	for _, plan := range plans {
		for _, step := range plan.Steps {
			fmt.Fprint(w, step.Add)
			writeDigits(w, step.Value)
		}
		if best := plan.Best; best != nil {
			fmt.Fprint(w, best.Add, best.Point)
			writeDigits(w, best.Value)
		}
	}
}
