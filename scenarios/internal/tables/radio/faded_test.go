package radio_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

func solved(t *testing.T, source string, overrides []string, want, tolerance float64, measure string, key ...any) {
	t.Helper()
	doc := scenariotest.Run(t, source, append(overrides, "run.method=analytic", `measures=["`+measure+`"]`)...)
	if a := scenariotest.Row(t, doc, measure, key...).Analytic; a == nil || !(math.Abs(float64(a.Value)-want) <= tolerance) {
		t.Errorf("%s %v = %+v, want %v", measure, key, a, want)
	}
}

// The sides are 300, 400 and 500 m.
const triangle = `
measures = ["availability", "link_outage", "mean_degree", "isolated_nodes"]
network.nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 300, y = 400 }, { id = "c", x = 300, y = 0 }]
radio = { model = "formula", range = 400, availability = "=min(1, (200 / d)^2)", count_fades = true }
run = { precision = 0.05, tolerance = 0.15 }
`

func TestARadioOfOnesOwn(t *testing.T) {
	solved(t, triangle, nil, 4.0/9/4, 1e-15, "availability")
	solved(t, triangle, []string{"parameters.d=400"}, 1.0/16, 1e-15, "availability")
	agree(t, triangle, map[string][]string{
		"pairs in range":          nil,
		"listed, long and double": {`network.links=[["a", "b"], ["a", "c"], ["c", "a"], { from = "b", to = "c", availability = 0.5 }]`},
		"timed":                   {"radio.outage_time=1", `measures=["mtbf", "mean_degree"]`},
	})
	scenariotest.Refused(t, strings.Replace(triangle, "min(1, (200 / d)^2)", "350 / d", 1), "test.toml:4", "not a probability", "d = 300")
	scenariotest.Refused(t, strings.Replace(triangle, "min(1, (200 / d)^2)", "sqrt(350 - d) / 10", 1), "nan", "d = 400")
}

func TestAFormulaThatFailsBetweenTheProbesEndsTheRun(t *testing.T) {
	const radio = `radio={ model = "formula", range = 256, availability = "=if(100.1 < d < 100.9, 2, 0.5)", count_fades = true }`
	for _, measure := range []string{"availability", "mean_link_outage", "mean_degree"} {
		_, err := scenariotest.Try(t, scenariotest.Write(t, scattered), radio, "run.method=simulate", "run.replications=2000", `measures=["`+measure+`"]`)
		if mistake, ok := errors.AsType[*scenarios.Error](err); !ok || !strings.Contains(mistake.Problem, "at d = 100.") {
			t.Errorf("%s: got %v", measure, err)
		}
	}
}

func TestGeometryThatCountsFades(t *testing.T) {
	const (
		shadowing = `radio={ model = "shadowing", range = 60, psi = 2, count_fades = true }`
		step      = `radio={ model = "formula", range = 200, availability = "=if(d < 123, 1, 0.5)", count_fades = true }`
		all       = `measures=["mean_degree", "isolated_nodes", "mean_link_outage"]`
	)
	// On a wide torus shadowing multiplies the area in range by exp(2(ψ·ln 10/10)²).
	area := math.Pi * 60 * 60 * math.Exp(2*0.04*math.Ln10*math.Ln10)
	solved(t, scattered, []string{shadowing, "network.torus=true", "network.area=[1e4, 1e4]"}, 11*area/1e8, 1e-12, "mean_degree")
	solved(t, scattered, []string{step, "network.torus=true"}, 11*math.Pi*(123*123+200*200)/2/5e5, 1e-9, "mean_degree")
	agree(t, scattered, map[string][]string{
		"shadowing": {shadowing, "network.torus=true", all},
		"a step":    {step, "network.torus=true", all},
		"moving":    {step, `mobility={ model = "random-direction", speed = 10 }`, `network.nodes=[{ id = "a", x = 0, y = 0 }]`},
	})
}

func TestFadesThatAreLeftOutAreWarnedOf(t *testing.T) {
	const shadowing = `radio={ model = "shadowing", range = 200, psi = 2 }`
	for override, warns := range map[string]bool{"seed=1": true, "radio.count_fades=false": false, "radio.psi=0": false, `measures=["mean_link_outage"]`: false} {
		doc := scenariotest.Run(t, scattered, shadowing, override, "run.method=analytic")
		if got := len(doc.Warnings) == 1 && doc.Warnings[0].Code == "unfaded"; got != warns {
			t.Errorf("with %s the warnings are %v", override, doc.Warnings)
		}
	}
}

func TestANodeWithNoFixKeepsItsListedLinksAndGetsNoOthers(t *testing.T) {
	const source = `
network.nodes = [{ id = "a", lat = 52.5, lon = 13.4 }, { id = "b", lat = 52.5, lon = 13.401 }, { id = "c", lat = 0, lon = 0 }, { id = "d", lat = 0, lon = 0 }]
radio = { model = "formula", range = 100, availability = 0.5, count_fades = true }
`
	solved(t, source, nil, 2*0.5/4, 1e-15, "mean_degree")
	solved(t, source, []string{`network.links=[["a", "b"], ["b", "c"], ["c", "d"]]`}, 0.5, 1e-15, "availability")
}

func TestEachDirectionOfTheWorkedExample(t *testing.T) {
	example := strings.NewReplacer(`"link_outage", "availability"`, `"sensitivity_outage", "interference_outage"`,
		"precision = 0.04", "precision = 0.1", "tolerance = 0.1", "tolerance = 0.2").Replace(station)
	const loss, exponent = 127.401822, 3.6 - 0.005*7 + 20.0/7
	solved(t, example, nil, 35+16-loss+4.25, 1e-6, "received_power", "1-2 at 1")
	solved(t, example, nil, 35+16-loss-1.32, 1e-6, "received_power", "1-2 at 2")
	solved(t, example, nil, 4.582, 1e-3, "rice_factor", "1-2 at 1")
	solved(t, example, nil, 10*exponent*math.Log10(1500.0/600)+4.25, 1e-9, "sinr", "1-2 at 1")
	agree(t, example, map[string][]string{
		"stated shadowing": {"radio.protection_db=15"},
		"drawn shadowing":  {"radio.protection_db=15", "radio.random_shadowing=true", "network.links=[[1, 2]]"},
	})

	// The exponent follows the transmitter's height, and Xh and K the receiver's.
	tall := []string{"radio.antenna_height=20", "radio.receiver_height=7"}
	solved(t, example, tall, loss+10*(4.5-exponent)*math.Log10(6), 1e-6, "path_loss", "1-2")
	solved(t, example, tall, 4.582, 1e-3, "rice_factor", "1-2 at 2")
}
