package gateway

import (
	"context"

	"dessim.example/dessim.git/scenarios/internal/study"
)

var nodeFrequency = &study.Measure{
	Name: "node_failure_frequency", Family: "Service", Each: "node", Unit: study.PerTime, LowerIsBetter: true, Counts: true,
	Title:      "Outages at each node",
	Definition: "How often a node loses service.",
	Check:      study.All(needsGateways, study.NeedsClock, study.NeedsLongRun), Rows: study.EachNode, Solve: solveFrequencies, Remark: study.InTheLongRun,
	Observe: study.By(outages, (*study.Shares).Of),
}

// outages counts, for each node, how often it ceases to be served.
var outages = &study.Experiment[study.Shares]{Name: "outages of service", Design: designOutages}

func designOutages(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[study.Shares] {
	best, worst := p.Best(), p.Worst()
	for _, r := range rows {
		if best != nil && !best.Served(r.Index) {
			r.Fix(0, "the node has no service to lose, even with everything up")
		} else if worst != nil && worst.Served(r.Index) {
			r.Fix(0, "the node is served whatever fails")
		}
	}
	nodes := len(p.Network.Nodes)
	return study.DesignOnsets(ctx, p, rows, nodes, int64(1+nodes/4), lookForUnserved)
}
