package gateway

import (
	"context"
	"fmt"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// Sizes holds the measure of how many terminals an outage takes.
var Sizes = study.Model{Words: words, Measures: []*study.Measure{{
	Name: "unserved_at_least", Family: study.LongRunFamily, Curve: "terminals", Scale: stats.Probability, LowerIsBetter: true,
	Title: "Share of time that so many or more are unserved", Axis: "terminals unserved",
	Definition: "The share of time that k or more terminals are unserved, for k from 1.",
	Check:      study.All(fewEnoughTerminals, study.NeedsLongRun), Rows: sizeRows, Solve: solveSizes,
	Observe: study.By(outageSizes, (*study.Shares).Of),
}}}

const mostSizes = 10_000

func fewEnoughTerminals(p *study.Point) *study.Refusal {
	if terminals := len(p.Network.Terminals); terminals == 0 || terminals > mostSizes {
		return &study.Refusal{Problem: fmt.Sprintf("has a row for each terminal, and there are %d", terminals), Remedy: "list from 1 to 10,000 in network.terminals"}
	}
	return nil
}

func sizeRows(p *study.Point) []study.Key {
	keys := make([]study.Key, len(p.Network.Terminals))
	for i := range keys {
		keys[i] = study.Key{At: float64(i + 1), Index: i}
	}
	return keys
}

// outageSizes observes, as condition i, that over i terminals are unserved.
var outageSizes = &study.Experiment[study.Shares]{Name: "outage sizes", Design: designSizes}

func designSizes(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[study.Shares] {
	noteSource(p, rows)
	fixSizes(p, rows)
	sizes, cost := len(p.Network.Terminals), int64(1+len(p.Network.Nodes)/16)
	plain := study.DesignShares(ctx, p, rows, sizes, cost, sizesReached)
	if design, chosen := plain.InSnapshots(ctx, p, rows, 0); chosen {
		return design
	}
	plain.Batched = sizesInBatches(p)
	return plain.Design
}

func sizesReached(w *world.World) study.Look {
	return func(held []int) []int {
		for i := range w.Unserved() {
			held = append(held, i)
		}
		return held
	}
}

// fixSizes fixes the sizes that are always reached, and those that never are.
func fixSizes(p *study.Point, rows []*study.Row) {
	best, worst := p.Best(), p.Worst()
	if best == nil {
		return
	}
	least, most := best.Unserved(), len(p.Network.Terminals)
	if worst != nil {
		most = worst.Unserved()
	}
	for _, r := range rows {
		if r.Index < least {
			r.Fix(1, "so many are unserved even with everything up")
		} else if r.Index >= most {
			r.Fix(0, "fewer are unserved whatever fails")
		}
	}
}

// noteSource names the source, where that is just the first terminal.
func noteSource(p *study.Point, rows []*study.Row) {
	if c := p.Network.Criterion(); !c.FromGateways && !c.AnyComponent {
		for _, r := range rows {
			r.Note("with no gateways, a terminal is served while it is reached from %s", p.Network.Nodes[c.Sources[0]].ID)
		}
	}
}
