// Package outagelog reads what monitors export: outages, changes of state,
// samples of a state, lives, and snapshots of a map. It knows parts only by
// name. docs/how-to/history.md lists the forms and the limits.
//
// Time is linear in the input but for sorting each part's records, and so is memory.
package outagelog

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/survival"
)

// Limits, beside [text.MaxBytes] and [table.MaxColumns].
const (
	maxRecords = 20_000_000
	maxSeries  = 1_000_000
	maxDepth   = 20
	maxSeconds = 1e15 // keeps sums of times finite
)

// A Kind is what a log's records are.
type Kind string

// The kinds.
const (
	Outages   Kind = "outages"
	Changes   Kind = "changes"
	Samples   Kind = "samples"
	Lives     Kind = "lives"
	Snapshots Kind = "snapshots"
)

// A State is what is known of a part.
type State uint8

// The states.
const (
	Up State = iota
	// Unknown says that the monitor was not looking.
	Unknown
	Down
	// Excused is down for a cause that is not the part's own.
	Excused

	noNews // of a record that leaves the state as it was
)

// A Change says that a state holds from a time, in seconds, until the next change.
type Change struct {
	At    float64
	State State
}

// A Name is how a log refers to a part: by Text, or as the link from Text to To.
type Name struct {
	Text, To string
	// Link says that the part is known to be one. Parallel counts a snapshot's
	// links between one pair from 1, and is 0 for all of them.
	Link     bool
	Parallel int
	// Check tells apart the series that watch one part.
	Check string
}

func (n Name) String() string {
	if n.To != "" {
		return n.Text + "-" + n.To
	}
	return n.Text
}

// A Series is the records under one name.
type Series struct {
	Name
	// File and Line locate the first record.
	File string
	Line int
	// Class is the value in the column [Options.By], if there is one.
	Class string
	// Changes are in order, and the state before the first is Up. In
	// snapshots there is an entry for each that shows the part.
	Changes []Change

	outages []outage
}

// A Log is what some files hold. Its times are in seconds.
type Log struct {
	Kind    Kind
	Records int
	Series  []*Series
	Lives   []survival.Spell
	// Dated says that times count from 1970, and are not bare numbers.
	Dated       bool
	First, Last float64
	// Step is the usual time between samples.
	Step float64
	// Taken lists the times of snapshots. Missing is the state of a node that one does not show.
	Taken   []float64
	Missing State
	// Notes say how the files were read, and Doubts what may have been misread.
	Notes, Doubts []string
}

// Options adjust the reading.
type Options struct {
	// Unit is that of bare numbers.
	Unit  string
	Zone  *time.Location
	Order quantity.DateOrder
	// By names a column that gives each part's class.
	By string
	// Problems, if set, keeps only the records whose description holds one of these.
	Problems []string
}

type reader struct {
	Options
	log    *Log
	series map[Name]*Series
	// These are of the file being read.
	file     string
	calendar quantity.Calendar
	// timed says that some time has been read, and so that Dated is settled.
	timed bool
	// sampling is 1 or −1 where the format says whether its records are samples.
	sampling int
	sawDown  bool
	// skipped counts the records that were left out, by the reason.
	skipped map[string]int
	// otherProblems has the first few descriptions that were not taken for outages.
	otherProblems []string
	repeats       repeats
}

func newReader(o Options) *reader {
	return &reader{
		Options: o, log: &Log{First: math.Inf(1), Last: math.Inf(-1)}, series: map[Name]*Series{}, skipped: map[string]int{},
		repeats: repeats{second: map[float64]float64{}, steady: map[int64]bool{}},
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

var dayAndMonth = regexp.MustCompile(`(?:^|[\s,;|"])(\d\d?[/.-]\d\d?[/.-](?:\d{4}|\d\d))(?:$|[\s,;|"T])`)

// orderIn looks for a date that settles the order of day and month.
func orderIn(data []byte) quantity.DateOrder {
	for line := range bytes.Lines(data) {
		for _, m := range dayAndMonth.FindAllSubmatch(line, -1) {
			// Points may be those of a version, and put the day first anyway.
			if order := quantity.OrderOf(string(m[1])); order != quantity.OrderUnknown && !bytes.Contains(m[1], []byte(".")) {
				return order
			}
		}
	}
	return quantity.OrderUnknown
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
	if r.log.Records++; r.log.Records > maxRecords {
		return fault(line, fmt.Sprintf("the log exceeds the limit of %d records", maxRecords), "export a shorter time, or only the changes")
	}
	return nil
}

// seriesOf counts a record, and returns its series.
func (r *reader) seriesOf(name Name, line int) (*Series, error) {
	s := r.series[name]
	if s == nil {
		if len(r.series) == maxSeries {
			return nil, fault(line, fmt.Sprintf("the log exceeds the limit of %d parts", maxSeries), "export only those of the network")
		}
		s = &Series{Name: name, File: r.file, Line: line}
		r.series[name], r.log.Series = s, append(r.log.Series, s)
	}
	return s, r.count(line)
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
