package failure

import (
	"cmp"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

func (a *assigner) addProcess(options failure.Options) {
	net := a.p.Network
	scale := renewal.Scales(net, options.AddedLinks)
	process := study.Process{
		Name: "a failure law", Does: study.Fails, Account: study.InLaws, AddedLinks: options.AddedLinks,
		New:           func(w *world.World) world.Process { return failure.New(w, options) },
		DescribeGraph: func(g study.Graph) string { return describeGraph(g, options.AddedLinks, a.p.Moves()) },
		Exposed:       func(by float64) []world.Part { return renewal.MayBeDown(net, by) },
		Traits:        study.Traits{Deterministic: true, EventCost: blackoutCost(net, options.AddedLinks), EventRate: scale.EventRate, Relaxation: scale.Relaxation, Warmup: scale.Warmup},
	}
	renewed := renewal.Renewals(net)
	consider := func(law *network.Law, period float64, name func() string) {
		if law != nil && law.Uncovered > 0 && law.Uncovered < 1 {
			process.Deterministic = false
		}
		switch {
		case law == nil:
			return
		case law.Life == nil:
			process.Drawn, process.Deterministic = true, process.Deterministic && law.Availability == 0
			return
		case process.NoLongRun == "" && noLongRun(law, period) != "":
			process.NoLongRun = name() + " " + noLongRun(law, period)
		}
		process.Clock = true
		process.Deterministic = process.Deterministic && law.Life.Family == network.Fixed && (law.Repair == nil || law.Repair.Family == network.Fixed)
	}
	for i, n := range net.Nodes {
		consider(n.Law, renewed[world.Node(i)], func() string { return a.source.Name(world.Node(i)) })
	}
	for i, l := range net.Links {
		consider(l.Law, renewed[world.Link(i)], func() string { return a.source.Name(world.Link(i)) })
	}
	for _, g := range net.Groups {
		consider(g.Law, 0, func() string { return "group " + g.Name })
	}
	consider(options.AddedLinks, 0, func() string { return "a link" })
	addMaintenance(&process, net, scale)
	if net.TravelTime != nil && net.TravelTime.Family != network.Fixed {
		process.Deterministic = false
	}
	if added := options.AddedLinks; added != nil && added.Uncovered > 0 {
		process.Exposed = nil // every node, at a time that no listed law gives
	}
	if scale.Unsettled && process.NoLongRun == "" {
		a.p.Note("Some parts' cycles are so regular, or so skewed, that they take about %.2g %s to forget how they began, which is longer than the warm-up. "+
			"Long-run values may keep a start-up bias; run.warmup sets a longer one.", scale.Settling, a.p.Root.TimeUnit())
	}
	if process.Clock || process.Drawn || len(net.Standby) > 0 {
		a.p.Processes = append(a.p.Processes, process)
	}
}

// describeGraph gives the links that a drawing has added their law.
func describeGraph(g study.Graph, added *network.Law, moving bool) (unsolved string) {
	if moving && !g.LongRun && added != nil && added.Life != nil {
		return "a moving pair's link has a clock, so its state depends on when the pair met"
	}
	if len(g.Maintenance) > 0 && g.Features()&network.PlannedRenewal != 0 {
		return "maintenance renews parts, and the graph is not fixed"
	}
	for i := g.Listed; i < len(g.Links); i++ {
		g.Links[i].Law = added
	}
	return ""
}

// mostBetweenRenewals limits the failures that a steady start must go through.
const mostBetweenRenewals = 1e6

// noLongRun says why a part with a timed law has no long run, or returns "". The
// period is that of its renewals, or 0.
func noLongRun(law *network.Law, period float64) string {
	switch {
	case period > 0 && law.MinimalRepair && renewal.FailuresBetween(law, period) > mostBetweenRenewals:
		return "fails over a million times between renewals, which is too many to follow"
	case period > 0:
		return ""
	case law.Repair == nil:
		return "is never repaired"
	case law.MinimalRepair:
		return "grows ever older under minimal repair, unless maintenance renews it"
	}
	return ""
}

// addMaintenance adds what the schedules mean for the process.
func addMaintenance(process *study.Process, net *network.Network, scale renewal.Scale) {
	if len(net.Maintenance) == 0 {
		return
	}
	process.Clock, process.Period = true, scale.Period
	if scale.Tangled {
		process.NoLongRun = cmp.Or(process.NoLongRun, "a part with fixed times keeps in step with the maintenance, and the two take too long to repeat together")
	}
}

// blackoutCost returns the events that a failure costs on average, where an
// unhandled one visits every node and link twice, at a fifth of an event each.
func blackoutCost(net *network.Network, added *network.Law) int64 {
	var failures, unhandled float64
	count := func(law *network.Law) {
		if renewal.Timed(law) {
			failures, unhandled = failures+1/law.Life.Mean, unhandled+law.Uncovered/law.Life.Mean
		}
	}
	for _, law := range renewal.Laws(net) {
		count(law)
	}
	for _, g := range net.Groups {
		count(g.Law)
	}
	count(added)
	if unhandled == 0 {
		return 0
	}
	return 1 + int64(unhandled/failures*float64(len(net.Nodes)+len(net.Links))/5)
}
