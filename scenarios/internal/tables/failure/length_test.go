package failure_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

// In series: 500 m between its ends, and 700 m of cable.
const measured = `
measures = ["mtff"]
run.method = "analytic"
failure.links.failure_rate = "=1e-3 * length"
[network]
nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 300, y = 400 }, { id = "c", x = 300, y = 0 }]
links = [["a", "b"], { from = "b", to = "c", tags = { length = 700 } }]
`

func TestALawMayUseTheLength(t *testing.T) {
	const unplaced = `network.nodes=["a", "b", "c"]`
	for name, c := range map[string]struct {
		overrides []string
		rate      float64
	}{
		"the default":       {nil, 1.2},
		"a parameter hides": {[]string{"parameters.length=100"}, 0.2},
		"a rule":            {[]string{`failure.rules=[{ links = ["b-c"], lifetime = { dist = "exponential", mean = "=350 / length" } }]`}, 2.5},
		"its own":           {[]string{"failure.links=", "network.links.a-b.mttf==length"}, 0.002},
		"none is needed":    {[]string{unplaced, "network.links.a-b.mttf=1"}, 1.7},
		"a radio's links":   {[]string{"network.links=", `radio={ model = "disk", range = 450 }`}, 0.7},
	} {
		got := scenariotest.Row(t, scenariotest.Run(t, measured, c.overrides...), "mtff").Analytic.Value
		if math.Abs(float64(got)*c.rate-1) > 1e-9 {
			t.Errorf("%s: mtff = %v, want %v", name, got, 1/c.rate)
		}
	}
}

func TestALinkWithNoLength(t *testing.T) {
	scenariotest.Refused(t, strings.Replace(measured, `"a", x = 0, y = 0`, `"a"`, 1), "test.toml:4", "link a-b has none", "node a has no position")
	scenariotest.Refused(t, strings.Replace(measured, "1e-3 * length", "600 - length", 1), "negative", "link b-c, of length 700")
	scenariotest.Refused(t, strings.Replace(measured, "failure.links", "failure.nodes", 1), "only a link's own law")
	scenariotest.Refused(t, measured+"area = [400, 400]\nrandom_nodes = 2\n[radio]\nmodel = 'disk'\nrange = 99", "random or move", `model = "formula"`)
}
