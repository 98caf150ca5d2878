package outagelog

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/survival"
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

func (r *reader) seconds(d quantity.Duration) float64 {
	d.Unit = cmp.Or(d.Unit, r.Unit)
	return d.In("s")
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
	w := &rowReader{r, l, t, t.UnitAbove(), l.to >= 0 || l.of[part] >= 0 && l.of[part] == table.Column(t.Names, "link", "linkid")}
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
		w.skipped[bareLengths]++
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
		if at, dated = quantity.Unix(number); dated {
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
	bareLengths  = "bare lengths"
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
		for _, column := range w.wide {
			if cell := row.Cell(column); err == nil && cell != "" && cell != "undefined" {
				var s *Series
				if s, err = w.seriesOf(names[column], w.t.Header); err == nil {
					err = w.addState(s, at, cell, w.coding, row.Line)
				}
			}
		}
		return err
	}
}

var labelPair = regexp.MustCompile(`(\w+)="?([^",}]*)`)

// seriesName reads a name that may be a series of Prometheus, as in up{instance="a:9100"}.
func seriesName(heading string) Name {
	labels := map[string]string{}
	if _, inside, found := strings.Cut(heading, "{"); found {
		for _, m := range labelPair.FindAllStringSubmatch(inside, -1) {
			labels[m[1]] = m[2]
		}
	}
	name := labelled(labels)
	name.Text = cmp.Or(name.Text, heading)
	return name
}

// labelled names a series by the label that is likeliest to be its host.
func labelled(labels map[string]string) Name {
	name := Name{Check: labels["job"] + " " + labels["instance"]}
	for _, key := range []string{"host", "hostname", "node", "nodename", "monitor_name", "target", "instance", "job"} {
		name.Text = cmp.Or(name.Text, labels[key])
	}
	return name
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
		if ended = yes != (column == w.of[censored]); !known {
			ended, known = endWords[cell]
		}
		if !known {
			return w.t.Refuse(row, column, &quantity.Fault{Problem: "does not say whether the life ended in failure", Remedy: "write 1 or 0, or failed or censored"})
		}
	}
	return w.addLife(row.Line, seconds, ended)
}
