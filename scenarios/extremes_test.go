package scenarios_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/BurntSushi/toml"

	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

var (
	extremes   = flag.String("extremes", "1e300,-1e300,1e-300,nan,inf,1e100,1e-100", "the numbers to try for each key")
	everywhere = flag.Bool("everywhere", false, "try each key in every scenario that has it")
)

// A numericKey is a number in a decoded scenario, which may have a unit of time.
type numericKey struct {
	path, unit string
	set        func(any)
	value      any
}

var timeText = regexp.MustCompile(`^[0-9.e]+ ?([a-z]+)$`)

// numericKeys walks a decoded scenario. The entries of a list share one path.
func numericKeys(path string, value any, set func(any)) (keys []numericKey) {
	switch v := value.(type) {
	case int64, float64:
		return []numericKey{{path, "", set, v}}
	case string:
		if m := timeText.FindStringSubmatch(v); m != nil {
			return []numericKey{{path, m[1], set, v}}
		}
		if strings.HasPrefix(v, "=") {
			return []numericKey{{path, "", set, v}}
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			keys = append(keys, numericKeys(path+"."+name, v[name], func(x any) { v[name] = x })...)
		}
	case []map[string]any:
		for _, table := range v {
			keys = append(keys, numericKeys(path, table, nil)...)
		}
	case []any:
		for i := range v {
			keys = append(keys, numericKeys(path, v[i], func(x any) { v[i] = x })...)
		}
	}
	return keys
}

// firstPoint cuts a sweep down to its first values.
func firstPoint(sweep any) any {
	switch v := sweep.(type) {
	case []any:
		return v[:1]
	case []map[string]any:
		return v[:1]
	case map[string]any:
		if from, isRange := v["from"]; isRange {
			return []any{from}
		}
		for name := range v {
			v[name] = firstPoint(v[name])
		}
	}
	return sweep
}

// TestExtremeNumbers tries each key of the bundled scenarios, in one scenario
// that has it. The number must be refused with a remedy, or else the run must
// end with values in range and with no disagreement.
func TestExtremeNumbers(t *testing.T) {
	tried := map[string]bool{}
	// The dearest to solve come last, when few keys are left: those early in the alphabet, and the village.
	examples := scenarios.Examples()
	village := slices.IndexFunc(examples, func(e scenarios.Bundled) bool { return e.Name == "village" })
	examples[0], examples[village] = examples[village], examples[0]
	for _, example := range slices.Backward(examples) {
		var doc map[string]any
		if _, err := toml.Decode(example.Text, &doc); err != nil {
			t.Fatal(err)
		}
		if *everywhere {
			clear(tried)
		}
		if doc["sweep"] != nil {
			doc["sweep"] = firstPoint(doc["sweep"])
		}
		for _, key := range numericKeys("", doc, nil) {
			path := strings.TrimPrefix(strings.TrimPrefix(key.path, ".sweep"), ".")
			if tried[path] || strings.HasPrefix(path, "published.point") || path == "run.max_events" {
				continue
			}
			tried[path] = true
			for word := range strings.SplitSeq(*extremes, ",") {
				x, _ := strconv.ParseFloat(word, 64)
				key.set(x)
				if key.unit != "" {
					key.set(word + key.unit)
				}
				t.Run(fmt.Sprintf("%s/%s=%s", example.Name, path, word), func(t *testing.T) { tryExtreme(t, doc) })
			}
			key.set(key.value)
		}
	}
	if len(tried) < 80 && !*everywhere {
		t.Errorf("only %d keys were found", len(tried))
	}
}

func tryExtreme(t *testing.T, doc map[string]any) {
	source, err := toml.Marshal(doc)
	if err != nil {
		t.Fatal(err)
	}
	// Each takes some milliseconds, so this only tells a hang from an end.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	s, err := scenarios.Sandbox("extreme.toml", source, "run.max_events=5000")
	var out *result.Document
	if err == nil {
		out, err = scenarios.Run(ctx, s, scenarios.Options{Workers: 1})
	}
	if refusal := (*scenarios.Error)(nil); errors.As(err, &refusal) && refusal.Remedy != "" {
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range out.Results {
		if r.Check == "" && !isSound(r, out.Measures) {
			t.Fatalf("%s %s %s: simulated %+v, analytic %+v (%s)", r.Measure, r.Of, r.Verdict, r.Simulated, r.Analytic, r.Note)
		}
	}
}

func isSound(r result.Row, measures []result.Measure) bool {
	most := result.Number(math.Inf(1))
	if slices.ContainsFunc(measures, func(m result.Measure) bool { return m.Name == r.Measure && m.Probability }) {
		most = 1
	}
	if s := r.Simulated; s != nil && !(s.Low <= s.High && s.High <= most) {
		return false
	}
	return r.Verdict != result.Disagrees && (r.Analytic == nil || r.Analytic.Value <= most)
}
