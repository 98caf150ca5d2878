package scenarios_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/result"
)

var update = flag.Bool("update", false, "rewrite docs/combinations.md or testdata/fingerprints.csv")

// A ring of five nodes and a spare, which every feature can be added to.
const ring = `
time_unit = "s"
[network]
area = [600, 600]
nodes = [
  { id = "s", x = 100, y = 300 }, { id = "a", x = 300, y = 200 }, { id = "t", x = 500, y = 300 },
  { id = "b", x = 400, y = 450 }, { id = "c", x = 200, y = 450 }, { id = "x", x = 300, y = 320 },
]
links = [["s", "a"], ["a", "t"], ["t", "b"], ["b", "c"], ["c", "s"], ["s", "x"], ["x", "t"]]
terminals = ["s", "t"]
[run]
replications = 40
horizon = 20
times = [5]
`

// These are the traces: contacts with a short cut, and a van that comes by as a and x enter and leave.
const (
	meetings = "a,b,start,end\ns,t,2,9\nx,b,0,12\nt,van,4,\n"
	van      = `$node_(van) set X_ 300
$node_(van) set Y_ 300
$ns_ at 0 "$node_(van) setdest 320 300 1"
$node_(a) set X_ 300
$node_(a) set Y_ 200
$node_(x) set X_ 300
$node_(x) set Y_ 320`
	visits = `$ns_ at 1 "$g(van) start"
$ns_ at 15 "$g(van) stop"
$ns_ at 3 "$g(a) start"
$ns_ at 10 "$g(x) stop"`
)

// A feature is one use of a scenario table, as overrides.
type feature struct {
	name string
	// asks is the measure that shows the feature at work.
	asks string
	// acts is true if the feature changes the world, so that whatever watches
	// the network must come out differently with it.
	acts bool
	// needs is set first, for this feature and the one that it is paired with.
	needs, sets []string
}

var (
	failing = []string{"failure.links={ mttf = 4, mttr = 2 }"}
	disk    = []string{`radio={ model = "disk", range = 250 }`}
	demands = []string{`demands={ capacity = 2, list = [["s", "t", 5], ["c", "a", 1]] }`}
	traffic = []string{`traffic.flows=[{ from = "s", to = "t", bytes = 500, interval = 0.5 }]`}
)

var features = []feature{
	{"failures", "availability", true, nil, []string{"failure.nodes={ mttf = 8, mttr = 3 }"}},
	{"bare availability", "availability", true, nil, []string{`failure.rules=[{ nodes = ["a", "x", "c"], availability = 0.4 }]`}},
	{"wear-out", "mtff", true, nil, []string{`failure.rules=[{ nodes = ["a", "x", "b"], lifetime = { dist = "weibull", shape = 2, mean = 2 }, mttr = 3 }]`, "run.horizon=200"}},
	{"no repair", "reliability", true, nil, []string{`failure.nodes={ mttf = 5 }`, "network.nodes.s.mttf=inf", "network.nodes.t.mttf=inf", "run.replications=200"}},
	{"crews", "availability", true, failing, []string{"failure.crews=1"}},
	{"battery", "availability", true, nil, []string{`failure.groups=[{ nodes = ["a", "x", "b"], mttf = 1, mttr = 3, holdup = 0.01 }]`}},
	{"gateways", "served_share", false, failing, []string{`network.gateways=["t"]`}},
	{"one-way links", "availability", false, failing, []string{"network.directed=true"}},
	{"hop limit", "availability", false, failing, []string{"network.max_hops=2"}},
	{"least flow", "availability", false, failing, []string{"network.min_flow=2"}},
	{"quorum", "unserved_at_least", false, failing, []string{"network.at_least=2"}},
	{"placement", "mean_degree", true, slices.Concat(disk, failing), []string{"network.random_nodes=8"}},
	{"shadowing", "mean_link_outage", true, nil, []string{`radio={ model = "shadowing", range = 250, psi = 1 }`}},
	{"timed outages", "mtbf", true, nil, []string{`radio={ model = "shadowing", range = 250, psi = 1, outage_time = 2 }`}},
	{"formula radio", "availability", true, nil, []string{`radio={ model = "formula", range = 250, availability = "=exp(-(d / 300)^2)" }`}},
	{"counted fades", "isolated_nodes", false, nil, []string{`radio={ model = "shadowing", range = 250, psi = 1, count_fades = true }`}},
	{"law by length", "availability", true, nil, []string{`failure.rules=[{ links = ["s-a", "s-x", "c-s"], mttf = "=400 / length", mttr = 2 }]`}},
	{"802.16", "mean_link_outage", true, nil, []string{`radio={ model = "802.16", terrain = "C", season = "summer", frequency_mhz = 3500, antenna_height = 7, ` +
		`power_dbm = -5, gain_dbi = 8, beamwidth = 360, sensitivity_dbm = -89, protection_db = 3 }`}},
	{"mobility", "link_changes", true, disk, []string{`mobility={ model = "random-direction", speed = 40, start = "stationary", fixed = ["s", "t"] }`}},
	{"contacts", "point_availability", true, failing, []string{`mobility={ model = "contacts", file = "met.csv" }`, "run.replications=200"}},
	{"activity", "link_changes", true, disk, []string{`mobility={ model = "trace", file = "van.tcl", activity = "visits.tcl" }`}},
	{"mission", "mission_reliability", false, disk, []string{"mission={ packets = 3, hop_time = 0.1, reservation = 0.7, max_hops = 4, transmit_probability = 0.1, path_loss_exponent = 3, sir_threshold = 1 }", "run.replications=2000"}},
	{"late mission", "path_probability", false, disk, []string{"mission={ start = 3, packets = 3, hop_time = 0.1, reservation = 0.7, max_hops = 2, transmit_probability = 0.1, path_loss_exponent = 3, sir_threshold = 1 }", "run.replications=200"}},
	{"traffic", "packet_delay", false, nil, traffic},
	{"MAC", "packet_delay", false, traffic, []string{"mac.rts=true"}},
	{"SINR", "frame_loss", false, traffic, []string{`mac.reception="sinr"`, "mac.sense_range=400", `mac.fading="rayleigh"`, "mac.capture_db=4"}},
	{"local repair", "packet_delay", false, traffic, []string{"traffic.local_repair=true"}},
	{"ns-3's behaviour", "packet_delay", false, traffic, []string{`traffic.variant="ns-3"`}},
	{"demands", "flow_delivered", false, failing, demands},
	{"carried share", "carried_share", false, failing, demands},
	{"region", "flow_delivered", false, demands, []string{"region.radius=300"}},
	{"regions in time", "availability", true, nil, []string{"region={ radius = 400, rate = 1, mttr = 2 }"}},
	{"SLA", "sla_breach", false, failing, []string{"sla={ window = 10, max_downtime = 2 }", "run.replications=200"}},
	{"plan", "availability", true, failing, []string{`plan={ objective = "point_availability", candidates = ["x"] }`}},
	{"sweep", "availability", false, failing, []string{"parameters.k=1", "sweep.parameters.k=[1, 2]", "seed==k"}},
	{"cases", "availability", false, failing, []string{`sweep.cases=[{ "parameters.j" = 1, "run.warmup" = "=sum(i, 1, j, i)" }, { "run.warmup" = 2 }]`}},
	{"checks", "point_availability", false, failing, []string{`checks=[{ measure = "point_availability", formula = "0.5", within = 1 }]`}},
}

// blind lists the measures that are defined without regard to some features.
var blind = map[string]func(other string) bool{
	// These are of the in-range graph, whatever has failed.
	"mean_degree": func(other string) bool {
		return !slices.Contains([]string{"mobility", "contacts", "activity", "plan"}, other)
	},
	"isolated_nodes": func(other string) bool { return !slices.Contains([]string{"placement", "mobility", "plan"}, other) },
	"link_changes":   func(other string) bool { return !slices.Contains([]string{"placement", "plan"}, other) },
	"mean_link_outage": func(other string) bool {
		return !slices.Contains([]string{"placement", "mobility", "activity", "plan"}, other)
	},
}

// rivals reports whether two features set the same key, so are not a pair.
func rivals(a, b feature) bool {
	key := func(override string) string {
		k, _, _ := strings.Cut(override, "=")
		return strings.TrimSuffix(k, ".radius")
	}
	return slices.ContainsFunc(a.sets, func(x string) bool {
		return !strings.HasPrefix(x, "run.") && slices.ContainsFunc(b.sets, func(y string) bool { return key(x) == key(y) })
	})
}

// TestEveryPairOfTables asks for each feature's measure beside each other
// feature. It must be refused with a reason, or else be given without a
// disagreement and with the other feature's effect in it.
func TestEveryPairOfTables(t *testing.T) {
	path := scenariotest.Write(t, ring, "met.csv", meetings, "van.tcl", van, "visits.tcl", visits)
	refused := map[string][]string{}
	for _, a := range features {
		for _, b := range features {
			if a.name == b.name || rivals(a, b) {
				continue
			}
			t.Run(a.name+"+"+b.name, func(t *testing.T) {
				if refusal := tryPair(t, path, a, b); refusal != "" {
					reason, _, _ := strings.Cut(refusal, " (at the point")
					if rest, ok := strings.CutPrefix(reason, a.asks+" "); ok {
						reason = "The measure " + rest
					}
					refused[reason] = append(refused[reason], fmt.Sprintf("%s (`%s`) with %s", a.name, a.asks, b.name))
				}
			})
		}
	}
	if flag.Lookup("test.run").Value.String() == "" || *update {
		rows := ""
		for _, reason := range slices.Sorted(maps.Keys(refused)) {
			rows += fmt.Sprintf("| %s | %s |\n", reason, strings.Join(refused[reason], "; "))
		}
		compareRefusals(t, rows)
	}
}

func tryPair(t *testing.T, path string, a, b feature) (refusal string) {
	asks := []string{fmt.Sprintf("measures=[%q]", a.asks)}
	settings := slices.Concat(asks, a.needs, b.needs, b.sets, a.sets)
	both, err := scenariotest.Try(t, path, settings...)
	if mistake := (*scenarios.Error)(nil); errors.As(err, &mistake) {
		if mistake.Remedy == "" {
			t.Errorf("refused with no remedy: %v", err)
		}
		_, problem, _ := strings.Cut(mistake.Problem, ": ") // drops the override that it quotes
		return problem
	} else if err != nil {
		t.Fatal(err)
	}
	// Four hundred runs, each allowed a false alarm of 0.1%, will often have
	// one. A true disagreement only grows with more replications.
	judged := both
	if slices.ContainsFunc(both.Results, func(r result.Row) bool { return r.Verdict == result.Disagrees }) {
		judged = scenariotest.RunFile(t, path, append(settings, "run.replications=5000")...)
	}
	for _, r := range judged.Results {
		if r.Verdict == result.Disagrees || r.Simulated == nil {
			t.Errorf("%s %s: simulated %+v, analytic %+v (%s)", r.Measure, r.Verdict, r.Simulated, r.Analytic, r.Note)
		}
	}
	if isBlind := blind[a.asks]; !b.acts || isBlind != nil && isBlind(b.name) {
		return ""
	}
	effort := slices.DeleteFunc(slices.Clone(b.sets), func(s string) bool { return !strings.HasPrefix(s, "run.") })
	alone, err := scenariotest.Try(t, path, slices.Concat(asks, a.needs, b.needs, effort, a.sets)...)
	if err != nil {
		t.Fatalf("without %s: %v", b.name, err)
	}
	with, without := both.Results[0], alone.Results[0]
	if with.Simulated.Value == without.Simulated.Value && with.Simulated.Stderr == without.Simulated.Stderr {
		t.Errorf("the simulation ignores %s: %+v", b.name, with.Simulated)
	}
	if with.Analytic != nil && with.Analytic.Kind == result.Exact && reflect.DeepEqual(with.Analytic, without.Analytic) {
		t.Errorf("the exact value ignores %s: %+v", b.name, with.Analytic)
	}
	return ""
}

// compareRefusals keeps the manual's list true, and so shows in review any
// pair that stops working.
func compareRefusals(t *testing.T, rows string) {
	const page, rule = "../docs/combinations.md", "|---|---|\n"
	text := string(readFile(t, page))
	head, _, _ := strings.Cut(text, rule)
	if want := head + rule + rows; *update {
		if err := os.WriteFile(page, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if text != want {
		t.Error("the refused pairs have changed; if that is meant, run: go test ./scenarios -run Pair -update")
	}
}

func TestEveryTableHasAFeature(t *testing.T) {
	for _, model := range catalog.Models {
		for _, table := range schema.Names(model.Tables) {
			uses := func(override string) bool {
				return strings.HasPrefix(override, table+".") || strings.HasPrefix(override, table+"=")
			}
			if !slices.ContainsFunc(features, func(f feature) bool { return slices.ContainsFunc(f.sets, uses) }) {
				t.Errorf("no feature uses [%s]", table)
			}
		}
	}
}
