package differential

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A draft is a random scenario in the making.
type draft struct {
	*rand.Rand
	nodes int
	links [][2]int
	// The mean lives lie within so many decades, around 1. A repair is about
	// nines decades shorter than its life.
	decades, nines float64

	features, lines, rules, measures []string
	// lives holds the mean lives so far, among which curves are read.
	lives []float64
}

// A feature is something that a scenario has by a chance, unless it has one of
// some earlier features, beside which it is refused or has no exact value.
type feature struct {
	name   string
	chance float64
	unless []string
	// add, which may be nil, runs once all the features have been chosen.
	add func(*draft)
}

var features = []feature{
	{"unrepaired", 0.15, nil, nil},
	{"bare availabilities", 0.15, nil, nil},
	{"general laws", 0.35, nil, nil},
	{"ages", 0.3, nil, nil},
	{"mostly down", 0.05, nil, func(d *draft) { d.nines = -5 * d.Float64() }},
	{"shadowing", 0.12, nil, (*draft).addShadowing},
	{"crews", 0.3, []string{"unrepaired", "general laws", "bare availabilities"}, func(d *draft) { d.set("failure.crews = %d", 1+d.IntN(2)) }},
	{"gateways", 0.35, nil, (*draft).addGateways},
	{"terminals", 0.6, []string{"gateways"}, func(d *draft) { d.set(`network.terminals = ["n0", "n%d"]`, d.nodes-1) }},
	{"all terminals", 1, []string{"gateways", "terminals"}, nil},
	{"one-way links", 0.12, []string{"all terminals", "shadowing"}, nil},
	{"hop limit", 0.12, []string{"all terminals"}, func(d *draft) { d.set("network.max_hops = %d", 1+d.IntN(3)) }},
	{"least flow", 0.12, []string{"all terminals"}, func(d *draft) { d.set("network.min_flow = %d", 1+d.IntN(3)) }},
	{"quorum", 0.2, nil, (*draft).addQuorum},
	{"stages", 0.2, []string{"general laws"}, nil},
	{"coverage", 0.25, nil, nil},
	{"travel", 0.15, []string{"unrepaired"}, (*draft).addTravel},
	{"priorities", 0.5, nil, nil},
	{"standby", 0.3, []string{"general laws", "bare availabilities", "shadowing"}, (*draft).addStandby},
	{"stationary start", 0.2, []string{"unrepaired"}, func(d *draft) { d.set(`run.start = "stationary"`) }},
	{"failing links", 1, nil, (*draft).failLinks},
	{"failing nodes", 0.35, nil, (*draft).failNodes},
	{"group", 0.3, nil, (*draft).addGroup},
	{"battery", 0.5, []string{"unrepaired", "bare availabilities", "crews"}, nil},
	{"renewal", 0.4, []string{"crews"}, nil},
	{"maintenance", 0.25, nil, (*draft).addMaintenance},
	{"SLA", 0.4, nil, (*draft).addSLA},
	{"per-part clocks", 0.2, nil, func(d *draft) { d.set(`run.clocks = "per-part"`) }},
	{"forced", 0.1, nil, func(d *draft) { d.set(`run.rare_events = "on"`) }},
	{"stated effort", 0.2, nil, func(d *draft) { d.set("run.replications = %.0f", d.logUniform(1.5, 3.5)) }},
}

// newDraft returns the scenario of a number, with all the measures that it may have.
func newDraft(number uint64) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(number, 0)), measures: []string{
		"availability", "unavailability", "failure_frequency", "mtbf", "mean_up_time", "mean_down_time",
		"mtff", "reliability", "point_availability", "interval_availability", "birnbaum", "removal_loss", "unserved_at_least",
		"criticality", "outage_share",
	}}
	d.decades, d.nines = pick(d, 0.0, 1, 3, 6, 9), 4*d.Float64()*d.Float64()
	var chosen []feature
	for _, f := range features {
		if d.Float64() < f.chance && !slices.ContainsFunc(f.unless, d.has) {
			chosen, d.features = append(chosen, f), append(d.features, f.name)
		}
	}
	d.connect()
	for _, f := range chosen {
		if f.add != nil {
			f.add(d)
		}
	}
	last := d.someTime()
	d.set("failure.rules = [\n  %s,\n]", strings.Join(d.rules, ",\n  "))
	d.set("run.times = [%.4g, %.4g, %.4g]", last/10, last/3, last)
	d.set("run.precision = %g\nrun.tolerance = 0.2\nrun.max_events = 1e6\nseed = %d", pick(d, 0.03, 0.1), number)
	return d
}

func (d *draft) source(measures ...string) string {
	return fmt.Sprintf("# %s\nmeasures = [\"%s\"]\n%s\n", strings.Join(d.features, ", "), strings.Join(measures, `", "`), strings.Join(d.lines, "\n"))
}

func (d *draft) has(feature string) bool { return slices.Contains(d.features, feature) }

func (d *draft) set(format string, arguments ...any) {
	d.lines = append(d.lines, fmt.Sprintf(format, arguments...))
}

func pick[T any](d *draft, among ...T) T { return among[d.IntN(len(among))] }

// logUniform returns a number between two powers of ten.
func (d *draft) logUniform(from, to float64) float64 {
	return math.Pow(10, from+(to-from)*d.Float64())
}

// someTime returns a time of the order of some part's life.
func (d *draft) someTime() float64 {
	return pick(d, append(d.lives, 1)...) * d.logUniform(-1, 0.7)
}

// connect makes a random tree, and adds a few links, which may be parallel.
func (d *draft) connect() {
	most := 7
	if d.has("crews") || d.has("stages") {
		most = 4 // the exact chain has a state for each order of the queue, and each stage
	}
	d.nodes = 2 + d.IntN(min(4, most-1))
	nodes := []string{`{ id = "n0", x = 0, y = 0 }`}
	for v := 1; v < d.nodes; v++ {
		d.links = append(d.links, [2]int{d.IntN(v), v})
		nodes = append(nodes, fmt.Sprintf(`{ id = "n%d", x = %d, y = %d, weight = %d }`, v, 1+d.IntN(200), d.IntN(200), pick(d, 1, 1, 5, 100)))
	}
	for range min(d.IntN(d.nodes+1), most-len(d.links)) {
		ends := d.Perm(d.nodes)
		d.links = append(d.links, [2]int{ends[0], ends[1]})
	}
	if d.has("standby") {
		d.links = append(d.links[:min(len(d.links), max(most-1, d.nodes-1))], d.links[0])
	}
	var links []string
	for i, l := range d.links {
		more := ""
		if d.has("one-way links") && d.IntN(3) > 0 {
			more += ", directed = true"
		}
		if d.has("least flow") {
			more += fmt.Sprintf(", capacity = %d", 1+d.IntN(4))
		}
		links = append(links, fmt.Sprintf(`{ id = "l%d", from = "n%d", to = "n%d"%s }`, i, l[0], l[1], more))
	}
	d.set("network.nodes = [%s]", strings.Join(nodes, ", "))
	d.set("network.links = [%s]", strings.Join(links, ", "))
}

// law returns the keys of a part's law.
func (d *draft) law() string {
	life := d.logUniform(-d.decades/2, d.decades/2)
	spread := min(d.decades, 5) / 2
	repair := life * d.logUniform(-d.nines-spread, -d.nines+spread/2)
	law := ""
	if d.has("coverage") && d.IntN(3) > 0 {
		law = fmt.Sprintf("coverage = %.9g, ", 1-d.logUniform(-max(d.nines, 0)-1, 0))
	}
	if d.has("bare availabilities") && d.IntN(3) > 0 {
		return law + fmt.Sprintf("unavailability = %.7g", repair/(life+repair))
	}
	d.lives = append(d.lives, life)
	law += "lifetime = " + d.distribution(life)
	if d.has("ages") {
		law += fmt.Sprintf(", age = %.4g", life*d.Float64())
	}
	if d.has("unrepaired") && (d.has("general laws") || d.IntN(4) > 0) {
		return law
	}
	return law + ", repair_time = " + d.distribution(repair)
}

func (d *draft) distribution(mean float64) string {
	family := `"exponential"`
	if d.has("stages") {
		family = fmt.Sprintf(`"gamma", shape = %d`, pick(d, 1, 1, 2, 3))
	}
	if d.has("general laws") {
		switch d.IntN(6) {
		case 0:
			family = fmt.Sprintf(`"weibull", shape = %g`, pick(d, 0.5, 0.8, 2, 4))
		case 1:
			family = fmt.Sprintf(`"lognormal", sigma = %g`, pick(d, 0.3, 1, 1.5, 2))
		case 2:
			family = fmt.Sprintf(`"gamma", shape = %g`, pick(d, 0.05, 0.5, 3, 20))
		case 3:
			return fmt.Sprintf(`{ dist = "uniform", min = %.4g, max = %.4g }`, mean/2, 3*mean/2)
		case 4:
			return fmt.Sprintf(`{ dist = "fixed", value = %.4g }`, mean)
		}
	}
	return fmt.Sprintf("{ dist = %s, mean = %.4g }", family, mean)
}

func (d *draft) failLinks() {
	for i := range d.links {
		d.rules = append(d.rules, fmt.Sprintf(`{ links = ["l%d"], %s }`, i, d.law()))
		if d.has("priorities") && d.has("crews") {
			d.rules = append(d.rules, fmt.Sprintf(`{ links = ["l%d"], priority = %d }`, i, d.IntN(3)))
		}
	}
}

func (d *draft) addTravel() {
	d.set("failure.travel_time = %s", d.distribution(d.logUniform(-d.nines-1, -d.nines)))
}

// addStandby mostly takes the first link and the last, which is parallel to it.
func (d *draft) addStandby() {
	members := fmt.Sprintf(`links = ["l0", "l%d"]`, len(d.links)-1)
	switch kind := d.IntN(6); {
	case kind == 0 && len(d.links) > 2:
		members = fmt.Sprintf(`links = ["l1", "l%d", "l0"], active = %d`, len(d.links)-1, 1+d.IntN(2))
	case kind == 1 && d.nodes > 3:
		members = `nodes = ["n1", "n2"]`
	}
	d.set("failure.standby = [{ %s, dormant = %g }]", members, pick(d, 0, 0, 0.05, 0.5, 1))
}

func (d *draft) failNodes() {
	failing := 1
	if !d.has("crews") {
		failing += d.IntN(2)
	}
	for _, v := range d.Perm(d.nodes)[:failing] {
		d.rules = append(d.rules, fmt.Sprintf(`{ nodes = ["n%d"], %s }`, v, d.law()))
	}
}

func (d *draft) addGroup() {
	members := fmt.Sprintf(`links = ["l0", "l%d"]`, d.IntN(len(d.links)))
	if d.IntN(2) == 0 {
		members = fmt.Sprintf(`nodes = ["n%d"]`, d.IntN(d.nodes))
	}
	law := d.law()
	if d.has("battery") {
		law += fmt.Sprintf(", holdup = %.4g", d.lives[len(d.lives)-1]*d.logUniform(-d.nines-1, -d.nines+1))
	}
	d.set(`failure.groups = [{ name = "shared", %s, %s }]`, members, law)
}

func (d *draft) addGateways() {
	gateways := `"n0"`
	if d.nodes > 2 && d.IntN(2) == 0 {
		gateways += `, "n1"`
	}
	d.set("network.gateways = [%s]", gateways)
	d.measures = append(d.measures, "node_availability", "served_share", "served_share_loss")
}

func (d *draft) addQuorum() {
	if d.IntN(2) == 0 && !d.has("all terminals") {
		d.set("network.at_least_share = %.2f", 0.1+0.9*d.Float64())
	} else if d.has("all terminals") {
		d.set("network.at_least = %d", 1+d.IntN(d.nodes))
	} else {
		d.set("network.at_least = 1")
	}
}

func (d *draft) addShadowing() {
	d.set(`radio = { model = "shadowing", range = %.0f, psi = %g }`, d.logUniform(2.2, 2.8), pick(d, 0.5, 1, 2))
	d.measures = append(d.measures, "link_outage", "mean_link_outage")
}

func (d *draft) addSLA() {
	window := d.someTime()
	d.set("sla = { window = %.4g, max_downtime = %.4g }", window, window*d.logUniform(-3, -0.2))
	d.measures = append(d.measures, "sla_breach", "downtime_cdf", "window_downtime")
}
