package outagelog

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/config"
)

type reader struct {
	Options
	log *Log
	// series has them by each name as it is written, and byFolded by [Options.Fold].
	series, byFolded map[Name]*Series
	// These are of the file being read.
	file     string
	calendar quantity.Calendar
	// timed says that some time has been read, and so that Dated is settled.
	timed bool
	// statedKind is Samples or Changes where the format says which its states are.
	statedKind Kind
	sawDown    bool
	// bareLengths says that some length beside a date had no unit.
	bareLengths bool
	// skipped counts the records that were left out, by the reason.
	skipped map[string]int
	// otherProblems has the first few descriptions that were not taken for outages.
	otherProblems []string
	repeats       repeatedTimes
}

func newReader(o Options) *reader {
	return &reader{
		Options: o, log: &Log{First: math.Inf(1), Last: math.Inf(-1)}, skipped: map[string]int{},
		series: map[Name]*Series{}, byFolded: map[Name]*Series{},
		repeats: repeatedTimes{second: map[float64]float64{}, steady: map[int64]bool{}},
	}
}

var jsonStart = regexp.MustCompile(`^\s*(?:\{|\[\s*[\[\]{])`)

// Read reads files of one kind as one log. Any error is a [*config.Error].
func Read(files []config.File, o Options) (*Log, error) {
	r := newReader(o)
	for _, f := range files {
		data, err := text.Decode(f.Data)
		if err != nil {
			return nil, &config.Error{File: f.Name, Problem: "the file " + err.Error()}
		}
		r.file, r.calendar = f.Name, quantity.Calendar{Zone: o.Zone, Order: o.Order, Survey: func() quantity.DateOrder { return orderIn(data) }}
		switch head := data[:min(len(data), 4096)]; {
		case len(bytes.TrimSpace(data)) == 0:
			err = fault(0, "the file is empty", "export the log again")
		case jsonStart.Match(head):
			err = r.readJSON(data)
		case coreLogLine.Match(head):
			err = r.readCoreLog(data)
		default:
			err = r.readTable(data)
		}
		if err != nil {
			return nil, f.Place(err)
		}
	}
	return r.log, files[0].Place(r.finish())
}

func fault(line int, problem, remedy string) error {
	return &table.Error{Line: line, Problem: problem, Remedy: remedy}
}

// is records the kind of the file being read.
func (r *reader) is(kind Kind) error {
	if r.log.Kind != "" && r.log.Kind != kind {
		return fault(0, fmt.Sprintf("this file holds %s, and an earlier one %s", kind, r.log.Kind), "name files of one kind")
	}
	r.log.Kind = kind
	return nil
}

func (r *reader) note(format string, arguments ...any) {
	if note := fmt.Sprintf(format, arguments...); len(r.log.Notes) < 20 && !slices.Contains(r.log.Notes, note) {
		r.log.Notes = append(r.log.Notes, note)
	}
}

func (r *reader) doubt(format string, arguments ...any) {
	r.log.Doubts = append(r.log.Doubts, fmt.Sprintf(format, arguments...))
}

// count counts a record.
func (r *reader) count(line int) error {
	r.log.Records++
	if r.log.Records > maxRecords {
		return fault(line, fmt.Sprintf("the log exceeds the limit of %d records", maxRecords), "export a shorter time, or only the changes")
	}
	return nil
}

// seriesOf counts a record, and returns its series.
func (r *reader) seriesOf(name Name, line int) (*Series, error) {
	s := r.series[name]
	if s != nil {
		return s, r.count(line)
	}
	if len(r.series) == maxSeries {
		return nil, fault(line, fmt.Sprintf("the log exceeds the limit of %d parts", maxSeries), "export only those of the network")
	}
	key := r.folded(name)
	s = r.byFolded[key]
	if s == nil {
		s = &Series{Name: name, File: r.file, Line: line}
		r.byFolded[key], r.log.Series = s, append(r.log.Series, s)
	}
	r.series[name] = s
	return s, r.count(line)
}

// folded leaves a link's id alone, which is matched exactly.
func (r *reader) folded(name Name) Name {
	if r.Fold != nil && (!name.Link || name.To != "") {
		name.Text, name.To = r.Fold(name.Text), r.Fold(name.To)
	}
	return name
}

// stem is the name of the one part of a file that names none.
func (r *reader) stem() string {
	base := strings.TrimSuffix(filepath.Base(r.file), ".gz")
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}

// saw widens the span of the log.
func (r *reader) saw(at float64, dated bool) *quantity.Fault {
	if r.timed && dated != r.log.Dated {
		return &quantity.Fault{Problem: "is not like the times before it: one is a date, and the other a bare number", Remedy: "write them all one way"}
	}
	if !(math.Abs(at) < maxSeconds) {
		return tooLong
	}
	r.timed, r.log.Dated, r.log.First, r.log.Last = true, dated, min(r.log.First, at), max(r.log.Last, at)
	return nil
}

var tooLong = &quantity.Fault{Problem: "is over 30 million years", Remedy: "correct it, or its unit"}

// finish turns the records into each series' changes.
func (r *reader) finish() error {
	log := r.log
	if log.Records == 0 && r.skipped[otherProblem] > 0 {
		return fault(0, "none of the problems says that a host is unreachable; among them is "+r.otherProblems[0], `name those that are outages, as in history.problems = ["Link down"]`)
	}
	if log.Records == 0 && (log.Kind == "" || log.Kind == Lives || len(r.skipped) > 0) {
		return fault(0, "the log has no record of a part's being up or down", "export outages, changes of state or lives, and check any history.problems")
	}
	switch log.Kind {
	case Outages:
		r.mergeOutages()
	case Changes:
		r.orderChanges()
	}
	r.doubtRepeats()
	if r.bareLengths {
		r.doubt("The log's lengths have no unit, and are taken in %s. Put the unit in their heading, as in \"duration (s)\".", r.Unit)
	}
	if count := r.skipped[otherProblem]; count > 0 {
		r.doubt("Of the problems, %d do not say that a host is unreachable, and are left out, such as %s. history.problems lists those that are outages.",
			count, strings.Join(r.otherProblems, ", "))
	}
	for _, reason := range slices.Sorted(maps.Keys(r.skipped)) {
		if reason != otherProblem {
			r.note("Left out %s: %d.", reason, r.skipped[reason])
		}
	}
	// Spreadsheets count days from 1900, which puts these between 2009 and 2050.
	first, last := quantity.Duration{Amount: log.First, Unit: "s"}.In(r.Unit), quantity.Duration{Amount: log.Last, Unit: "s"}.In(r.Unit)
	if r.timed && !log.Dated && r.Unit != "d" && first > 40_000 && last < 55_000 {
		r.doubt("The log's times are taken as numbers in %s, but look like a spreadsheet's dates. Format them as dates, or put (d) in their headings.", r.Unit)
	}
	return nil
}
