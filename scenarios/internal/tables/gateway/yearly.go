package gateway

import (
	"context"
	"math"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// A Yearly gives the rows of each node's service its hours offline and its
// outages in a year. Beside an availability, the outages are given only if exact.
type Yearly struct {
	// year is in the point's time unit, and frequencies are by the node's id.
	year        float64
	frequencies map[string]float64
}

// AskYearly has the solving of the point's node_availability find the nodes' outages
// too. That takes several times as long, and so must be a part of its progress.
func AskYearly(p *study.Point) *Yearly {
	y := &Yearly{year: quantity.HoursPerYear * 3600 / p.Root.Seconds()}
	study.Put(p, y)
	return y
}

// AddTo adds to the rows that the point's evaluation gave.
func (y *Yearly) AddTo(rows []result.Row) {
	for i := range rows {
		row := &rows[i]
		value := report.Best(row)
		switch {
		case row.Check != "" || math.IsNaN(value):
		case row.Measure == nodeFrequency.Name && !onlyBounded(row):
			row.OutagesPerYear = new(result.Number(value * y.year))
		case row.Measure == "node_availability" && !onlyBounded(row):
			row.OfflineHours = new(result.Number((1 - value) * quantity.HoursPerYear))
			if row.Analytic == nil || row.Analytic.Kind != result.Exact {
				continue
			}
			// A node that is never served has no outages, which would read as praise.
			if frequency, ok := y.frequencies[string(row.Of)]; ok && value > 0 {
				row.OutagesPerYear = new(result.Number(frequency * y.year))
			}
		}
	}
}

// onlyBounded reports whether a row's best value comes from a run that saw too little.
func onlyBounded(row *result.Row) bool {
	return row.Simulated != nil && row.Simulated.Bound && (row.Analytic == nil || row.Analytic.Kind != result.Exact)
}

// solveOutages keeps the frequencies that can be calculated exactly. Its only error is the context's.
func (y *Yearly) solveOutages(ctx context.Context, p *study.Point) error {
	var rows []*study.Row
	for _, key := range study.EachNode(p) {
		rows = append(rows, &study.Row{Measure: nodeFrequency, Key: key})
	}
	err := solveFrequencies(ctx, p, rows)
	y.frequencies = map[string]float64{}
	for _, r := range rows {
		if r.Answer != nil && r.Answer.Kind == result.Exact {
			y.frequencies[r.Of] = r.Answer.Value
		}
	}
	return err
}
