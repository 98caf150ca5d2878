package history

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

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
		s.Zone = quantity.Zone(zone.Text())
		if s.Zone == nil {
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
	s.ignore, err = regexp.Compile("(?is)^(?:" + strings.Join(patterns, "|") + ")$")
	if err != nil {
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
	// A time may be an expression, whose text is the same at every point.
	for _, gap := range s.gaps {
		values = append(values, gap[0].value, gap[1].value)
	}
	for _, m := range slices.Concat(s.built, s.retired) {
		values = append(values, m.value)
	}
	for _, key := range s.table.Names() {
		if key != "draw" && !strings.HasSuffix(key, "_factor") {
			values = append(values, key, s.table.Get(key).Plain())
		}
	}
	return fmt.Sprintf("%#v", values)
}
