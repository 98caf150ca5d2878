// Package outagelog reads what monitors export: outages, changes of state,
// samples of a state, lives, and snapshots of a map. It knows parts only by
// name. docs/how-to/history.md lists the forms and the limits.
//
// Time is linear in the input but for sorting each part's records, and so is memory.
package outagelog

import (
	"time"

	"dessim.example/dessim.git/internal/text/quantity"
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
	// Fold, if set, spells alike the names that are one part's, so that their records make one series.
	Fold func(name string) string
}
