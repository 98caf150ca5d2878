package gateway

import (
	"context"
	"math"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

var nodeFrequency = &study.Measure{
	Name: "node_failure_frequency", Family: "Service", Each: "node", Unit: study.PerTime, LowerIsBetter: true, Counts: true,
	Title:      "Outages at each node",
	Definition: "How often a node loses service.",
	Check:      study.All(needsGateways, study.NeedsClock, study.NeedsLongRun), Rows: study.EachNode, Solve: solveFrequencies, Remark: study.InTheLongRun,
	Observe: study.By(outages, func(s *study.Shares, r *study.Row) study.Sample { return s.Of(r.Index) }),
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

// AddYearly gives the rows of each node's service its hours offline and its
// outages in a year. Beside an availability, the outages are given only if exact.
func AddYearly(ctx context.Context, p *study.Point, rows []result.Row) {
	year := quantity.HoursPerYear * 3600 / p.Root.Seconds()
	var frequencies map[string]float64
	for i := range rows {
		row := &rows[i]
		value := report.Best(row)
		switch {
		case row.Check != "" || math.IsNaN(value):
		case row.Measure == nodeFrequency.Name && !onlyBounded(row):
			row.OutagesPerYear = new(result.Number(value * year))
		case row.Measure == "node_availability" && !onlyBounded(row):
			row.OfflineHours = new(result.Number((1 - value) * quantity.HoursPerYear))
			if row.Analytic == nil || row.Analytic.Kind != result.Exact {
				continue
			}
			if frequencies == nil {
				frequencies = exactFrequencies(ctx, p)
			}
			// A node that is never served has no outages, which would read as praise.
			if frequency, ok := frequencies[string(row.Of)]; ok && value > 0 {
				row.OutagesPerYear = new(result.Number(frequency * year))
			}
		}
	}
}

// onlyBounded reports whether a row's best value comes from a run that saw too little.
func onlyBounded(row *result.Row) bool {
	return row.Simulated != nil && row.Simulated.Bound && (row.Analytic == nil || row.Analytic.Kind != result.Exact)
}

// exactFrequencies returns those that can be calculated, by the node's id.
func exactFrequencies(ctx context.Context, p *study.Point) map[string]float64 {
	frequencies := map[string]float64{}
	var rows []*study.Row
	for _, key := range study.EachNode(p) {
		rows = append(rows, &study.Row{Measure: nodeFrequency, Key: key})
	}
	if nodeFrequency.Check(p) != nil || solveFrequencies(ctx, p, rows) != nil {
		return frequencies
	}
	for _, r := range rows {
		if r.Answer != nil && r.Answer.Kind == result.Exact {
			frequencies[r.Of] = r.Answer.Value
		}
	}
	return frequencies
}
