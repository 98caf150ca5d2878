package service_test

import (
	"math"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

const singleLink = `
	network.links = [["s", "t"]]
	failure.links = { mttf = 10, mttr = 2 }
	run = { times = [0, 1, 3, 8], precision = 0.03 }
`

func TestDowntimeAgreesWithItsFormulas(t *testing.T) {
	const source = `measures = ["sla_breach", "downtime_cdf", "interval_availability"]` + singleLink + "sla = { window = 20, max_downtime = 4 }"
	for _, set := range [][]string{
		nil,
		{"sla.start=30"},
		{"sla.window=5"},
		{"sla.start=15", `failure.links={ lifetime = { dist = "weibull", shape = 3, mean = 30 }, age = 2 }`},
	} {
		scenariotest.AllAgree(t, scenariotest.Run(t, source, set...))
	}
}

func TestIntervalAvailabilityWithoutAClock(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["interval_availability"]`+singleLink, "failure.nodes.availability=0.9")
	const rate = 1.0/10 + 1.0/2
	scenariotest.Near(t, scenariotest.Row(t, doc, "interval_availability", 0.0), 0.81)
	scenariotest.Near(t, scenariotest.Row(t, doc, "interval_availability", 3.0), 0.81*(5.0/6-math.Expm1(-rate*3)/(6*rate*3)))
}

// The clock's rounding must not push a repair of exactly the limit over it.
func TestLimitsAreInclusive(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["sla_breach", "outage_cdf"]`+singleLink+"sla = { window = 10, max_downtime = 0.1 }",
		`failure.links={ mttf = 10, repair_time = { dist = "fixed", value = 0.1 } }`, "run.times=[0.1]", "run.replications=200")
	if got := scenariotest.Row(t, doc, "outage_cdf").Simulated.Value; got != 1 {
		t.Errorf("a share %v of repairs of 0.1 took at most 0.1", got)
	}
	// A breach is two failures within 9.9 of working time.
	doc = scenariotest.Run(t, `measures = ["sla_breach"]`+singleLink+"sla = { window = 10, max_downtime = 0.1 }",
		`failure.links={ mttf = 10, repair_time = { dist = "fixed", value = 0.1 } }`)
	scenariotest.Near(t, doc.Results[0], 1-1.99*math.Exp(-0.99))
}

// Two parallel links are down for the shorter of two repairs. Windows shorter
// than many outages must not favour the short ones.
func TestOutageLengths(t *testing.T) {
	for _, set := range [][]string{nil, {"run.horizon=1", "run.precision=0.02"}, {"run.replications=1", "run.horizon=6e5"}} {
		doc := scenariotest.Run(t, `measures = ["outage_cdf"]`+singleLink, append(set, `network.links=[["s", "t"], ["s", "t"]]`)...)
		for _, at := range []float64{1, 3} {
			scenariotest.Near(t, scenariotest.Row(t, doc, "outage_cdf", at), -math.Expm1(-at))
		}
	}
}

func TestSLAMistakes(t *testing.T) {
	const breach = `measures = ["sla_breach"]` + singleLink
	scenariotest.Refused(t, breach, "sla_breach", "[sla]")
	scenariotest.Refused(t, breach+"sla.window = 5", "max_downtime")
	scenariotest.Refused(t, breach+"sla.max_downtime = 5", "window")
	scenariotest.Refused(t, breach+"sla = { window = 5, max_downtime = -1 }", "max_downtime")
	scenariotest.Refused(t, breach+"sla = { window = 5, max_downtime = 1 }\nfailure.nodes.availability = 0.9", "clock")
}
