package scenarios

import (
	"fmt"
	"maps"
	"math"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/result"
)

// addResults tags each part with its rows, or says why they do not fit.
func addResults(n *network.Network, doc *result.Document, unbuilt map[*map[string]string]bool) (problem, remedy string) {
	const another = "give the results of a run on this network"
	if doc.Network.Nodes != len(n.Nodes) {
		return fmt.Sprintf("the network has %d nodes, and that of the results %d", len(n.Nodes), doc.Network.Nodes), another
	}
	parts := map[string]map[string]*map[string]string{"node": {}, "link": {}}
	failing := map[string]bool{}
	for v, node := range n.Nodes {
		parts["node"][node.ID], failing[node.ID] = &n.Nodes[v].Tags, node.Law != nil
	}
	for i, id := range n.LinkIDs() {
		parts["link"][id] = &n.Links[i].Tags
	}
	each := map[string]string{}
	for _, m := range Measures() {
		each[m.Name] = m.Each
	}
	// A node and a link may have the same identity, and then a row each.
	rows := map[[2]string]int{}
	for _, row := range doc.Results {
		if row.Check == "" {
			rows[[2]string{row.Measure, string(row.Of)}]++
		}
	}
	done := map[[3]string]bool{}
	for i, row := range doc.Results {
		if row.Of == "" || row.Check != "" {
			continue
		}
		if fmt.Sprint(row.Point) != fmt.Sprint(doc.Results[0].Point) {
			return "the results are for several points of a sweep", "fix each swept key with --set"
		}
		kind, id := each[row.Measure], string(row.Of)
		switch {
		case ofCauses(row.Measure): // which lists the links first, and only what can fail
			kind = "link"
			onlyNode := failing[id] && rows[[2]string{row.Measure, id}] == 1
			if parts[kind][id] == nil || done[[3]string{row.Measure, kind, id}] || onlyNode {
				kind = "node"
			}
		case kind != "node" && kind != "link": // of parts, which lists the nodes first
			kind = "node"
			if parts[kind][id] == nil || done[[3]string{row.Measure, kind, id}] {
				kind = "link"
			}
		}
		tags := parts[kind][id]
		if tags == nil && ofCauses(row.Measure) {
			continue // a group or a schedule of maintenance, which a network file does not hold
		}
		if tags == nil {
			return fmt.Sprintf("the results have a row for %q, which is not in the network", id), another
		}
		done[[3]string{row.Measure, kind, id}] = true
		if !unbuilt[tags] { // which has no service, and would pass for the worst
			*tags = withRow(*tags, &doc.Results[i])
		}
	}
	if len(doc.Plans) > 1 {
		return "the results are for several points of a sweep", "fix each swept key with --set"
	}
	ranked := 0
	for _, plan := range report.Plans(doc) {
		ranked += addPlan(n, &plan)
	}
	if len(done)+ranked == 0 {
		return "the results have no rows for nodes or links", "ask for a measure such as node_availability or birnbaum, or give a plan with candidates"
	}
	return "", ""
}

func ofCauses(measure string) bool { return measure == "criticality" || measure == "outage_share" }

// withRow adds a row's best value and, unless that is exact, its interval.
func withRow(old map[string]string, row *result.Row) map[string]string {
	tags := map[string]string{}
	maps.Copy(tags, old)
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
