package report

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
)

// Lists longer than these are abridged; JSON and CSV never are.
const (
	maxParts       = 30
	maxCurvePoints = 41
)

// abridge picks the rows to show of one point's list, and describes the rest.
// A row that disagrees, or has a published value, is always shown.
func abridge(m result.Measure, rows []*result.Row) (shown []*result.Row, omission string) {
	var keep func(i int) bool
	switch n := len(rows); {
	case m.Curve == "" && n > maxParts && m.Each != "":
		rows = WorstFirst(m, rows)
		keep = func(i int) bool { return i < maxParts/2 }
	case m.Curve != "" && n > maxCurvePoints:
		step := (n + 18) / 20
		keep = func(i int) bool { return i%step == 0 || i == n-1 }
	default:
		return rows, ""
	}
	low, high, inconclusive := math.Inf(1), math.Inf(-1), 0
	for i, row := range rows {
		if keep(i) || row.Verdict == result.Disagrees || row.Published != nil {
			shown = append(shown, row)
			continue
		}
		if v := Best(row); !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
		if row.Verdict == result.Inconclusive {
			inconclusive++
		}
	}
	if len(shown) == len(rows) {
		return shown, ""
	}
	noun := "point"
	if m.Curve == "" {
		noun = m.Each
	}
	omission = "… and " + Count(len(rows)-len(shown), "more "+noun)
	if m.Curve == "" && low <= high {
		omission += ", from " + Number(low) + " to " + Number(high)
	}
	if inconclusive > 0 {
		omission += fmt.Sprintf(", %d inconclusive", inconclusive)
	}
	return shown, omission
}

// Shorten keeps the first lines, up to limit, and every later one that
// disagrees, under its group's name. It returns how many it dropped.
func (s *Sheet) Shorten(limit int) (dropped int) {
	if len(s.Lines) <= limit {
		return 0
	}
	kept, group := slices.Clone(s.Lines[:limit]), ""
	for _, line := range s.Lines[limit:] {
		if line.Verdict != result.Disagrees {
			dropped++
			continue
		}
		if line.group != group {
			group = line.group
			kept = append(kept, Line{Text: "… " + group + ", where it disagrees"})
		}
		kept = append(kept, line)
	}
	s.Lines = kept
	return dropped
}
