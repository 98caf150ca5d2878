package history

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"sort"
	"strconv"
	"strings"
	"time"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// settings is the [history] table.
type settings struct {
	table config.Value
	// source is the key file or snapshots.
	source config.Value
	outagelog.Options
	from, to instant
	gaps     [][2]instant

	built, retired []milestone
	// lag is in seconds, and NaN if it is not stated.
	lag    float64
	ignore *regexp.Regexp
}

// An instant is a time in the table, in seconds.
type instant struct {
	at    config.Value
	value float64
	dated bool
}

func readSettings(t config.Value) *settings {
	s := &settings{table: t, source: t.Get("file"), lag: math.NaN()}
	s.Unit, s.By = t.TimeUnit(), t.Get("by").Text()
	if t.Has("snapshots") {
		t.Refuse("beside history.snapshots", "file", "problems", "ignore", "lag")
		s.source = t.Get("snapshots")
	} else {
		t.Need("file")
	}
	if zone := t.Get("time_zone"); zone.Present() {
		if s.Zone = quantity.Zone(zone.Text()); s.Zone == nil {
			zone.Invalid("is not a time zone", `write a name such as "Europe/Berlin", or an offset such as "+01:00"`)
		}
	}
	if t.Has("date_order") {
		s.Order = map[string]quantity.DateOrder{"dmy": quantity.DayFirst, "mdy": quantity.MonthFirst}[t.Get("date_order").Choice()]
	}
	s.from, s.to = s.instant(t.Get("from")), s.instant(t.Get("to"))
	for _, gap := range t.Get("gaps").List() {
		ends := gap.Tuple("[from, to]")
		from, to := s.instant(ends[0]), s.instant(ends[1])
		if to.value <= from.value {
			gap.Invalid("does not end after it starts", "write [from, to]")
		}
		s.gaps = append(s.gaps, [2]instant{from, to})
	}
	s.built, s.retired = s.milestones(t.Get("built")), s.milestones(t.Get("retired"))
	if t.Has("lag") {
		s.lag = t.Get("lag").Duration() * t.Seconds()
	}
	for _, v := range t.Get("problems").List() {
		s.Problems = append(s.Problems, v.Text())
	}
	var patterns []string
	for _, v := range t.Get("ignore").List() {
		patterns = append(patterns, strings.ReplaceAll(regexp.QuoteMeta(v.ID()), `\*`, ".*"))
	}
	var err error
	if s.ignore, err = regexp.Compile("(?is)^(?:" + strings.Join(patterns, "|") + ")$"); err != nil {
		t.Get("ignore").Invalid("is too long", `use patterns, such as "printer*"`)
	}
	return s
}

func (s *settings) milestones(t config.Value) (list []milestone) {
	for _, part := range t.Table().Names() {
		list = append(list, milestone{s.instant(t.Get(part)), part})
	}
	return list
}

func (s *settings) instant(v config.Value) instant {
	word := v.Word()
	number, _ := strconv.ParseFloat(word, 64)
	if seconds, dated := quantity.Unix(number); dated {
		return instant{v, seconds, true}
	}
	if !quantity.IsDate(word) {
		return instant{v, v.Duration() * v.Seconds(), false}
	}
	calendar := quantity.Calendar{Zone: s.Zone, Order: s.Order}
	seconds, fault := calendar.Date(word)
	if fault != nil {
		v.Invalid(fault.Problem, fault.Remedy)
	}
	return instant{v, seconds, true}
}

// identity is the same for settings that give the same fit of one network.
func (s *settings) identity(p *study.Point) string {
	values := []any{s.Unit, s.from.value, s.to.value, s.lag, p.Run.Confidence}
	for _, key := range s.table.Names() {
		if key != "draw" && !strings.HasSuffix(key, "_factor") {
			values = append(values, key, s.table.Get(key).Plain())
		}
	}
	return fmt.Sprintf("%#v", values)
}

// A window is the time observed, in seconds.
type window struct {
	from, to float64
	dated    bool
	// gaps are in order, and apart.
	gaps []span
	lag  float64
	// unit is the scenario's time unit.
	unit string
	zone *time.Location
}

// defaultLag is the longest usual time between a monitor's checks, which is LibreNMS's and Icinga's.
const defaultLag = 300

// window settles the time observed. It records a mistake if there is none.
func (s *settings) window(log *outagelog.Log) window {
	w := window{from: log.First, to: log.Last, dated: log.Dated, lag: s.lag, unit: s.Unit, zone: cmp.Or(s.Zone, time.UTC)}
	if log.First > log.Last {
		w.dated = s.from.dated
	}
	w.from, w.to = w.stated(s.from, w.from), w.stated(s.to, w.to)
	for _, gap := range s.gaps {
		w.gaps = append(w.gaps, span{w.stated(gap[0], 0), w.stated(gap[1], 0)})
	}
	if log.Kind == outagelog.Samples {
		w.gaps = append(w.gaps, unsampled(log)...)
	}
	w.gaps = united(w.gaps)
	switch {
	case log.First > log.Last && !(w.from < w.to):
		s.table.Fail("the log has no record to say what time it covers", "set history.from and history.to")
	case !(w.from < w.to):
		s.table.Fail(fmt.Sprintf("the time observed, from %s to %s, is empty", w.spell(w.from), w.spell(w.to)), "set history.from and history.to around the records")
	}
	if math.IsNaN(w.lag) {
		w.lag = 0
		if w.dated && log.Kind != outagelog.Snapshots {
			w.lag = max(defaultLag, log.Step)
		}
	}
	return w
}

// stated returns a time from the table, which must be of the log's sort.
func (w window) stated(i instant, otherwise float64) float64 {
	switch {
	case !i.at.Present():
		return otherwise
	case i.dated && !w.dated:
		i.at.Invalid("is a date, and the log's times are bare numbers", "write a number too, or export the log with dates")
	case !i.dated && w.dated:
		i.at.Invalid("is not a date, and the log's times are", "write one, as in 2026-03-04")
	}
	return i.value
}

// inUnit converts seconds to the scenario's time unit.
func (w window) inUnit(seconds float64) float64 {
	return quantity.Duration{Amount: seconds, Unit: "s"}.In(w.unit)
}

// spell writes a time as the table would.
func (w window) spell(at float64) string {
	if !w.dated {
		return quantity.Format(w.inUnit(at))
	}
	return time.Unix(int64(at), 0).In(w.zone).Format(time.RFC3339)
}

// watched returns how much of the time between two instants is in no gap.
func (w window) watched(from, to float64) float64 {
	length := to - from
	first := sort.Search(len(w.gaps), func(i int) bool { return w.gaps[i][1] > from })
	for _, gap := range w.gaps[first:] {
		if gap[0] >= to {
			break
		}
		length -= max(0, min(to, gap[1])-max(from, gap[0]))
	}
	return max(0, length)
}
