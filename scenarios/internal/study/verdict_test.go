package study

import (
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

// If the analytic value cannot move the end of a run, a verdict is one test.
func TestTheWaitForAVerdictIgnoresTheAnalyticValue(t *testing.T) {
	const source = "run.precision = 0.2"
	right := (&toy{spread: 1, cost: 1, answer: Exact("toy", 1)}).row(t, source, Options{})
	wrong := (&toy{spread: 1, cost: 1, answer: Exact("toy", 1.3)}).row(t, source, Options{})
	if *right.Simulated != *wrong.Simulated || right.Simulated.StoppedBy != byVerdict {
		t.Errorf("beside the right value %+v, beside a wrong one %+v", right.Simulated, wrong.Simulated)
	}
	if right.Verdict != result.Agrees || wrong.Verdict != result.Disagrees {
		t.Errorf("the right value %s, and the wrong one %s", right.Verdict, wrong.Verdict)
	}
}
