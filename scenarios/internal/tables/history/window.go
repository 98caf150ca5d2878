package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
)

// A span is a stretch of time, from and to.
type span = [2]float64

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
		s.table.Fail(fmt.Sprintf("the time observed, from %s to %s, is empty", w.format(w.from), w.format(w.to)), "set history.from and history.to around the records")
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

// format writes a time as the table would.
func (w window) format(at float64) string {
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

func (h *history) describeWindow(s *settings, log *outagelog.Log) {
	switch from, to := s.from.at.Present(), s.to.at.Present(); {
	case log.Kind == outagelog.Samples || log.Kind == outagelog.Snapshots:
	case !from && !to:
		h.windowNote = []string{fmt.Sprintf("The log is taken to cover the time from its first record to its last, %s to %s. "+
			"If the monitor ran longer, the fitted rates are too high: set history.from and history.to.", h.format(h.from), h.format(h.to))}
	case !from:
		h.windowNote = []string{fmt.Sprintf("The log is taken to start with its first record, at %s; history.from sets another start.", h.format(h.from))}
	case !to:
		h.windowNote = []string{fmt.Sprintf("The log is taken to end with its last record, at %s; history.to sets another end.", h.format(h.to))}
	}
	switch {
	case log.Records == 0:
	case log.Last < h.from || log.First > h.to:
		h.doubt("The log's records, from %s to %s, are all outside the time observed. Check history.from and history.to.", h.format(log.First), h.format(log.Last))
	case log.First < h.from || log.Last > h.to:
		h.note("The log runs from %s to %s; what is outside history.from and history.to is left out.", h.format(log.First), h.format(log.Last))
	}
}

// unsampled returns the stretches in which no series has a sample.
func unsampled(log *outagelog.Log) (gaps []span) {
	var sampled []span
	for _, s := range log.Series {
		for i := 1; i < len(s.Changes); i++ {
			if s.Changes[i-1].State != outagelog.Unknown {
				sampled = append(sampled, span{s.Changes[i-1].At, s.Changes[i].At})
			}
		}
	}
	last := math.Inf(-1)
	for _, s := range united(sampled) {
		gaps, last = append(gaps, span{last, s[0]}), s[1]
	}
	return append(gaps, span{last, math.Inf(1)})
}

// united sorts spans, and joins those that overlap or touch.
func united(spans []span) (joined []span) {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a[0], b[0]) })
	for _, s := range spans {
		if last := len(joined) - 1; last >= 0 && s[0] <= joined[last][1] {
			joined[last][1] = max(joined[last][1], s[1])
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}
