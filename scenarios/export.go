package scenarios

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/campaign"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// Export returns a copy of the network for [formats.Write], and what a network
// file cannot say of it. A scenario's exponential laws and availabilities
// become tags. So do the rows of results, which may be nil, for each node or link,
// and what their plan says of each candidate.
func (s *Source) Export(results *result.Document) (n *network.Network, losses []string, err error) {
	if s.noNetwork != nil {
		return nil, nil, s.noNetwork
	}
	n = new(*s.Network)
	n.Nodes, n.Links = slices.Clone(n.Nodes), slices.Clone(n.Links)
	var unbuilt map[*map[string]string]bool
	if s.Scenario != nil {
		losses = s.Scenario.exportLaws(n)
		unbuilt = markCandidates(n, s.Scenario.first.Absent)
	}
	if results != nil {
		if problem, remedy := addResults(n, results, unbuilt); problem != "" {
			return nil, nil, &Error{File: s.name, Problem: problem, Remedy: remedy}
		}
	}
	return n, losses, nil
}

// PartResults returns results for [Source.Export] from a source for which
// [Source.MeasuresParts] holds. It simulates only if some node or link has
// neither an exact value nor bounds within run.precision.
func (s *Source) PartResults(ctx context.Context, o Options) (*result.Document, error) {
	scenario, err := s.Scenario.with(ctx, o)
	if err != nil {
		return nil, err
	}
	if first := scenario.first; first.Run.Solve && first.Run.Simulate {
		doc, err := scenario.run(ctx, o, func(ctx context.Context, i int, how study.Options) (campaign.Point, error) {
			p, err := scenario.point(i)
			if err != nil {
				return campaign.Point{}, err
			}
			p.Run.Simulate = false
			return scenario.evaluatePoint(ctx, i, p, how)
		})
		inexact := func(r result.Row) bool { return r.Of != "" && !settled(r.Analytic, first.Run.Precision) }
		if err != nil || !slices.ContainsFunc(doc.Results, inexact) {
			return doc, err
		}
	}
	return Run(ctx, s.Scenario, o)
}

func settled(a *result.Analytic, precision float64) bool {
	if a == nil || a.Kind != result.Bounds {
		return a != nil && a.Kind == result.Exact
	}
	return float64(*a.High-*a.Low)/2 <= precision*float64(min(a.Value, 1-a.Value))
}

func (s *Scenario) exportLaws(n *network.Network) (losses []string) {
	p, unwritten := s.first, 0
	restate := func(tags map[string]string, law *network.Law) map[string]string {
		stated, ok := lawTags(law, p.Root.TimeUnit())
		if !ok {
			unwritten++
		}
		for key, value := range tags {
			if !slices.Contains(topology.LawKeys, key) {
				stated[key] = value
			}
		}
		return stated
	}
	for v, node := range n.Nodes {
		n.Nodes[v].Tags = restate(node.Tags, node.Law)
	}
	for i, l := range n.Links {
		n.Links[i].Tags = restate(l.Tags, l.Law)
	}
	for _, loss := range []struct {
		applies bool
		what    string
	}{
		{s.Points() > 1, "the network is that of the sweep's first point"},
		{unwritten > 0, fmt.Sprintf("the laws of %d parts are left out, since they are not exponential", unwritten)},
		{len(n.Groups) > 0 || n.Crews > 0, "shared risks and crews are left out"},
		{n.Features()&(network.Spares|network.Travel|network.PlannedOutages) != 0, "standby, travel time and maintenance are left out"},
		{n.Features()&(network.ImperfectCoverage|network.Priorities|network.MinimalRepair) != 0, "coverage, priorities and minimal repair are left out"},
		{topology.Of(p).NamedTerminals(), "the terminals are not marked"},
		{n.Requirements != network.Requirements{}, "max_hops, min_flow, at_least and at_least_share are left out"},
		{len(p.Absent) > 0, "candidates are written too, with the attribute candidate = true"},
		{p.Does(study.Fades), "the radio's outages are left out"},
		{p.Traits().Rewires, "links that are made while the scenario runs are left out; network.placement_seed fixes one layout"},
	} {
		if loss.applies {
			losses = append(losses, loss.what)
		}
	}
	return losses
}

func spelled(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// lawTags spells a law as the attributes of a file, if they can say it.
func lawTags(law *network.Law, unit string) (tags map[string]string, ok bool) {
	tags = map[string]string{}
	switch {
	case law == nil:
	case law.Life == nil && (law.Unavailability < 1e-6 || len(spelled(law.Unavailability)) < len(spelled(law.Availability))):
		tags["unavailability"] = spelled(law.Unavailability)
	case law.Life == nil:
		tags["availability"] = spelled(law.Availability)
	case law.Life.Family != network.Exponential, law.Repair != nil && law.Repair.Family != network.Exponential:
		return tags, false
	default:
		tags["mttf"], tags["mttr"] = spelled(law.Life.Mean)+unit, "inf"
		if law.Repair != nil {
			tags["mttr"] = spelled(law.Repair.Mean) + unit
		}
	}
	return tags, true
}

// addResults tags each part with its rows, or says why they do not fit.
func addResults(n *network.Network, doc *result.Document, unbuilt map[*map[string]string]bool) (problem, remedy string) {
	const another = "give the results of a run on this network"
	if doc.Network.Nodes != len(n.Nodes) {
		return fmt.Sprintf("the network has %d nodes, and that of the results %d", len(n.Nodes), doc.Network.Nodes), another
	}
	parts := map[string]map[string]*map[string]string{"node": {}, "link": {}}
	for v := range n.Nodes {
		parts["node"][n.Nodes[v].ID] = &n.Nodes[v].Tags
	}
	for i, id := range n.LinkIDs() {
		parts["link"][id] = &n.Links[i].Tags
	}
	each := map[string]string{}
	for _, m := range Measures() {
		each[m.Name] = m.Each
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
		if kind != "node" && kind != "link" { // of parts, which lists the nodes first
			kind = "node"
			if parts[kind][id] == nil || done[[3]string{row.Measure, kind, id}] {
				kind = "link"
			}
		}
		tags := parts[kind][id]
		if tags == nil && (row.Measure == "criticality" || row.Measure == "outage_share") {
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
