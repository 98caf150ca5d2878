package outagelog

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

// An outage that is still open ends at infinity.
type outage struct {
	from, to float64
	line     int
}

func (w *rowReader) outage(row table.Row) error {
	from, err := w.instant(row, w.of[moment])
	if err != nil {
		return err
	}
	to, column := math.Inf(1), w.of[end]
	if column < 0 {
		column = w.of[length]
	}
	switch cell := row.Cell(column); {
	case quantity.IsMissing(cell) || openWords[word(cell)] || cell == "0" && column == w.of[end] && w.log.Dated:
	case column == w.of[end]:
		to, err = w.instant(row, column)
		to = w.repeats.after(from, to)
		w.log.Last = max(w.log.Last, to)
	default:
		lasted, bad := w.duration(row, column)
		if bad == nil {
			bad = w.saw(from+lasted, w.log.Dated)
		}
		err = w.t.Refuse(row, column, bad)
		if lasted < 0 || !openWords[word(row.Cell(w.of[state]))] {
			to = from + lasted
		}
	}
	switch {
	case err != nil:
		return err
	case to < from:
		return fault(row.Line, "this outage ends before it starts: "+table.Quote(row.Cell(w.of[moment]))+", then "+table.Quote(row.Cell(column)),
			"correct or remove the row; if the clocks went back that night, set history.time_zone")
	case w.skips(row):
		return nil
	}
	s, err := w.seriesIn(row)
	if err == nil {
		s.outages = append(s.outages, outage{from, to, row.Line})
	}
	return err
}

func (r *reader) mergeOutages() {
	var overlapping, empty, swallowed int
	for _, s := range r.log.Series {
		slices.SortFunc(s.outages, func(a, b outage) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
		current := outage{to: math.Inf(-1)}
		for _, o := range s.outages {
			switch {
			case o.from == o.to:
				empty++
			case o.from > current.to:
				current = o
				s.Changes = append(s.Changes, Change{o.from, Down}, Change{o.to, Up})
			case math.IsInf(current.to, 1) && o.from > current.from && !math.IsInf(o.to, 1):
				swallowed++
				if swallowed == 1 {
					r.doubt("The outage of %s at line %d has no end, so it lasts to the end of the log, over later ones that did end. Give it its end, or remove it.", s.Name, current.line)
				}
			default:
				overlapping++
				if o.to > current.to {
					current.to, current.line, s.Changes[len(s.Changes)-1].At = o.to, o.line, o.to
				}
			}
		}
		s.outages = nil
	}
	if overlapping+swallowed > 0 {
		r.note("Merged outages that overlap or touch another of the same part: %d.", overlapping+swallowed)
	}
	if empty > 0 {
		r.note("Left out outages of no length: %d.", empty)
	}
}
