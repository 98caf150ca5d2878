package outagelog

import (
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/survival"
)

// readList reads one life on each line, all of which ended.
func (r *reader) readList(data []byte) error {
	times, err := table.Times(data, true)
	if err != nil || times == nil {
		return fault(1, "this is not a log of outages, changes or lives", "export it as CSV or JSON, and "+wanted)
	}
	r.note("No column says which lives were still running, so all are taken to have ended in failure.")
	for _, t := range times {
		if err := r.addLife(t.Line, r.seconds(t.Duration), true); err != nil {
			return err
		}
	}
	return r.is(Lives)
}

func (r *reader) addLife(line int, seconds float64, ended bool) error {
	switch {
	case seconds == 0 && !ended:
	case !(seconds > 1/maxSeconds && seconds < maxSeconds):
		return fault(line, "this life is not a positive, finite time", "correct it, or remove the row")
	default:
		r.log.Lives = append(r.log.Lives, survival.Spell{Length: seconds, Ended: ended})
	}
	return r.count(line)
}

func (w *rowReader) life(row table.Row) error {
	if i := slices.IndexFunc(row.Cells, table.IsTotal); i >= 0 {
		return fault(row.Line, table.Quote(row.Cells[i])+" seems to be a row of totals", "remove it")
	}
	seconds, bad := w.duration(row, w.of[length])
	if bad != nil {
		return w.t.Refuse(row, w.of[length], bad)
	}
	column, ended := w.of[censored], true
	if column < 0 {
		column = w.of[failed]
	}
	if column >= 0 {
		cell := strings.Replace(word(row.Cell(column)), ",", ".", 1)
		yes, known := truthWords[cell]
		ended = yes != (column == w.of[censored])
		if !known {
			ended, known = endWords[cell]
		}
		if !known {
			return w.t.Refuse(row, column, &quantity.Fault{Problem: "does not say whether the life ended in failure", Remedy: "write 1 or 0, or failed or censored"})
		}
	}
	return w.addLife(row.Line, seconds, ended)
}
