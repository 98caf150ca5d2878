package scenarios_test

import (
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/schema"
)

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

// These are the traces: contacts with a short cut, and a van that comes by as nodes leave.
const (
	meetings = "a,b,start,end\ns,t,2,9\nx,b,0,12\nt,van,4,\n"
	van      = `$node_(van) set X_ 300
$node_(van) set Y_ 300
$ns_ at 0 "$node_(van) setdest 320 300 1"
$node_(a) set X_ 300
$node_(a) set Y_ 200
$node_(x) set X_ 300
$node_(x) set Y_ 320
$node_(c) set X_ 200
$node_(c) set Y_ 450`
	visits = `$ns_ at 1 "$g(van) start"
$ns_ at 4 "$g(van) stop"
$ns_ at 0.2 "$g(a) stop"
$ns_ at 0.2 "$g(x) stop"
$ns_ at 4 "$g(c) stop"`
)

// pairFiles are the names and contents of the files that features read.
var pairFiles = []string{"met.csv", meetings, "van.tcl", van, "visits.tcl", visits, "log.csv", logged}

// logged has the nodes down for over a third of the time.
const logged = "host,start,end\na,2,9\na,11,15\nx,4,12\nb,1,3\nb,8,15\nc,6,9\nc,12,18\ns,3,7\nt,13,17\n"

// A feature is one use of a scenario table, as overrides.
type feature struct {
	name string
	// asks is the measure that shows the feature at work.
	asks string
	// acts is true if the feature must move the measure of any other, but for
	// those that reaches and blind except.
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
	{"no repair", "reliability", true, nil, []string{`failure.nodes={ mttf = 10 }`, "network.nodes.s.mttf=inf", "network.nodes.t.mttf=inf", "run.replications=200"}},
	{"crews", "availability", true, failing, []string{"failure.crews=1"}},
	{"coverage", "availability", true, nil, []string{`failure.rules=[{ nodes = ["a", "x", "b"], mttf = 3, mttr = 3, coverage = 0.7 }]`}},
	{"standby", "availability", true, failing, []string{`failure.standby=[{ links = ["s-a", "s-x"], dormant = 0.5 }]`}},
	{"travel", "availability", true, failing, []string{"failure.travel_time=3"}},
	{"priority", "availability", false, failing, []string{"failure.crews=2", `failure.rules=[{ links = ["s-x", "x-t"], priority = 1 }]`}},
	{"stages", "mtff", true, nil, []string{`failure.rules=[{ nodes = ["a", "x", "b"], lifetime = { dist = "gamma", shape = 2, mean = 1 }, mttr = 6 }]`, "run.horizon=200"}},
	{"stationary start", "reliability", false, failing, []string{`run.start="stationary"`, "run.replications=200"}},
	{"battery", "availability", true, nil, []string{`failure.groups=[{ nodes = ["a", "x", "b"], mttf = 1, mttr = 3, holdup = 0.01 }]`}},
	{"maintenance", "availability", true, failing, []string{`failure.maintenance=[{ nodes = ["x", "b"], every = 6, duration = 5.5, first = 0, stagger = 0.1 }]`}},
	{"renewal", "availability", true, nil, []string{`failure.rules=[{ nodes = ["a", "x", "b"], lifetime = { dist = "weibull", shape = 2, mean = 1 }, mttr = "inf" }]`,
		`failure.maintenance=[{ nodes = ["a", "x", "b"], every = 3, first = 1, duration = 0.1, renew = true }]`}},
	{"minimal repair", "point_availability", true, nil, []string{`failure.rules=[{ nodes = ["a", "x", "b"], lifetime = { dist = "weibull", shape = 3, mean = 1 }, mttr = 2, repair = "minimal" }]`, "run.replications=200"}},
	{"installed", "reliability", true, nil, []string{`failure.rules=[{ nodes = ["a", "x", "b"], lifetime = { dist = "weibull", shape = 2, mean = 600 }, mttr = 9, installed = 2026-01-01 }]`, "failure.today=2026-01-03", "run.replications=200"}},
	{"criticality", "criticality", false, failing, nil},
	{"outage share", "outage_share", false, failing, nil},
	{"excused maintenance", "window_downtime", false, append(failing, `failure.maintenance=[{ links = ["s-a", "s-x", "c-s"], every = 4, duration = 1, stagger = 0.3 }]`),
		[]string{"sla={ window = 10, exclude_maintenance = true }", "run.replications=200"}},
	{"gateways", "served_share", false, failing, []string{`network.gateways=["t"]`}},
	{"outages at each node", "node_failure_frequency", false, failing, []string{`network.gateways=["t"]`}},
	{"one-way links", "availability", true, failing, []string{"network.directed=true"}},
	{"hop limit", "availability", true, failing, []string{"network.max_hops=2"}},
	{"least flow", "availability", true, failing, []string{"network.min_flow=2"}},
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
	{"MAC", "packet_delay", true, traffic, []string{"mac.rts=true"}},
	{"SINR", "frame_loss", true, traffic, []string{`mac.reception="sinr"`, "mac.sense_range=400", `mac.fading="rayleigh"`, "mac.capture_db=4"}},
	{"local repair", "packet_delay", false, traffic, []string{"traffic.local_repair=true"}},
	{"ns-3's behaviour", "packet_delay", true, traffic, []string{`traffic.variant="ns-3"`}},
	{"demands", "flow_delivered", false, failing, demands},
	{"carried share", "carried_share", false, failing, demands},
	{"region", "flow_delivered", false, demands, []string{"region.radius=300"}},
	{"regions in time", "availability", true, nil, []string{"region={ radius = 400, rate = 1, mttr = 2 }"}},
	{"SLA", "sla_breach", false, failing, []string{"sla={ window = 10, max_downtime = 2 }", "run.replications=200"}},
	{"plan", "availability", true, failing, []string{`plan={ objective = "point_availability", candidates = ["x"] }`}},
	{"options", "availability", false, failing, []string{`plan={ objective = "point_availability", options = [{ name = "masts", set = { "failure.links.mttf" = 9 } }] }`}},
	{"history", "availability", true, nil, []string{`history={ file = "log.csv", from = 0, to = 20 }`}},
	{"uncertainty", "availability", false, failing, []string{`uncertainty={ factors = { "failure.links.mttf" = 2 }, draws = 2 }`}},
	{"sweep", "availability", false, failing, []string{"parameters.k=1", "sweep.parameters.k=[1, 2]", "seed==k"}},
	{"cases", "availability", false, failing, []string{`sweep.cases=[{ "parameters.j" = 1, "run.warmup" = "=sum(i, 1, j, i)" }, { "run.warmup" = 2 }]`}},
	{"checks", "point_availability", false, failing, []string{`checks=[{ measure = "point_availability", formula = "0.5", within = 1 }]`}},
}

// companions are asked for with a measure that says too little alone: a broken route
// may lose packets and leave the delay of the others as it was.
var companions = map[string]string{
	"packet_delay": `, "delivery_ratio", "control_packets"`,
	"frame_loss":   `, "packet_delay", "delivery_ratio", "control_packets"`,
}

var (
	ofBeingUp = []string{"availability", "point_availability", "reliability", "mtff", "mtbf", "sla_breach", "window_downtime"}
	ofService = append([]string{"served_share", "unserved_at_least"}, ofBeingUp...)
	ofPackets = []string{"packet_delay", "frame_loss"}
)

// reaches lists the measures that a feature bears on, where that is not all.
var reaches = map[string][]string{
	"one-way links": ofService, "hop limit": ofService, "least flow": ofService,
	"installed": {"point_availability", "reliability", "mtff", "sla_breach", "window_downtime"},
	"MAC":       ofPackets, "SINR": ofPackets, "ns-3's behaviour": ofPackets,
}

// implied lists the pairs in which, on this network, the first leaves the second nothing
// to change. The criteria's own tests enumerate these.
var implied = []string{
	"hop limit+one-way links", "one-way links+hop limit", "least flow+hop limit", "criticality+plan",
	// Fitted laws replace the defaults.
	"history+failures",
	// A mission is over before any repair, and needs only the link in use.
	"mission+travel", "mission+crews", "mission+standby",
	// The listed links stay wherever their ends go, and the van is there when the mission starts.
	"late mission+mobility", "late mission+activity",
	// The spare is absent, or else it takes over for the only failures that there are.
	"plan+standby", "minimal repair+standby", "installed+standby",
	// The long run forgets the ages.
	"standby+installed", "travel+installed",
}

// mustMove reports whether b must move a measure beside a.
func mustMove(measure string, a, b feature) bool {
	if measures, limited := reaches[b.name]; limited && !slices.Contains(measures, measure) {
		return false
	}
	return b.acts && !slices.Contains(implied, a.name+"+"+b.name) && (blind[measure] == nil || !blind[measure](b.name))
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
