package scenarios

import (
	"fmt"
	"maps"
	"math"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// A partName is how results refer to a part. Its kind is "node" or "link".
type partName struct{ kind, id string }

func partsByName(n *network.Network) map[partName]world.Part {
	parts := make(map[partName]world.Part, len(n.Nodes)+len(n.Links))
	for v, node := range n.Nodes {
		parts[partName{"node", node.ID}] = world.Node(v)
	}
	for i, id := range n.LinkIDs() {
		parts[partName{"link", id}] = world.Link(i)
	}
	return parts
}

// addTags gives a part a copy of its tags, which others may share, with more.
func addTags(n *network.Network, part world.Part, more map[string]string) {
	tags := map[string]string{}
	maps.Copy(tags, topology.TagsOf(n, part))
	maps.Copy(tags, more)
	if part.IsLink() {
		n.Links[part.Index()].Tags = tags
	} else {
		n.Nodes[part.Index()].Tags = tags
	}
}

// A rowFinder finds the part of each row of results, taken in order. A node and
// a link may have the same identity, and then a row each.
type rowFinder struct {
	net   *network.Network
	parts map[partName]world.Part
	// each has every measure's [result.Measure.Each].
	each map[string]string
	// rows counts those of each measure and identity.
	rows  map[[2]string]int
	found map[measuredPart]bool
}

type measuredPart struct {
	measure string
	part    world.Part
}

func newRowFinder(n *network.Network, rows []result.Row) *rowFinder {
	f := &rowFinder{n, partsByName(n), map[string]string{}, map[[2]string]int{}, map[measuredPart]bool{}}
	for _, m := range Measures() {
		f.each[m.Name] = m.Each
	}
	for _, row := range rows {
		if row.Check == "" {
			f.rows[[2]string{row.Measure, string(row.Of)}]++
		}
	}
	return f
}

func (f *rowFinder) find(row *result.Row) (part world.Part, ok bool) {
	id := string(row.Of)
	node, isNode := f.parts[partName{"node", id}]
	link, isLink := f.parts[partName{"link", id}]
	var ofLink bool
	switch kind := f.each[row.Measure]; {
	case ofCauses(row.Measure): // which lists the links first, and only what can fail
		onlyNode := isNode && f.net.Nodes[node.Index()].Law != nil && f.rows[[2]string{row.Measure, id}] == 1
		ofLink = isLink && !f.found[measuredPart{row.Measure, link}] && !onlyNode
	case kind == "node" || kind == "link":
		ofLink = kind == "link"
	default: // of parts, which lists the nodes first
		ofLink = !isNode || f.found[measuredPart{row.Measure, node}]
	}
	part, ok = node, isNode
	if ofLink {
		part, ok = link, isLink
	}
	if ok {
		f.found[measuredPart{row.Measure, part}] = true
	}
	return part, ok
}

// addResults tags each part with its rows, or says why they do not fit.
func addResults(n *network.Network, doc *result.Document, unbuilt map[world.Part]bool) (problem, remedy string) {
	const another = "give the results of a run on this network"
	if doc.Network.Nodes != len(n.Nodes) {
		return fmt.Sprintf("the network has %d nodes, and that of the results %d", len(n.Nodes), doc.Network.Nodes), another
	}
	finder := newRowFinder(n, doc.Results)
	for _, row := range doc.Results {
		if row.Of == "" || row.Check != "" {
			continue
		}
		if fmt.Sprint(row.Point) != fmt.Sprint(doc.Results[0].Point) {
			return "the results are for several points of a sweep", "fix each swept key with --set"
		}
		part, ok := finder.find(&row)
		switch {
		case !ok && ofCauses(row.Measure): // a group or a schedule of maintenance, which a network file does not hold
		case !ok:
			return fmt.Sprintf("the results have a row for %q, which is not in the network", row.Of), another
		case !unbuilt[part]: // which has no service, and would pass for the worst
			addTags(n, part, rowTags(&row))
		}
	}
	if len(doc.Plans) > 1 {
		return "the results are for several points of a sweep", "fix each swept key with --set"
	}
	ranked := 0
	for _, plan := range report.Plans(doc) {
		ranked += addPlan(n, finder.parts, &plan)
	}
	if len(finder.found)+ranked == 0 {
		return "the results have no rows for nodes or links", "ask for a measure such as node_availability or birnbaum, or give a plan with candidates"
	}
	return "", ""
}

func ofCauses(measure string) bool { return measure == "criticality" || measure == "outage_share" }

// rowTags has a row's best value and, unless that is exact, its interval.
func rowTags(row *result.Row) map[string]string {
	tags := map[string]string{}
	set := func(suffix string, x float64) {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			tags[row.Measure+suffix] = spelled(x)
		}
	}
	set("", report.Best(row))
	for key, x := range map[string]*result.Number{"offline_hours_per_year": row.OfflineHours, "outages_per_year": row.OutagesPerYear} {
		if x != nil {
			tags[key] = spelled(float64(*x))
		}
	}
	if row.Spread != nil {
		set("_p05", float64(row.Spread.P05))
		set("_p95", float64(row.Spread.P95))
	}
	if row.Simulated != nil && (row.Analytic == nil || row.Analytic.Kind != result.Exact) {
		set("_low", float64(row.Simulated.Low))
		set("_high", float64(row.Simulated.High))
	} else if a := row.Analytic; a != nil && a.Kind == result.Bounds {
		set("_low", float64(*a.Low))
		set("_high", float64(*a.High))
	}
	return tags
}
