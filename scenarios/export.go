package scenarios

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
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
	var unbuilt map[world.Part]bool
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
