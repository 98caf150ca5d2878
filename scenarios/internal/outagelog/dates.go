package outagelog

import (
	"bytes"
	"fmt"
	"regexp"
	"time"

	"dessim.example/dessim.git/internal/text/quantity"
)

// repeatedTimes holds the local times that came twice, because the clocks went back.
type repeatedTimes struct {
	// second has the later instant of each, by the earlier.
	second map[float64]float64
	count  int
	// where is the file and line of the first.
	where string
	// steady has days with no change of the clocks near, since asking the zone is slow.
	steady map[int64]bool
}

// firstPassing returns the earlier of the instants that a date may mean, given one of them.
func (r *reader) firstPassing(cell string, at float64, line int) float64 {
	const day = 86400 // longer than any change of the clocks, and far shorter than the time between two
	today := int64(at / day)
	if r.Zone == nil || r.repeats.steady[today] {
		return at
	}
	offset := func(at float64) float64 {
		_, seconds := time.Unix(int64(at), 0).In(r.Zone).Zone()
		return float64(seconds)
	}
	before, after := offset(at-2*day), offset(at+2*day)
	if before <= after {
		r.repeats.steady[today] = true
		return at
	}
	first, second := at+offset(at)-before, at+offset(at)-after
	if offset(first) != before || offset(second) != after || r.namesZone(cell) {
		return at
	}
	r.repeats.count++
	if r.repeats.count == 1 {
		r.repeats.where = fmt.Sprintf("%s:%d", r.file, line)
	}
	r.repeats.second[first] = second
	return first
}

// namesZone reports whether a date means the same wherever it is read.
func (r *reader) namesZone(cell string) bool {
	in := func(offset int) float64 {
		calendar := quantity.Calendar{Zone: time.FixedZone("", offset), Order: r.calendar.Order}
		at, _ := calendar.Date(cell) // 0 in both, for an abbreviation that only the log's zone explains
		return at
	}
	return in(0) == in(3600)
}

func (r *repeatedTimes) has(at float64) bool {
	_, repeated := r.second[at]
	return repeated
}

// after moves a time to its second passing if that makes it follow another.
func (r *repeatedTimes) after(previous, at float64) float64 {
	if second, repeated := r.second[at]; repeated && at < previous && previous <= second {
		return second
	}
	return at
}

// doubtRepeats spares samples, whose steady pace shows where the clocks went back.
func (r *reader) doubtRepeats() {
	if r.repeats.count > 0 && r.log.Kind != Samples {
		r.doubt("Times in the hour that came twice when the clocks went back: %d, first at %s. Each is taken in the first of the two unless the records' order "+
			"shows otherwise, and so may be an hour early. Write their offsets, as in +01:00.", r.repeats.count, r.repeats.where)
	}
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
