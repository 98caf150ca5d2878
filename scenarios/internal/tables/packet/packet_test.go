package packet_test

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// pair sends 200 packets over one link, each long after the last has gone.
const pair = `
time_unit = "s"
measures = ["delivery_ratio", "packet_delay", "packet_hops", "throughput", "collision_probability", "control_packets", "drops_by_cause"]
[network]
links = [["a", "b"]]
[traffic]
routing = "direct"
flows = [{ from = "a", to = "b", bytes = 1000, interval = "0.5s", start = "0.25s" }]
[run]
horizon = "100s"
replications = 40
`

func value(t *testing.T, doc *result.Document, measure string, key ...any) float64 {
	t.Helper()
	return float64(scenariotest.Row(t, doc, measure, key...).Simulated.Value)
}

func near(t *testing.T, doc *result.Document, measure string, want float64, key ...any) {
	t.Helper()
	scenariotest.Near(t, scenariotest.Row(t, doc, measure, key...), want)
}

func TestQuietLinkInAnyTimeUnit(t *testing.T) {
	for unit, seconds := range map[string]float64{"ns": 1e-9, "s": 1, "h": 3600, "y": 8760 * 3600} {
		doc := scenariotest.Run(t, pair, "time_unit="+unit)
		near(t, doc, "delivery_ratio", 1)
		near(t, doc, "packet_delay", 4336e-6/seconds)
		near(t, doc, "throughput", 16_000)
		near(t, doc, "control_packets", 0)
	}
}

// Each relay waits for its own ACK, a DIFS and a back-off of 15.5 slots on average.
func TestDelayAlongAChain(t *testing.T) {
	doc := scenariotest.Run(t, pair, "traffic.routing=shortest-path", `network.links=[["a","x"],["x","y"],["y","b"]]`)
	near(t, doc, "packet_hops", 3)
	near(t, doc, "packet_delay", (3*4448+2*(10+248+50+15.5*20))*1e-6)
}

func TestBareAvailabilityIsDrawnForEachFrame(t *testing.T) {
	lossy := []string{"failure.links.availability=0.4", "mac.retry_limit=3"}
	doc := scenariotest.Run(t, pair, lossy...)
	near(t, doc, "delivery_ratio", 1-0.6*0.6*0.6)
	near(t, doc, "drops_by_cause", 0.6*0.6*0.6, "retry_limit")
	if r := scenariotest.Row(t, doc, "delivery_ratio").Simulated; r.High > 1-0.6*0.6*0.6*0.6 || r.Low < 1-0.6*0.6 {
		t.Errorf("%+v cannot tell three attempts from two or four", r)
	}
	doc = scenariotest.Run(t, pair, append(lossy, `network.links=[["a","b"],["b","a"]]`)...)
	near(t, doc, "delivery_ratio", 1-math.Pow(0.6, 6))
}

func TestDeliveryFollowsALinkThatFailsAndIsRepaired(t *testing.T) {
	doc := scenariotest.Run(t, pair, "failure.links={mttf=9,mttr=3}", "mac.retry_limit=1", "run.replications=400")
	// The link must be up as a packet is made, and stay up for its airtime.
	want := 0.0
	for i := range 200 {
		want += (0.75 + 0.25*math.Exp(-(1.0/9+1.0/3)*(0.25+0.5*float64(i)))) * math.Exp(-4336e-6/9) / 200
	}
	near(t, doc, "delivery_ratio", want)
}

func TestDownSourceGeneratesNothing(t *testing.T) {
	dies := `network.nodes=[{id=%q, lifetime={dist="fixed", value=25}}]`
	doc := scenariotest.Run(t, pair, fmt.Sprintf(dies, "a"))
	near(t, doc, "delivery_ratio", 1)
	near(t, doc, "throughput", 4000)
	near(t, scenariotest.Run(t, pair, fmt.Sprintf(dies, "b")), "delivery_ratio", 0.25)
}

func TestWarmupHorizonAndPacketCount(t *testing.T) {
	doc := scenariotest.Run(t, pair, "traffic.flows.1.packets=100", "run.warmup=40", "run.horizon=60")
	near(t, doc, "throughput", 20*8000/20.0)
	doc = scenariotest.Run(t, pair, "run.warmup=0.25", "run.horizon=0.751")
	near(t, doc, "delivery_ratio", 0.5)
	near(t, doc, "drops_by_cause", 0.5, "in_flight")
	doc = scenariotest.Run(t, pair, "traffic.flows.1.packets=3", "run.horizon=")
	near(t, doc, "throughput", 3*8000/31.25)
}

func TestOverloadFillsTheQueue(t *testing.T) {
	doc := scenariotest.Run(t, pair, "traffic.flows.1.interval=1ms", "mac.queue=10", "run.warmup=1", "run.horizon=11", "run.replications=20")
	const cycle = (4336 + 10 + 248 + 50 + 15.5*20) * 1e-6
	near(t, doc, "throughput", 8000/cycle)
	if delay := value(t, doc, "packet_delay"); delay < 10*cycle || delay > 11*cycle {
		t.Errorf("delay %g s, want the time of 10 to 11 frames", delay)
	}
	if full := value(t, doc, "drops_by_cause", "queue_full"); math.Abs(full-(1-1e-3/cycle)) > 1e-3 {
		t.Errorf("a full queue lost %g of the packets, want %g", full, 1-1e-3/cycle)
	}
}

func TestSaturatedFlowWaitsForARouteAndForItsSource(t *testing.T) {
	flow := []string{"traffic.routing=shortest-path", `traffic.flows=[{from="a", to="b", bytes=1000, saturated=true}]`, "run.horizon=20", "run.replications=3"}
	whole := value(t, scenariotest.Run(t, pair, flow...), "throughput")
	const half = `lifetime={dist="fixed", value=2}, repair_time={dist="fixed", value=2}`
	for _, part := range []string{"failure.links={" + half + "}", `network.nodes=[{id="a", ` + half + `}]`} {
		if share := value(t, scenariotest.Run(t, pair, append(flow, part)...), "throughput") / whole; math.Abs(share-0.5) > 0.01 {
			t.Errorf("%s: %g of the throughput, want half", part, share)
		}
	}
}

func TestSaturationIsNearBianchi(t *testing.T) {
	for _, rts := range []string{"mac.rts=false", "mac.rts=true"} {
		doc := scenariotest.RunFile(t, "saturation", "mac.cw_min=31", rts)
		for measure, within := range map[string]float64{"throughput": 0.015, "collision_probability": 0.07} {
			r := scenariotest.Row(t, doc, measure)
			if r.Analytic.Kind != result.Approximation || !(math.Abs(float64(*r.Analytic.RelativeError)) < within) {
				t.Errorf("%s: %s is %+v, and Bianchi's %+v", rts, measure, r.Simulated, r.Analytic)
			}
		}
	}
}

// With nobody to collide with, Bianchi's model is exact.
func TestLoneStationMeetsBianchi(t *testing.T) {
	for _, set := range []string{"mac.rts=true", "traffic.routing=shortest-path", `mac={bitrate=5e5, slot="9us", sifs="16us", cw_min=255}`} {
		doc := scenariotest.Run(t, pair, `traffic.flows=[{from="a", to="b", bytes=300, saturated=true}]`, "run.warmup=1", "run.horizon=21", set)
		near(t, doc, "throughput", float64(scenariotest.Row(t, doc, "throughput").Analytic.Value))
	}
}

func TestBianchiIsWithheldWhereItDoesNotApply(t *testing.T) {
	for set, reason := range map[string]string{
		"traffic.routing=aodv":           "without messages",
		"traffic.flows.1.bytes=10":       "one size",
		"traffic.flows.1.start=5s":       "saturated throughout",
		"failure.links.availability=0.9": "never fail",
		"failure.nodes.mttf=1h":          "never fail",
		"mac.queue=50":                   "all hear each other",
	} {
		r := scenariotest.Row(t, scenariotest.RunFile(t, "hidden-terminals", "run.method=analytic", set), "throughput")
		if r.Analytic != nil || !strings.Contains(string(r.Note), reason) {
			t.Errorf("%s: analytic %+v with note %q, want none and %q", set, r.Analytic, r.Note, reason)
		}
	}
}

func TestRTSHelpsHiddenTerminalsOnly(t *testing.T) {
	gain := func(set ...string) float64 {
		rows := scenariotest.RunFile(t, "hidden-terminals", append(set, `measures=["throughput"]`, "run.replications=5")...).Results
		return float64(rows[1].Simulated.Value / rows[0].Simulated.Value)
	}
	if hidden, heard := gain(), gain(`network.links=[["a","b"],["b","c"],["a","c"]]`); !(hidden > 2 && heard < 0.95) {
		t.Errorf("RTS/CTS multiplies throughput by %g when hidden and %g when heard, want over 2 and under 0.95", hidden, heard)
	}
}

func TestShortestPathKeepsToLinksInRange(t *testing.T) {
	doc := scenariotest.Run(t, pair, "traffic.routing=shortest-path", "run.replications=3", `radio={model="shadowing", range=100, psi=2}`,
		`network={nodes=[{id="a", x=0, y=0}, {id="r", x=70, y=0}, {id="b", x=140, y=0}]}`)
	near(t, doc, "packet_hops", 2)
}

func TestAStatedRetryLimitAlsoLimitsDataAfterACTS(t *testing.T) {
	// A link that loses a tenth of its frames answers 0.81 of the RTSs, so 1,000 in a row never fail.
	lossy := []string{"failure.links.availability=0.9", "mac.rts=true", "mac.retry_limit=1000"}
	near(t, scenariotest.Run(t, pair, lossy...), "delivery_ratio", 1)
	near(t, scenariotest.Run(t, pair, append(lossy, "mac.long_retry_limit=1")...), "delivery_ratio", 0.9)
}

func TestLocalRepairSavesThePacketThatFindsABreak(t *testing.T) {
	dies := []string{"traffic.routing=aodv", `network={links=[["a","r"],["r","x"],["x","b"],["r","y"],["y","z"],["z","b"]], nodes=[{id="x", lifetime={dist="fixed", value=50}}]}`}
	without := value(t, scenariotest.Run(t, pair, dies...), "delivery_ratio")
	with := value(t, scenariotest.Run(t, pair, append(dies, "traffic.local_repair=true")...), "delivery_ratio")
	if saved := 200 * (with - without); !(saved > 0.5 && saved < 1.1) {
		t.Errorf("delivery is %g, and %g with local repair; want about one packet in 200 more", without, with)
	}
}

func TestKharbashAndWangsTrends(t *testing.T) {
	sweep := func(name, rates string) (delivery, control []*result.Simulated) {
		rows := scenariotest.RunFile(t, name, `sweep={"parameters.rate"=`+rates+"}", `measures=["delivery_ratio","control_packets"]`, "run.replications=10").Results
		return []*result.Simulated{rows[0].Simulated, rows[2].Simulated}, []*result.Simulated{rows[1].Simulated, rows[3].Simulated}
	}
	sparser := &result.Simulated{}
	for _, name := range []string{"aodv-grid-6", "aodv-grid-11", "aodv-grid-27"} {
		delivery, _ := sweep(name, "[0, 3]")
		if !(delivery[0].Low > delivery[1].High && delivery[0].Low > sparser.High) {
			t.Errorf("%s delivers %+v, and %+v as relays die; the sparser grid %+v", name, delivery[0], delivery[1], sparser)
		}
		sparser = delivery[0]
	}
	if delivery, control := sweep("aodv-restarts", "[0, 50]"); !(delivery[1].High < delivery[0].Low && control[1].Low > control[0].High) {
		t.Errorf("restarts take delivery from %+v to %+v, and control from %+v to %+v", delivery[0], delivery[1], control[0], control[1])
	}
}

// randomScenario mixes every kind of world, protocol, flow and MAC.
func randomScenario(seed uint64) string {
	r := sim.Seeds{Seed: seed}.Stream("test", 0)
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	const (
		field  = "network = { area = [400, 400], random_nodes = 9 }\n"
		moving = "mobility = { model = \"random-waypoint\", speed = [20, 80] }\n"
	)
	world, prefix := pick("network.grid = [3, 3]\n", "network = { grid = [1, 9], links = [[2, 3], [3, 2], [4, 9]] }\n", "network.complete = 9\n"), ""
	if r.IntN(2) == 0 {
		world, prefix = field+pick("", moving)+pick(`radio = { model = "disk", range = 180 }`, `radio = { model = "shadowing", range = 180, psi = 2 }`)+"\n", "n"
	}
	reception := ""
	if r.IntN(2) == 0 && !strings.Contains(world, "complete") {
		reception = `, reception = "sinr", sense_range = ` + pick("180", "300") + pick("", `, fading = "rayleigh"`, ", capture_db = 0")
	}
	var flows []string
	for range 1 + r.IntN(4) {
		from := r.IntN(9)
		flows = append(flows, fmt.Sprintf(`{ from = "%s%d", to = "%s%d", bytes = %d, %s }`, prefix, 1+from, prefix, 1+(from+1+r.IntN(8))%9, 1+r.IntN(1500),
			pick("saturated = true", "interval = 0.004", "interval = 0.1, start = 0.3", "interval = 0.01, packets = 150")))
	}
	return fmt.Sprintf(`seed = %d
time_unit = "s"
measures = ["delivery_ratio", "drops_by_cause"]
%s
traffic = { %s, flows = [%s] }
mac = { queue = %s, retry_limit = %s, rts = %s%s }
failure = { links = { %s }, nodes = { %s } }
run = { horizon = %s, warmup = %s, replications = 2 }`, seed, world,
		pick(`hello = true`, `hello = false`, `hello = "always"`, `routing = "shortest-path"`, `routing = "direct"`, `local_repair = true`, `variant = "ns-3"`), strings.Join(flows, ", "),
		pick("0", "3", "50"), pick("1", "7"), pick("true", "false"), reception,
		pick(`mttf = "inf"`, "availability = 0.7", "mttf = 1, mttr = 0.2"), pick(`mttf = "inf"`, "mttf = 2, mttr = 0.1", "mttf = 20"),
		pick("2", "6"), pick("0", "0.5"))
}

var randomScenarios = flag.Uint64("scenarios", 150, "how many random scenarios must account for their packets")

func TestEveryPacketIsDeliveredDroppedOrInFlight(t *testing.T) {
	type sighting struct {
		sinr bool
		fate result.Text
	}
	seen := map[sighting]bool{}
	for seed := range *randomScenarios {
		scenario, sum := randomScenario(seed), 0.0
		rows := scenariotest.Run(t, scenario).Results
		if math.IsNaN(float64(rows[0].Simulated.Value)) {
			continue // no packet was made after the warm-up
		}
		for _, r := range rows {
			sum += float64(r.Simulated.Value)
			if r.Simulated.Value > 0 {
				seen[sighting{strings.Contains(scenario, "sinr"), r.Of}] = true
			}
		}
		if !(math.Abs(sum-1) < 1e-12) {
			t.Fatalf("the shares add up to %v in\n%s", sum, scenario)
		}
	}
	for _, fate := range []result.Text{"", "queue_full", "retry_limit", "no_route", "node_down", "in_flight"} {
		if !seen[sighting{false, fate}] || !seen[sighting{true, fate}] {
			t.Errorf("under one kind of reception no packet met the fate %q", fate)
		}
	}
}

// A worker reuses its world, so anything left from one replication would show.
func TestResultsDoNotDependOnWorkers(t *testing.T) {
	for seed := range uint64(12) {
		s, err := scenarios.Load(scenariotest.Write(t, randomScenario(seed)), "run.replications=6", `measures=["packet_delay","control_by_type","collision_probability"]`)
		if err != nil {
			t.Fatal(err)
		}
		var runs []string
		for _, workers := range []int{1, 4} {
			doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: workers})
			if err != nil {
				t.Fatal(err)
			}
			text := fmt.Sprint(doc.Cost.Events)
			for _, r := range doc.Results {
				text += fmt.Sprintln(*r.Simulated)
			}
			runs = append(runs, text)
		}
		if runs[0] != runs[1] {
			t.Errorf("seed %d: one worker gave\n%sand four\n%s", seed, runs[0], runs[1])
		}
	}
}

func TestTraceShowsFramesAndRouting(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, pair), "traffic.routing=aodv", "run.horizon=2")
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if _, err := s.WriteTrace(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"0.25,generate,node,a,packet of a>b", ",request,node,a,", ",reply,node,b,", ",route,node,a,", ",hello,node,b,",
		"0.75,transmit,node,a,data to b for 4448 us", "0.754448,deliver,node,b,",
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the trace lacks %q:\n%s", want, &out)
		}
	}
}
