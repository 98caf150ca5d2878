package report

import (
	"cmp"
	"encoding/csv"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

var (
	planColumns = []string{
		"objective", "unit", "step", "add", "value", "stderr", "kind", "status",
		"gain", "margin", "downtime_saved_hours", "cost", "key", "setting", "as_good_low", "as_good_high",
	}
	// choiceColumns follow them where there are choices.
	choiceColumns = slices.Concat([]string{"user_hours_saved", "advice", "type", "rank", "gain_low", "gain_high", "per_cost", "wins"}, spreadColumns)
)

// PlanCSV writes a line for each plan's baseline, steps and best choice, and
// then for each choice alone. The best setting of a search has a line for each key.
func PlanCSV(w io.Writer, doc *result.Document) error {
	var header []string
	for _, key := range doc.Swept {
		header = append(header, text.Cell(key))
	}
	header = append(header, planColumns...)
	if slices.ContainsFunc(Plans(doc), func(p result.Plan) bool { return len(p.Alone) > 0 }) {
		header = append(header, choiceColumns...)
	}
	records := [][]string{header}
	for _, p := range Plans(doc) {
		// own goes under the rest of planColumns, and more under choiceColumns.
		add := func(step string, names []string, value result.Number, q result.Quality, own []string, more ...string) {
			record := make([]string, len(header))
			for i, key := range doc.Swept {
				record[i] = settingCell(p.Point[key])
			}
			cells := record[len(doc.Swept):]
			copy(cells, append([]string{p.Objective, p.Unit, step, text.Cell(strings.Join(names, ";")), full(&value), full(&q.Stderr), q.Kind, p.Status}, own...))
			copy(cells[len(planColumns):], more)
			records = append(records, record)
		}
		if p.Baseline != nil {
			add("0", nil, *p.Baseline, *p.BaselineQuality, nil, "", text.Cell(p.Advice))
		}
		for i, s := range p.Steps {
			add(strconv.Itoa(i+1), s.Add, s.Value, s.Quality, []string{full(&s.Gain), full(&s.Margin), full(s.DowntimeSaved), full(s.Cost)}, full(s.UserHoursSaved))
		}
		b := cmp.Or(p.Best, &result.Best{})
		if p.Best != nil && b.Point == nil {
			add("best", b.Add, b.Value, b.Quality, []string{"", "", full(b.DowntimeSaved), full(b.Cost)}, full(b.UserHoursSaved))
		}
		for _, key := range slices.Sorted(maps.Keys(b.Point)) {
			cells := []string{"", "", "", "", text.Cell(key), settingCell(b.Point[key])}
			if ends, ok := b.AsGood[key]; ok {
				cells = append(cells, full(&ends[0]), full(&ends[1]))
			}
			add("best", nil, b.Value, b.Quality, cells)
		}
		for _, c := range p.Alone {
			more := []string{full(c.UserHoursSaved), "", c.Type, strconv.Itoa(c.Rank), full(c.GainLow), full(c.GainHigh), full(c.PerCost), full(c.Wins)}
			add("alone", []string{c.Name}, c.Value, c.Quality, []string{full(&c.Gain), "", full(c.DowntimeSaved), full(c.Cost)}, append(more, spreadCells(c.Spread)...)...)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
