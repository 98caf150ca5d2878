package mission_test

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const table = `
[mission]
packets = 5
hop_time = 0.01
reservation = 10
max_hops = 5
transmit_probability = 0.5
path_loss_exponent = 3
sir_threshold = 1
`

const field = `
time_unit = "s"
measures = ["mission_reliability", "mission_delay"]
[network]
area = [1000, 1000]
random_nodes = 10
[radio]
model = "disk"
range = 300
`

const paper = field + `
[mobility]
model = "random-direction"
speed = 1.5
` + table

// line has the path a, b, c, and one node x that is in range of c alone, and
// nearer to it than b is.
const line = `
time_unit = "s"
measures = ["mission_reliability", "mission_failure", "mission_delay", "mission_delay_quantile", "mean_hops", "distance_per_hop"]
[network]
nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 90, y = 0 }, { id = "c", x = 180, y = 0 }, { id = "x", x = 230, y = 0 }]
terminals = ["a", "c"]
[radio]
model = "disk"
range = 100
` + table

const everything = `measures=["mission_reliability", "mission_failure", "mission_delay", "mission_delay_cdf", "mean_hops", "mean_distance", "distance_per_hop", "path_probability"]`

func value(t *testing.T, doc *result.Document, measure string, key ...any) float64 {
	t.Helper()
	r := scenariotest.Row(t, doc, measure, key...)
	if r.Simulated == nil || r.Status != result.Complete {
		t.Fatalf("%s has status %s and simulated value %v: %s", measure, r.Status, r.Simulated, r.Note)
	}
	return float64(r.Simulated.Value)
}

// near allows 4.9 standard errors of the difference from a reference that was
// itself sampled: a false alarm about once in a million seeds.
func near(t *testing.T, name string, got, stderr result.Number, want, wantStderr float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= 4.9*math.Hypot(float64(stderr), wantStderr)) {
		t.Errorf("%s = %g ± %.2g, want %g ± %.2g", name, got, stderr, want, wantStderr)
	}
}

func TestSimulationBearsOutTheFormula(t *testing.T) {
	for name, overrides := range map[string][]string{
		"shortest paths":         nil,
		"walks":                  {"mission.hop_law=walks"},
		"walks among four nodes": {"mission.hop_law=walks", "network.random_nodes=4", "radio.range=450"},
		"low threshold":          {"mission.sir_threshold=0.3", "mission.path_loss_exponent=2.5", "mission.transmit_probability=1"},
		"free space":             {"mission.sir_threshold=3", "mission.path_loss_exponent=2", "mission.max_hops=1", "network.area=[200, 2000]"},
		"torus":                  {"network.torus=true", "network.area=[500, 1500]", "mission.path_loss_exponent=4"},
		"standing still":         {"mobility=", "mission.reservation=0.2"},
	} {
		t.Run(name, func(t *testing.T) {
			common := []string{everything, "mission.assumptions=analytic", "mobility.speed=200", "mission.reservation=0.4", "run.times=[0.07, 0.15]", "run.precision=0.03", "run.tolerance=0.1"}
			scenariotest.AllAgree(t, scenariotest.Run(t, paper, append(common, overrides...)...))
		})
	}
}

func TestOneHopIsExact(t *testing.T) {
	doc := scenariotest.Run(t, paper, everything, "mission.assumptions=analytic", "mission.max_hops=1", "run.method=analytic", "run.times=[0.1]")
	for measure, want := range map[string]float64{
		"mission_reliability": 0.9996859342002433, "mission_delay": 0.07749090413896897, "mission_delay_cdf": 0.8993300710270885,
		"mean_distance": 192.3740651876119, "path_probability": 0.21479333882308138,
	} {
		if a := scenariotest.Row(t, doc, measure).Analytic; a.Kind != result.Exact || !(math.Abs(float64(a.Value)/want-1) < 1e-11) {
			t.Errorf("%s is %+v, want exactly %v", measure, a, want)
		}
	}
}

// The references are from a separate program, with 10⁷ placements.
func TestBothHopLaws(t *testing.T) {
	for law, want := range map[string][2]float64{"walks": {0.995150, 2.628}, "shortest": {0.997928, 1.769}} {
		doc := scenariotest.Run(t, paper, `measures=["mission_reliability", "mean_hops"]`,
			"mission.assumptions=analytic", "mission.hop_law="+law, "run.method=analytic", "run.precision=0.005")
		reliability, hops := doc.Results[0].Analytic, doc.Results[1].Analytic
		near(t, law+" reliability", reliability.Value, *reliability.Stderr, want[0], 2e-6)
		near(t, law+" hops", hops.Value, *hops.Stderr, want[1], 7e-4)
		if half := 1.96 * *reliability.Stderr; half > 0.005*(1-reliability.Value) {
			t.Errorf("%s: the half-width %g misses run.precision", law, half)
		}
	}
}

// The references are from a separate program. The formula gives 0.943.
func TestRealGeometryFallsShortOfTheFormula(t *testing.T) {
	doc := scenariotest.Run(t, paper, "network.random_nodes=30", "radio.range=200", "mobility.wall=uniform", "mobility.start=placed",
		"mission.hop_law=walks", "run.replications=6000")
	reliability, delay := doc.Results[0], doc.Results[1]
	near(t, "reliability", reliability.Simulated.Value, reliability.Simulated.Stderr, 0.723, 0.001)
	near(t, "delay", delay.Simulated.Value, delay.Simulated.Stderr, 1.396, 0.005)
	if a := reliability.Analytic; a.Kind != result.Approximation || reliability.Verdict != "" || *a.RelativeError < 0.2 {
		t.Errorf("the formula is shown as %+v with verdict %q", a, reliability.Verdict)
	}
}

func TestWorkersMakeNoDifference(t *testing.T) {
	for _, assumptions := range []string{"physical", "analytic"} {
		s, err := scenarios.Load(scenariotest.Write(t, paper), "measures=", "mission.assumptions="+assumptions, "mission.sir_threshold=0.4", "run.replications=500", "run.precision=0.2", "run.tolerance=0.5")
		if err != nil {
			t.Fatal(err)
		}
		var texts [2]string
		for i, workers := range []int{1, 5} {
			doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: workers})
			if err != nil {
				t.Fatal(err)
			}
			data, _ := json.Marshal(doc.Results)
			texts[i] = string(data)
		}
		if texts[0] != texts[1] || len(texts[0]) < 1000 {
			t.Errorf("%s: one worker gives\n%s\nand five give\n%s", assumptions, texts[0], texts[1])
		}
	}
}

// On the line an attempt takes two slots and fails just when x transmits in the
// second, so the attempts are negative binomial.
func TestALostPacketStartsAgainFromTheSource(t *testing.T) {
	doc := scenariotest.Run(t, line, "mission.packets=2", "mission.reservation=0.09", "mission.fractiles=[0.3, 0.5, 0.9]", "run.precision=0.02")
	// Two successes take 2, 3 or 4 attempts with chances 4, 4 and 3 in 16.
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_reliability"), 11.0/16)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_failure", "deadline"), 5.0/16)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_delay"), 0.02*(2*4+3*4+4*3)/11)
	for fractile, want := range map[float64]float64{0.3: 0.04, 0.5: 0.06, 0.9: 0.08} {
		scenariotest.Near(t, scenariotest.Row(t, doc, "mission_delay_quantile", fractile), want)
	}
	if hops, each := value(t, doc, "mean_hops"), value(t, doc, "distance_per_hop"); hops != 2 || each != 90 {
		t.Errorf("%g hops of %g m, want 2 of 90", hops, each)
	}
}

// At 50 m against 90 m, the ratio of signal to interference is 0.1715.
func TestTheThresholdDecidesAHop(t *testing.T) {
	for threshold, want := range map[string]float64{"0.171": 1, "0.172": 0} {
		doc := scenariotest.Run(t, line, "mission.transmit_probability=1", "mission.sir_threshold="+threshold)
		if got := value(t, doc, "mission_reliability"); got != want {
			t.Errorf("threshold %s: reliability %g, want %g", threshold, got, want)
		}
	}
}

// In floating point 6 × 0.1 is over 0.6, and 0.6 / 0.1 is under 6.
func TestFinishingAtTheLastInstantIsASuccess(t *testing.T) {
	const life = `failure.nodes.lifetime={ dist = "fixed", value = `
	for override, cause := range map[string]string{
		"mission.reservation=0.6": "", "mission.reservation=0.5999": "deadline", life + "0.6 }": "", life + "0.5999 }": "node_failure",
	} {
		doc := scenariotest.Run(t, line, "mission.transmit_probability=0", "mission.packets=3", "mission.hop_time=0.1", override)
		if got := value(t, doc, "mission_reliability"); (got == 1) != (cause == "") || cause != "" && value(t, doc, "mission_failure", cause) != 1 {
			t.Errorf("%s: reliability %g, want the cause of failure to be %q", override, got, cause)
		}
	}
}

// Without interference a mission exposes two links and three nodes for 0.1 s. A
// repair comes too late, and x is not on the path.
func TestFailuresBreakThePath(t *testing.T) {
	doc := scenariotest.Run(t, line, "mission.transmit_probability=0", "failure.links={ failure_rate = 1, repair_rate = 1000 }", "failure.nodes.failure_rate=2", "run.precision=0.02")
	fails := -math.Expm1(-0.1 * (2*1 + 3*2))
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_reliability"), 1-fails)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_failure", "link_failure"), fails*2/8)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_failure", "node_failure"), fails*6/8)
	if got := value(t, doc, "mission_delay_quantile", 0.99); got != 0.1 {
		t.Errorf("the 0.99 quantile is %g, want 0.1", got)
	}
}

func TestFailuresBreakAMovingPath(t *testing.T) {
	doc := scenariotest.Run(t, paper, `measures=["mission_failure"]`, "mobility.speed=1e-6", "mission.transmit_probability=0", "mission.max_hops=1",
		"failure.links={ failure_rate = 4, repair_rate = 1 }", "run.precision=0.05")
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_failure", "link_failure"), -math.Expm1(-0.05*4))
	if r := doc.Results[0]; r.Analytic != nil || !strings.Contains(string(r.Note), "failure law") {
		t.Errorf("the formula, which knows no failures, gives %v with note %q", r.Analytic, r.Note)
	}
}

// x jams c until it dies at 0.105 s. The attempt from 0.10 s is the first to pass.
func TestADeadNodeIsSilent(t *testing.T) {
	doc := scenariotest.Run(t, line, "mission.transmit_probability=1", `network.nodes.x.lifetime={ dist = "fixed", value = 0.105 }`)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_delay"), 0.2)
}

func TestListedLinksCarryThePathAndAllNodesInterfere(t *testing.T) {
	doc := scenariotest.Run(t, line, `network.links=[["a", "c"]]`, "run.precision=0.03", `measures=["mission_delay", "mean_hops"]`)
	// The hop is 180 m long, and either of b and x drowns it.
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_delay"), 5*4*0.01)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mean_hops"), 1)
}

// In the trace the nodes part at 10 m/s from 50 m, and so at 5 s.
func TestMovementBreaksThePath(t *testing.T) {
	const trace = "0 0 0\n0 50 0 10 150 0\n"
	source := "[network]\nterminals = [0, 1]\n[radio]\nmodel = \"disk\"\nrange = 100\n[mobility]\nmodel = \"trace\"\nfile = \"walk.movements\"\n" + table
	for packets, want := range map[string]float64{"500": 0, "501": 1} {
		doc := scenariotest.RunFile(t, scenariotest.Write(t, source, "walk.movements", trace), "mission.packets="+packets)
		if got := value(t, doc, "mission_failure", "out_of_range"); got != want {
			t.Errorf("%s packets: out of range with chance %g, want %g", packets, got, want)
		}
	}
}

func TestAnAbsentRelayLeavesNoPath(t *testing.T) {
	doc := scenariotest.Run(t, line+"[plan]\nobjective = \"mission_reliability\"\ncandidates = [\"b\"]\n")
	if got := value(t, doc, "mission_reliability"); got != 0 {
		t.Errorf("reliability %g, want 0", got)
	}
}

func TestAShortReservationLeavesNoDelay(t *testing.T) {
	doc := scenariotest.Run(t, paper, "mission.assumptions=analytic", "mission.reservation=0.04")
	scenariotest.AllAgree(t, doc)
	if delay := doc.Results[1]; value(t, doc, "mission_reliability") != 0 || delay.Simulated != nil || delay.Analytic != nil {
		t.Errorf("results: %+v", doc.Results)
	}
}

func TestRefusals(t *testing.T) {
	const assumed = "assumptions = \"analytic\"\n"
	edit := strings.ReplaceAll
	for _, c := range []struct{ source, words string }{
		{edit(paper, "range = 300", "range = 0.5"), "practically never"},
		{edit(edit(paper, "range = 300", "range = 0.01"), "random-direction", "random-waypoint"), "practically never"},
		{edit(line, "max_hops = 5", "max_hops = 1"), "a and c are never within mission.max_hops"},
		{edit(line, `terminals = ["a", "c"]`, ""), "name two terminals"},
		{edit(paper, "packets = 5", ""), "packets"},
		{edit(paper, "reservation = 10", "reservation = 1e30"), "shorten the reservation"},
		{paper + "fractiles = [1]", "fractiles"},
		{edit(paper, "[radio]\nmodel = \"disk\"\nrange = 300", ""), "needs a radio range"},
		{edit(paper, `"disk"`, "\"shadowing\"\npsi = 2"), "fades"},
		{paper + "[failure.nodes]\navailability = 0.9", "needs a clock"},
		{paper + "[traffic]\nflows = [{ from = \"n1\", to = \"n2\", bytes = 100, interval = 1 }]", "two scenarios"},
		{paper + assumed + "[failure.nodes]\nmttf = 100", "a failure law"},
		{edit(paper, "random-direction", "random-waypoint") + assumed, "not random-waypoint"},
		{edit(paper, "speed = 1.5", "speed = [1, 2]") + assumed, "one speed"},
		{edit(paper, "speed = 1.5", "speed = 1\nfixed = [\"n3\"]") + assumed, "some are fixed"},
		{edit(paper, "random_nodes = 10", "random_nodes = 10\nlinks = [[\"n1\", \"n2\"]]") + assumed, "listed links"},
		{line + assumed, "at random"},
		{field, "add [mission]"},
	} {
		t.Run(c.words, func(t *testing.T) { scenariotest.Refused(t, c.source, c.words) })
	}
}

func TestTraceShowsTheMission(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, line), "mission.packets=1", "mission.transmit_probability=0")
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if _, err := s.WriteTrace(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	got := slices.DeleteFunc(strings.Split(out.String(), "\n"), func(line string) bool { return line == "" || strings.Contains(line, "network") })
	want := []string{
		"time,event,kind,id,detail", "0,reserve,link,a-b,hop 1 of 2", "0,reserve,link,b-c,hop 2 of 2",
		"0,send,link,a-b,packet 1", "0.01,send,link,b-c,packet 1", "0.02,mission ends,,,success",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", &out, strings.Join(want, "\n"))
	}
}

// The delays run to thousands of slots, so the grid is coarser than they are. An
// interval at 95% misses over 12 times in 60 for about one set of seeds in 10⁵.
func TestQuantileIntervalsCoverTheExactValue(t *testing.T) {
	const runs = 60
	misses, widths := map[float64]int{}, 0.0
	for seed := range runs {
		doc := scenariotest.Run(t, paper, `measures=["mission_delay_quantile"]`, "mission.assumptions=analytic", "mission.max_hops=1",
			"mission.packets=1", "mission.transmit_probability=1", "mission.sir_threshold=100", "mission.hop_time=0.001", "radio.range=2000",
			"mission.fractiles=[0.5, 0.9]", "run.replications=150", "run.precision=0.05", "run.tolerance=0.2", "seed="+strconv.Itoa(seed))
		for _, r := range doc.Results {
			if exact := r.Analytic.Value; exact < r.Simulated.Low || exact > r.Simulated.High {
				misses[float64(*r.At)]++
			}
			widths += float64((r.Simulated.High - r.Simulated.Low) / r.Analytic.Value)
		}
	}
	if width := widths / (2 * runs); misses[0.5] > 12 || misses[0.9] > 12 || width > 0.7 {
		t.Errorf("misses in %d runs: %v; mean relative width %.2f", runs, misses, width)
	}
}

func TestRegionalStrikesBreakThePath(t *testing.T) {
	// Every strike covers the whole line.
	doc := scenariotest.Run(t, line+"[region]\nlaw = \"disc\"\nradius = 1000\nrate = 3\nmttr = 1\n", "mission.transmit_probability=0", "run.precision=0.03",
		"network.nodes.x.y=10")
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_failure", "node_failure"), -math.Expm1(-0.1*3))
}
