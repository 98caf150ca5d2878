package outagelog

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

func (w *rowReader) change(row table.Row) error {
	at, err := w.instant(row, w.of[moment])
	if err != nil || w.skips(row) {
		return err
	}
	cell := row.Cell(w.of[state])
	if w.of[state] < 0 {
		m := statusChange.FindStringSubmatch(row.Cell(w.of[description]))
		if m == nil {
			w.skipped["events that are no change of a device's status"]++
			return nil
		}
		cell = m[1]
	}
	s, err := w.seriesIn(row)
	if err != nil {
		return err
	}
	if kind := row.Cell(w.of[stateType]); kind == "0" || strings.EqualFold(kind, "soft") {
		w.skipped[softStates]++
		return nil
	}
	return w.addState(s, at, cell, w.coding, row.Line)
}

const softStates = "soft states, which the monitor had yet to confirm"

func (r *reader) addState(s *Series, at float64, cell string, c coding, line int) error {
	state, known := c.read(cell)
	switch {
	case !known && quantity.IsMissing(cell):
		state = Unknown
	case !known:
		return fault(line, table.Quote(cell)+" is not a state", "write up or down; as numbers, "+c.about)
	case state == noNews:
		return nil
	}
	r.sawDown = r.sawDown || state == Down
	s.Changes = append(s.Changes, Change{at, state})
	return nil
}

// wideRow returns the reader of rows with a column for each part.
func (w *rowReader) wideRow() func(table.Row) error {
	names := make([]Name, len(w.t.Names))
	for _, column := range w.wide {
		names[column] = seriesName(w.t.Names[column])
	}
	return func(row table.Row) error {
		at, err := w.instant(row, w.of[moment])
		if err != nil {
			return err
		}
		for _, column := range w.wide {
			cell := row.Cell(column)
			if cell == "" || cell == "undefined" {
				continue
			}
			s, err := w.seriesOf(names[column], w.t.Header)
			if err != nil {
				return err
			}
			if err := w.addState(s, at, cell, w.coding, row.Line); err != nil {
				return err
			}
		}
		return nil
	}
}

func (r *reader) orderChanges() {
	var newestFirst int
	for _, s := range r.log.Series {
		if n := len(s.Changes); n > 1 && (!r.repeats.has(s.Changes[0].At) || !r.repeats.has(s.Changes[n-1].At)) {
			newestFirst += cmp.Compare(s.Changes[0].At, s.Changes[n-1].At)
		}
	}
	for _, s := range r.log.Series {
		if newestFirst > 0 { // so that of two records at one time the later still wins
			slices.Reverse(s.Changes)
		}
		for i := 1; i < len(s.Changes) && r.repeats.count > 0; i++ {
			s.Changes[i].At = r.repeats.after(s.Changes[i-1].At, s.Changes[i].At)
			r.log.Last = max(r.log.Last, s.Changes[i].At)
		}
		slices.SortStableFunc(s.Changes, func(a, b Change) int { return cmp.Compare(a.At, b.At) })
		for i, c := range s.Changes {
			if c.State == Excused && !r.sawDown { // "unreachable" is then the monitor's word for down
				s.Changes[i].State = Down
			}
		}
	}
	steps := r.findSteps()
	late := 0
	for i, s := range r.log.Series {
		switch {
		case len(s.Changes) == 0:
		case steps != nil:
			s.Changes = sampled(s.Changes, cmp.Or(steps[i], r.log.Step))
		case s.Changes[0].State == Up:
			// It may have been down until then, or not yet watched.
			if s.Changes[0].At > r.log.First {
				late++
			}
			s.Changes = slices.Insert(s.Changes, 0, Change{math.Inf(-1), Unknown})
		}
		s.Changes = compact(s.Changes)
	}
	if late > 0 {
		r.note("The first record of %s is no failure, so the time before it is unobserved.", report.Count(late, "part"))
	}
}

// compact keeps the last change at each time, if it changes anything.
func compact(changes []Change) []Change {
	kept, state := changes[:0], Up
	for i, c := range changes {
		if c.State != state && (i == len(changes)-1 || changes[i+1].At > c.At) {
			kept, state = append(kept, c), c.State
		}
	}
	return kept
}
