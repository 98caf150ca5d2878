package packet_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

// twoLinks are 100 m long, 200 m apart in a row, and send in step towards each other.
const twoLinks = `
time_unit = "s"
measures = ["frame_loss"]
[network]
nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 100, y = 0 }, { id = "c", x = 300, y = 0 }, { id = "d", x = 400, y = 0 }]
links = [["a", "b"], ["c", "d"]]
[mac]
reception = "sinr"
sense_range = 150
capture_db = 6
retry_limit = 1
[traffic]
routing = "direct"
flows = [{ from = "a", to = "b", bytes = 100, interval = 0.01, start = 0.005 }, { from = "d", to = "c", bytes = 100, interval = 0.01, start = 0.005 }]
[run]
horizon = 5
replications = 40
`

const (
	disk     = `radio={model="disk", range=150}`
	rayleigh = `mac.fading="rayleigh"`
)

// With no radio there is no sensitivity, and a frame beats one interferer with
// probability 1 / (1 + β·I/S). Data and ACKs both meet theirs from 300 m.
func TestRayleighFadingAgainstOneInterferer(t *testing.T) {
	survives := 1 / (1 + math.Pow(10, 0.6)/27)
	want := 1 - survives*(1-survives+survives*survives)
	r := scenariotest.Row(t, scenariotest.Run(t, twoLinks, rayleigh), "frame_loss", "a-b")
	scenariotest.Near(t, r, want)
	if withoutACKs := 1 - survives; float64(r.Simulated.Low) < withoutACKs {
		t.Errorf("%+v cannot tell whether ACKs are lost too", r.Simulated)
	}
	far := scenariotest.Run(t, twoLinks, rayleigh, `radio={model="disk", range=1e5}`, "mac.sense_range=1e5", "run.method=analytic")
	if got := float64(scenariotest.Row(t, far, "frame_loss", "a-b").Analytic.Value); math.Abs(got-want) > 1e-8 {
		t.Errorf("far above the sensitivity the exact value is %v, want %v", got, want)
	}
}

func TestTheRayleighOutageIsWithheldWhereItDoesNotApply(t *testing.T) {
	for set, reason := range map[string]string{
		"mac.queue=50":                   "",
		"mac.retry_limit=2":              "one attempt",
		"traffic.variant=ns-3":           "standard receiver",
		"traffic.flows.1.start=0.0051":   "same start",
		"traffic.flows.2.to=b":           "flows along links",
		"failure.links.availability=0.9": "nothing fails",
		"run.horizon=5.0059":             "between exchanges",
		"mac.cw_min=1023":                "find the medium idle",
	} {
		r := scenariotest.Row(t, scenariotest.Run(t, twoLinks, rayleigh, disk, "run.method=analytic", set), "frame_loss", "a-b")
		if r.Analytic != nil != (reason == "") || !strings.Contains(string(r.Note), reason) {
			t.Errorf("%s: analytic %+v with note %q, want %q", set, r.Analytic, r.Note, reason)
		}
	}
}

// Far above the sensitivity, the ratio of two shadowed powers is log-normal with
// twice the variance. Delivery needs the data alone.
func TestShadowingActsOnSignalAndInterference(t *testing.T) {
	shadowing := `radio={model="shadowing", range=1e4, sigma_db=6, path_loss_exponent=3}`
	doc := scenariotest.Run(t, twoLinks, shadowing, "mac.sense_range=1e4", `measures=["delivery_ratio"]`)
	near(t, doc, "delivery_ratio", math.Erfc(-(30*math.Log10(3)-6)/(6*2))/2)

	// Alone, a link at its range loses half its frames, and no more for the second draw.
	doc = scenariotest.Run(t, twoLinks, shadowing, "radio.range=100", `traffic.flows=[{from="a", to="b", bytes=100, interval=0.01}]`)
	near(t, doc, "frame_loss", 0.75, "a-b")
}

func TestANodeThatFailsStopsInterfering(t *testing.T) {
	doc := scenariotest.Run(t, twoLinks, "mac.capture_db=20", `network.nodes.d.lifetime={dist="fixed", value=2}`, "run.replications=2")
	if got := value(t, doc, "frame_loss", "a-b"); got != 0.4 {
		t.Errorf("a-b loses %v of its frames, want those of the first 2 s in 5", got)
	}
}

func TestMistakesInSINR(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{"sense_range = 150", "", "there is no radio range"},
		{"sense_range = 150", "sense_range = -1", "out of range"},
		{"capture_db = 6", "capture_db = -1", "from 0 to 60"},
		{"capture_db = 6", "path_loss_exponent = 30", "from 1 to 10"},
		{"[mac]", "[radio]\nmodel = 'disk'\nrange = 200\n[mac]", "under the radio's range"},
		{"[mac]", "[radio]\nmodel = 'shadowing'\nrange = 150\nsigma_db = 4\npath_loss_exponent = 2\n[mac]\npath_loss_exponent = 3", "differs from the radio's"},
		{"[traffic]", "bitrate = 11e6\n[traffic]\nvariant = 'ns-3'", "bit errors"},
		{`, x = 400, y = 0`, "", `node "d" has no position`},
	} {
		scenariotest.Refused(t, strings.Replace(twoLinks, test.old, test.new, 1), test.want)
	}
}

func TestARunDoesNotWaitForAnIdleOrLosslessLink(t *testing.T) {
	open := []string{"run.replications=", "run.precision=0.1", "run.horizon=0.5", `traffic.flows=[{from="a", to="b", bytes=100, interval=0.01}]`}
	doc := scenariotest.Run(t, twoLinks, append(open, rayleigh, disk)...)
	if r := scenariotest.Row(t, doc, "frame_loss", "c-d"); r.Status != result.Complete || !strings.Contains(string(r.Note), "no frame was tried") {
		t.Errorf("an idle link is %s, with note %q", r.Status, r.Note)
	}
	if r := scenariotest.Row(t, scenariotest.Run(t, twoLinks, open...), "frame_loss", "a-b"); r.Simulated.Samples != 1000 {
		t.Errorf("a lossless link had %d replications, want 1,000", r.Simulated.Samples)
	}
}

// Each link loses an attempt unless both the data and the ACK pass its draw.
func TestAvailabilityUnderLoadTakesFrameLossAsFailureProbability(t *testing.T) {
	triangle := []string{
		`measures=["frame_loss", "availability_under_load"]`, "mac.retry_limit=1", "failure.links.availability=0.8",
		`network={links=[["a","b"],["b","c"],["c","a"]], terminals=["a","b"]}`,
		`traffic.flows=[{from="a", to="b", bytes=9, interval=0.5}, {from="b", to="c", bytes=9, interval=0.5, start=0.1}, {from="a", to="c", bytes=9, interval=0.5, start=0.2}]`,
	}
	const works = 0.8 * 0.8
	doc := scenariotest.Run(t, pair, triangle...)
	near(t, doc, "frame_loss", 1-works, "c-a")
	near(t, doc, "availability_under_load", works+(1-works)*works*works)

	path := scenariotest.Write(t, pair)
	for set, want := range map[string]string{"traffic.flows.2.to=a": "link b-c", "failure.nodes.mttf=9": "nothing else may fail"} {
		if _, err := scenariotest.Try(t, path, append(triangle, set)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
}
