package service_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

func TestCertainValuesAreNotWaitedFor(t *testing.T) {
	const (
		curves  = `measures=["reliability", "point_availability", "interval_availability"]`
		bounded = `failure.links={ lifetime = { dist = "uniform", min = 5, max = 9 }, age = 1 }`
	)
	for _, c := range []struct {
		set  []string
		want float64
	}{
		{[]string{curves, "run.times=[0]"}, 1},
		{[]string{curves, bounded, "run.times=[1, 3.9]"}, 1},
		{[]string{`measures=["reliability", "point_availability"]`, bounded, "run.times=[8.1]"}, 0},
		{[]string{`measures=["sla_breach"]`, bounded, "sla={ window = 3, max_downtime = 1 }"}, 0},
		{[]string{`measures=["sla_breach"]`, bounded, "sla={ start = 9, window = 3, max_downtime = 1 }"}, 1},
		{[]string{`measures=["availability"]`, `network.links=[{ from = "a", to = "b", availability = 0 }, ["b", "c"]]`}, 0},
		{[]string{
			`measures=["availability"]`, `network={ area = [9, 9], random_nodes = 3, terminals = ["a", "b"], nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 1, y = 0 }] }`,
			`radio={ model = "disk", range = 2 }`, "failure=",
		}, 1},
	} {
		for _, r := range scenariotest.Run(t, singleLink, append(c.set, "run.method=simulate", "run.max_events=1e5")...).Results {
			if float64(r.Simulated.Value) != c.want || !strings.Contains(string(r.Note), "fixed by structure") {
				t.Errorf("%v: %s = %v (%s), want %v", c.set, r.Measure, r.Simulated.Value, r.Note, c.want)
			}
		}
	}
	doc := scenariotest.Run(t, singleLink, curves, bounded, "run.times=[4.5, 7.5]")
	scenariotest.AllAgree(t, doc)
}

// Two nodes on a torus are in range with chance πr²/area.
func TestShareOfRunsThatStartDisconnected(t *testing.T) {
	doc := scenariotest.Run(t, `
		measures = ["mtff", "reliability"]
		network = { area = [100, 100], torus = true, random_nodes = 2 }
		radio = { model = "disk", range = 40 }
		failure.links = { mttf = 10, mttr = 1 }
		run = { times = [1], replications = 100 }`)
	for _, r := range doc.Results {
		share := 0.0
		if m := regexp.MustCompile(`share of (\S+) of runs start disconnected`).FindStringSubmatch(string(r.Note)); m != nil {
			share, _ = strconv.ParseFloat(m[1], 64)
		}
		if share < 0.46 || share > 0.54 { // five standard errors
			t.Errorf("%s: note %q, want a share of 0.50", r.Measure, r.Note)
		}
	}
}
