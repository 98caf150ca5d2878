package outagelog

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

var coreLogLine = regexp.MustCompile(`(?m)^\[\d{10}\] [A-Za-z]`)

// readCoreLog reads the log of Icinga, Naemon or Nagios, whose lines of interest are like
//
//	[1767225600] HOST ALERT: roof;DOWN;HARD;3;PING CRITICAL
func (r *reader) readCoreLog(data []byte) error {
	r.statedKind = Changes
	r.note("Read the hard states of hosts from a log of Icinga or Nagios.")
	line := 0
	for raw := range bytes.Lines(data) {
		line++
		stamp, rest, found := strings.Cut(strings.TrimSpace(string(raw)), "] ")
		number, _ := strconv.ParseFloat(strings.TrimPrefix(stamp, "["), 64)
		at, dated := quantity.Unix(number)
		event, rest, _ := strings.Cut(rest, ": ")
		ofHost := event == "HOST ALERT" || event == "CURRENT HOST STATE" || event == "INITIAL HOST STATE"
		if !found || !dated && !ofHost {
			continue
		}
		if !dated || r.saw(at, true) != nil {
			return fault(line, table.Quote(stamp)+" is not a Unix time like the others", "mend or remove the line")
		}
		if !ofHost {
			continue
		}
		fields := strings.SplitN(rest, ";", 4)
		if len(fields) < 3 || fields[0] == "" {
			return fault(line, "this line has no host, state and type of state", "mend or remove it")
		}
		if fields[2] == "SOFT" {
			r.skipped[softStates]++
			continue
		}
		s, err := r.seriesOf(Name{Text: fields[0]}, line)
		if err != nil {
			return err
		}
		if event != "HOST ALERT" && len(s.Changes) == 0 { // a state that was found, not entered
			s.Changes = append(s.Changes, Change{math.Inf(-1), Unknown})
		}
		if err := r.addState(s, at, fields[1], oneIsDown, line); err != nil {
			return err
		}
	}
	r.sawDown = true // so that unreachable keeps its meaning
	return r.is(Changes)
}
