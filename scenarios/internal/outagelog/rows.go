package outagelog

import (
	"cmp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

// sampleRows is how many records decide what a table's columns hold.
const sampleRows = 200

func (r *reader) readTable(data []byte) error {
	t := findTable(data)
	if t == nil {
		return r.readList(data)
	}
	sample := slices.DeleteFunc(table.Sample(data, t.Separator), func(row table.Row) bool { return row.Line < t.First || row.Comment })
	visit, err := r.visitor(t, sample)
	if err != nil {
		return err
	}
	return t.Each(visit)
}

func (r *reader) seconds(d quantity.Duration) float64 {
	d.Unit = cmp.Or(d.Unit, r.Unit)
	return d.In("s")
}

// A rowReader reads the records of one table.
type rowReader struct {
	*reader
	layout
	t *table.Table
	// unit is one that a title states.
	unit string
	// links says that the parts are known to be links.
	links bool
}

// visitor returns the function that reads each of a table's records.
func (r *reader) visitor(t *table.Table, sample []table.Row) (func(table.Row) error, error) {
	l, err := r.arrange(t, sample)
	if err != nil {
		return nil, err
	}
	w := &rowReader{reader: r, layout: l, t: t, unit: t.UnitAbove()}
	w.links = l.to >= 0 || l.of[part] >= 0 && l.of[part] == table.Column(t.Names, "link", "linkid")
	t.Numeric = func(i int) (numeric, small bool) {
		return i == l.of[length] || i == l.of[moment] || i == l.of[end], false
	}
	if r.Problems != nil && l.of[description] < 0 {
		return nil, fault(t.Header, "history.problems has no column to match", "head one problem or message, or remove the key")
	}
	w.describe(sample)
	t.Keys = []int{l.of[moment]}
	if l.kind != Lives && l.wide == nil && l.of[part] >= 0 {
		t.Keys = append(t.Keys, l.of[part])
	}
	if l.to >= 0 {
		t.Keys = append(t.Keys, l.to)
	}
	visit := w.change
	switch {
	case l.kind == Lives:
		t.Keys, visit = []int{l.of[length]}, w.life
	case l.kind == Outages:
		visit = w.outage
	case l.wide != nil:
		visit = w.wideRow()
	}
	return visit, r.is(l.kind)
}

// describe says how the columns were taken, since that is partly a guess.
func (w *rowReader) describe(sample []table.Row) {
	var said []string
	say := func(column int, as string) {
		if column >= 0 {
			said = append(said, table.Quote(w.t.Name(column))+" as "+as)
		}
	}
	if w.kind != Lives {
		say(w.of[part], "the part")
		say(w.to, "its other end")
	}
	if w.kind != Lives && w.of[part] < 0 && w.wide == nil {
		said = append(said, "each file as that of one part, since no column names any")
	}
	switch {
	case w.kind == Lives:
		say(w.of[length], "the life")
		say(w.of[censored], "whether it was still running")
		if w.of[censored] < 0 {
			say(w.of[failed], "whether it ended in failure")
		}
		if max(w.of[censored], w.of[failed]) < 0 {
			said = append(said, "every life as ended in failure")
		}
	case w.kind == Outages && w.of[end] >= 0:
		say(w.of[moment], "the start")
		say(w.of[end], "the end")
	case w.kind == Outages:
		say(w.of[moment], "the start")
		say(w.of[length], "the length")
	case w.wide != nil:
		say(w.of[moment], "the time, and each other column as a part, where "+w.coding.about)
	default:
		say(w.of[moment], "the time")
		if c := contentIn(sample, w.of[state]); c == flags || c == numbers {
			say(w.of[state], "the state, where "+w.coding.about)
		} else {
			say(w.of[state], "the state")
		}
	}
	w.note("Read %s.", strings.Join(said, ", "))
}

// duration reads a cell in seconds.
func (w *rowReader) duration(row table.Row, column int) (float64, *quantity.Fault) {
	d, fault := w.t.Values().Duration(row.Cell(column), quantity.Context{Unit: cmp.Or(w.t.Unit(column), w.unit), Long: w.kind == Lives})
	if d.Unit == "" && d.Amount != 0 && fault == nil && w.log.Dated {
		w.bareLengths = true
	}
	return w.seconds(d), fault
}

// instant reads a date, a Unix time, or the time since some origin.
func (w *rowReader) instant(row table.Row, column int) (float64, error) {
	cell := row.Cell(column)
	if column == w.of[moment] && w.clock >= 0 {
		cell += " " + row.Cell(w.clock)
	}
	at, fault := w.calendar.Date(cell)
	dated := fault == nil
	if dated {
		at = w.firstPassing(cell, at, row.Line)
	}
	if fault.OrderInDoubt() {
		fault = &quantity.Fault{Problem: fault.Problem, Remedy: `set history.date_order to "dmy" or "mdy", or ` + fault.Remedy}
	}
	if !dated && !quantity.IsDate(cell) {
		number, notNumber := w.t.Values().Number(cell, false)
		at, dated = quantity.Unix(number)
		if dated {
			fault = nil
		} else if since, notLength := w.duration(row, column); notLength == nil && !strings.Contains(cell, ":") {
			at, fault = since, nil
		} else if notNumber != nil && quantity.InDoubt(cell) {
			fault = notNumber
		}
	}
	if fault == nil {
		fault = w.saw(at, dated)
	}
	return at, w.t.Refuse(row, column, fault)
}

func (w *rowReader) seriesIn(row table.Row) (*Series, error) {
	name := Name{Text: row.Cell(w.of[part]), To: row.Cell(w.to), Link: w.links, Check: row.Cell(w.of[check])}
	if w.of[part] < 0 {
		name.Text = w.stem()
	} else if strings.HasSuffix(name.Text, "}") {
		name = seriesName(name.Text)
	}
	s, err := w.seriesOf(name, row.Line)
	if err == nil && s.Class == "" {
		s.Class = row.Cell(w.class)
	}
	return s, err
}

const (
	otherProblem = "problems that do not say that the host is unreachable"
	notAsked     = "records that history.problems does not match"
)

// skips reports whether a record is about something other than the part's being down.
func (w *rowReader) skips(row table.Row) bool {
	about, reason := row.Cell(w.of[description]), ""
	switch {
	case w.of[part] >= 0 && !quantity.IsMissing(row.Cell(w.of[service])) && w.kind == Changes:
		reason = "records of a host's services"
	case w.Problems != nil:
		about = strings.ToLower(about)
		if !slices.ContainsFunc(w.Problems, func(p string) bool { return strings.Contains(about, strings.ToLower(p)) }) {
			reason = notAsked
		}
	case w.alerts && !unreachable.MatchString(about):
		reason = otherProblem
		if quoted := table.Quote(about); len(w.otherProblems) < 3 && !slices.Contains(w.otherProblems, quoted) {
			w.otherProblems = append(w.otherProblems, quoted)
		}
	}
	if reason != "" {
		w.skipped[reason]++
	}
	return reason != ""
}
