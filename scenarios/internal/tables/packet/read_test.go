package packet_test

import (
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

func TestMistakes(t *testing.T) {
	const flow = `from = "a", to = "b", bytes = 1000, interval = "0.5s", start = "0.25s"`
	for _, test := range []struct{ old, new, want string }{
		{`to = "b"`, `to = "z"`, `test.toml:8: traffic.flows.1.to = "z"`},
		{`to = "b"`, `to = "a"`, "own source"},
		{`bytes = 1000, `, ``, "bytes is missing"},
		{`bytes = 1000`, `bytes = 0`, "from 1 to"},
		{`interval = "0.5s", `, ``, "does not say when to send"},
		{`interval = "0.5s"`, `interval = 0`, "not positive"},
		{`interval = "0.5s"`, `interval = "1ns"`, "event budget"},
		{`interval = "0.5s"`, `interval = "0.5s", saturated = true`, "means nothing in a saturated flow"},
		{`interval`, `intervall`, "unknown key"},
		{`start = "0.25s"`, `start = "100s"`, "no flow sends"},
		{`{ ` + flow + ` }`, ``, "is empty"},
		{flow, `name = "x", ` + flow + ` }, { name = "x", ` + flow, "earlier flow"},
		{`"direct"`, `"olsr"`, "is not known"},
		{`"direct"`, "\"direct\"\nhello = false", `means nothing with routing = "direct"`},
		{`routing = "direct"`, `hello = "never"`, `true, false or "always"`},
		{`[run]`, "[mac]\nslot = \"1.5us\"\n[run]", "whole number of microseconds"},
		{`[run]`, "[mac]\nslot = 20\n[run]", `"20us"`},
		{`[run]`, "[mac]\ncw_max = 15\n[run]", "under mac.cw_min"},
		{`[run]`, "[mac]\nretry_limit = 0\n[run]", "from 1 to"},
		{`[run]`, "[mac]\nbitrate = 2\n[run]", "2e6"},
		{`[run]`, "[mac]\nlong_retry_limit = 0\n[run]", "from 1 to"},
		{`[run]`, "[mac]\ncapture_db = 4\n[run]", `without reception = "sinr"`},
		{`[run]`, "[mac]\nreception = \"sinr\"\n[run]", `test.toml:10: mac.reception = "sinr" works from distances, and node "a" has no position`},
		{`"direct"`, "\"direct\"\nlocal_repair = true", `means nothing with routing = "direct"`},
		{`routing = "direct"`, "local_repair = true\nvariant = \"ns-3\"", "ns-3 does not do"},
		{`horizon = "100s"`, ``, "set run.horizon"},
		{`horizon = "100s"`, `horizon = "40y"`, "35 years"},
		{`horizon = "100s"`, `horizon = "30y"`, "would overrun the event budget"},
		{`replications = 40`, `warmup = 100`, "leaves no time"},
	} {
		scenariotest.Refused(t, strings.Replace(pair, test.old, test.new, 1), test.want)
	}
	scenariotest.Refused(t, "network.complete = 2\nmac.rts = true", "without [traffic]")
	scenariotest.Refused(t, "network.complete = 2\nmeasures = [\"throughput\"]", "needs [traffic]")
	scenariotest.Refused(t, "network.complete = 2\ntraffic.flows = [{ from = 1, to = 2, bytes = 9, saturated = true }]", "set run.horizon")
}

func TestAStatedBudgetEndsTheRunAndSaysSo(t *testing.T) {
	r := scenariotest.Row(t, scenariotest.Run(t, pair, "run.horizon=30y", "run.max_events=1e5"), "delivery_ratio")
	if r.Status != result.Budget || r.Simulated != nil || !strings.Contains(string(r.Note), "overruns the event budget") {
		t.Errorf("got %+v, want no value and a note on the budget", r)
	}
}

func TestFlowsWithNoWayEndAtOnce(t *testing.T) {
	for _, routing := range []string{"aodv", "shortest-path", "direct"} {
		doc := scenariotest.Run(t, pair, "run.replications=", "traffic.routing="+routing, `network.links=[["a","x"],["y","b"]]`)
		if r := scenariotest.Row(t, doc, "delivery_ratio"); r.Status != result.Complete || r.Simulated.Value != 0 || !strings.Contains(string(r.Note), "no way there") {
			t.Errorf("%s: got %+v, want 0 and the reason", routing, r)
		}
	}
}

func TestFlowsAreNamed(t *testing.T) {
	const rest = `to="b", bytes=1000, interval=1`
	doc := scenariotest.Run(t, pair, `measures=["throughput_by_flow", "delivery_by_flow"]`,
		`traffic.flows=[{from="a", `+rest+`}, {from="a", `+rest+`, packets=50}, {name="voice", from="a", `+rest+`}]`, "traffic.flows.voice.bytes=10")
	for name, want := range map[string]float64{"a>b": 8000, "a>b#2": 4000, "voice": 80} {
		near(t, doc, "throughput_by_flow", want, name)
		near(t, doc, "delivery_by_flow", 1, name)
	}
}

func TestAODVSaysWhenAFlowIsBeyondItsReach(t *testing.T) {
	for to, reached := range map[string]bool{"36": true, "37": false} {
		doc := scenariotest.Run(t, pair, "traffic.routing=aodv", "network={grid=[1,40]}", "traffic.flows.1.from=1", "traffic.flows.1.to="+to, "run.horizon=20", "run.replications=2")
		if r := scenariotest.Row(t, doc, "delivery_ratio"); r.Simulated.Value > 0 != reached || strings.Contains(string(r.Note), "35 hops") == reached {
			t.Errorf("to node %s: %+v with note %q", to, r.Simulated, r.Note)
		}
	}
}
