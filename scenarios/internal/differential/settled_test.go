package differential

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

var (
	settled = flag.Int("settled", 0, "how many random scenarios to run for the share with an inconclusive row")
	budget  = flag.Float64("budget", 6e8, "their run.max_events")
)

// TestShareInconclusive reports the share of scenarios that have an inconclusive
// row at the default tolerance and budget, and by which measures. A run waits
// for its verdicts whatever the precision, so a coarse one only saves time.
func TestShareInconclusive(t *testing.T) {
	if *settled == 0 {
		t.Skip("it takes up to a minute for each scenario; set -settled")
	}
	const promised = 0.05
	kinds, open, compared := map[string]int{}, 0, 0
	trials := tryAll(t, *settled, func(number uint64) *draft {
		d := newDraft(number)
		d.lines = slices.DeleteFunc(d.lines, func(line string) bool {
			return strings.HasPrefix(line, "run.replications") || strings.HasPrefix(line, "run.precision")
		})
		d.set("run.precision = 0.1\nrun.max_events = %g\nseed = %d", *budget, number)
		return d
	})
	for _, tr := range trials {
		measures := map[string]comparison{}
		for _, c := range tr.rows {
			if c.Verdict == result.Inconclusive {
				measures[c.Measure] = c
			}
		}
		lines := strings.Split(strings.TrimSpace(tr.source), "\n") // from its features to its seed
		for _, name := range slices.Sorted(maps.Keys(measures)) {
			kinds[name]++
			t.Logf("%s %s: %v", lines[len(lines)-1], lines[0], measures[name])
		}
		compared, open = compared+oneIf(len(tr.rows) > 0), open+oneIf(len(measures) > 0)
	}
	report := fmt.Sprintf("%d of %d scenarios (%.1f%%) have an inconclusive row: %v", open, compared, 100*float64(open)/float64(compared), kinds)
	t.Log(report)
	t.Log(scoreOf(trials, exactValue))
	if tooMany(open, promised*float64(compared)) {
		t.Error("that is more than is promised")
	}
}
