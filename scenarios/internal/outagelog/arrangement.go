package outagelog

import (
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/table"
)

// arrange finds what a table holds from its headings and its first records.
func (r *reader) arrange(t *table.Table, rows []table.Row) (layout, error) {
	if len(t.Names) > table.MaxColumns {
		return layout{}, fault(t.Header, "the table exceeds the limit of 1,000 columns", "export a row for each time and part")
	}
	a := arrangement{layout: byName(t.Names), t: t, plain: table.Plain(t.Names), rows: rows, holds: make([]content, len(t.Names))}
	for i := range t.Names {
		a.holds[i] = contentIn(rows, i)
	}
	if r.By != "" {
		a.class = table.Column(t.Names, table.Plain([]string{r.By})...)
	}
	a.findParts()
	a.findTimes()
	if a.findLives() {
		if a.of[length] >= 0 && table.Column(t.Names[a.of[length]:a.of[length]+1], downLengths...) >= 0 {
			return layout{}, fault(t.Header, "these outages have lengths and no starts, so they give no time to failure",
				`add a column of starts, or use them as repair_time = { dist = "empirical", file = … }`)
		}
		return a.layout, nil
	}
	if a.of[moment] < 0 || !a.findOutagesOrChanges() {
		return layout{}, fault(max(t.Header, min(t.First, 1)), "the columns are not those of a log", wanted)
	}
	return a.layout, nil
}

const wanted = "head them host, start, end for outages; time, host, status for changes; or hours, failed for lives"

// An arrangement is a layout in the making.
type arrangement struct {
	layout
	t     *table.Table
	plain []string
	rows  []table.Row
	holds []content
}

// free returns the first column with no role that holds one of these, or −1.
func (a *arrangement) free(wanted ...content) int {
	for i, c := range a.holds {
		if slices.Contains(wanted, c) && !slices.Contains(a.of[:], i) && i != a.to && i != a.clock && i != a.class && !a.isCounter(i) {
			return i
		}
	}
	return -1
}

// isCounter recognises a column that numbers the records.
func (a *arrangement) isCounter(column int) bool {
	unheaded := a.plain[column] == "" && a.t.Header > 0
	return a.holds[column] != names && (unheaded || slices.Contains([]string{"id", "no", "no.", "nr", "index", "eventid", "ticket"}, a.plain[column]))
}

func (a *arrangement) fill(r role, wanted ...content) {
	if a.of[r] < 0 {
		a.of[r] = a.free(wanted...)
	}
}

func (a *arrangement) has(name string) bool { return slices.Contains(a.plain, name) }

func (a *arrangement) findParts() {
	// From and to are a link's ends only if other columns give the times.
	for _, pair := range append([][2]string{{"a", "b"}}, table.EndNames...) {
		ends := table.PairIn(a.plain, [][2]string{pair})
		if ends == nil || a.holds[ends[0]] == dates || a.holds[ends[0]] == states {
			continue
		}
		rest := slices.Clone(a.t.Names)
		rest[ends[0]], rest[ends[1]] = "", ""
		others := byName(rest)
		named, timed, alone := a.holds[ends[0]] == names, max(others.of[start], others.of[moment]) >= 0, others.of[part] < 0
		if named && (timed || alone) || timed && alone {
			a.of, a.to = others.of, ends[1]
			a.of[part] = ends[0]
			return
		}
	}
	a.fill(part, names)
	if a.t.Header == 0 && a.of[part] == 0 && len(a.holds) > 3 && a.holds[1] == names {
		a.to = 1
	}
}

// findTimes leaves an outage's start, or the time of a change, as the moment.
func (a *arrangement) findTimes() {
	// Up and Down head the times of an outage as well as a state.
	for name, r := range map[string]role{"down": start, "up": end} {
		if i := slices.Index(a.plain, name); i >= 0 && a.of[r] < 0 && a.holds[i] == dates {
			a.of[r] = i
		}
	}
	for _, r := range []role{state, failed, length} {
		if a.of[r] >= 0 && a.holds[a.of[r]] == dates {
			a.of[r] = -1
		}
	}
	if a.of[start] >= 0 && a.holds[a.of[start]] != states {
		a.of[moment] = a.of[start]
	}
	a.of[start] = -1
	if e := a.of[end]; e >= 0 && (a.holds[e] == states || a.holds[e] == flags && len(a.rows) > 1) {
		a.of[end] = -1
	}
	a.fill(moment, dates)
	if m := a.of[moment]; m >= 0 && a.holds[m] == lengths && strings.Contains(a.rows[0].Cell(m), ":") && a.free(dates) >= 0 {
		a.of[moment], a.clock = a.free(dates), m
	}
	if a.of[state] < 0 || a.holds[a.of[state]] != states && a.holds[a.of[state]] != flags {
		a.fill(end, dates)
	}
}

// findLives recognises a table with no dates and one time in a row.
func (a *arrangement) findLives() bool {
	flagged := max(a.of[failed], a.of[censored]) >= 0
	if a.of[end] >= 0 || a.of[moment] >= 0 && (a.holds[a.of[moment]] == dates || a.of[length] >= 0) {
		return false
	}
	times := a.of[length]
	if times < 0 {
		times = a.of[moment]
	}
	if times < 0 {
		times = a.free(numbers, lengths)
	}
	before := a.of
	a.of[length], a.of[moment] = times, -1
	outcomes := func(column int) bool {
		return column >= 0 && slices.ContainsFunc(a.rows, func(row table.Row) bool {
			w := word(row.Cell(column))
			_, ends := endWords[w]
			_, isState := stateWords[w]
			return ends && !isState
		})
	}
	if !flagged && outcomes(a.of[part]) && a.of[state] < 0 {
		a.of[state], a.of[part] = a.of[part], -1
	}
	// A part has one life in a row, and changes its state many times. "hours" is no time of day.
	changes := a.of[part] >= 0 && before[length] < 0 && !outcomes(a.of[state]) && max(a.of[state], a.free(states, flags)) >= 0 &&
		(before[moment] >= 0 || a.repeats(a.of[part]))
	if times < 0 || !flagged && (changes || a.free(numbers, lengths) >= 0) {
		a.of = before
		a.fill(moment, numbers, lengths, flags)
		return false
	}
	if !flagged {
		a.of[failed] = a.of[state]
		a.fill(failed, flags, states)
	}
	a.kind = Lives
	return true
}

// repeats reports whether two records have the same cell in a column.
func (a *arrangement) repeats(column int) bool {
	seen := map[string]bool{}
	for _, row := range a.rows {
		seen[row.Cell(column)] = true
	}
	return len(seen) < len(a.rows)
}

func (a *arrangement) findOutagesOrChanges() bool {
	if a.of[part] < 0 && a.of[end] < 0 && a.of[length] < 0 && a.findSeries() {
		return true
	}
	// LibreNMS's events have a type that is up or down for some, and say in words which are the device's.
	logged := a.of[state] < 0 && a.of[end] < 0 && a.of[length] < 0 && slices.ContainsFunc(a.rows, func(row table.Row) bool {
		return statusChange.MatchString(row.Cell(a.of[description]))
	})
	if a.of[end] < 0 && a.of[length] < 0 && !logged {
		a.fill(state, states, flags)
		logged = a.of[state] < 0 && a.of[description] >= 0 && a.has("type")
	}
	s := a.of[state]
	// Uptime Kuma's heartbeats have a duration too, and a list of outages may have a status.
	changes := s >= 0 && a.of[end] < 0 && (a.of[length] < 0 || a.saysUpAndDown(s))
	if a.holds[a.of[moment]] == dates && a.of[part] < 0 && a.t.Header == 0 && a.free(numbers, flags) < a.of[moment] {
		a.fill(part, numbers, flags)
	}
	switch {
	case changes && a.t.Header == 0 && a.of[part] < 0 && a.free(numbers, flags) >= 0:
		a.kind = Changes
		a.fill(part, numbers, flags)
		return a.holds[a.of[moment]] == dates // or else nothing tells a numbered part from a time
	case changes || logged:
		a.kind = Changes
		if s >= 0 && (strings.HasSuffix(a.plain[s], "down") || a.plain[s] == "offline" || a.plain[s] == "value" && a.has("eventid") ||
			strings.HasSuffix(a.plain[s], "state") && slices.ContainsFunc([]string{"hardstate", "statetype", "statetime"}, a.has)) {
			a.coding = oneIsDown
		}
		if name := slices.Index(a.plain, "name"); s >= 0 && a.plain[s] == "value" && a.has("eventid") && name >= 0 && name != a.of[part] {
			a.of[description], a.alerts = name, true // Zabbix's events, which are named after their trigger
		}
		return true
	case a.of[end] < 0 && a.of[length] < 0:
		// A bare number after a bare start might be its end or its length.
		if i := a.free(lengths, numbers, flags); i >= 0 && (a.holds[i] == lengths || isUnit(a.t.Names[i]) || a.holds[a.of[moment]] == dates && (a.t.Unit(i) != "" || a.t.Header == 0)) {
			a.of[length] = i
		} else if a.t.Header == 0 {
			a.of[end] = i
		}
	}
	a.kind, a.alerts = Outages, a.has("severity") && a.has("problem")
	return max(a.of[end], a.of[length]) >= 0
}

// saysUpAndDown tells a column of states from one that says whether an outage is over.
func (a *arrangement) saysUpAndDown(column int) bool {
	return a.holds[column] == flags || a.holds[column] == numbers || slices.ContainsFunc(a.rows, func(row table.Row) bool {
		return slices.Contains([]string{"up", "online"}, word(row.Cell(column)))
	})
}

// findSeries recognises a column for each part, as Grafana exports them.
func (a *arrangement) findSeries() bool {
	if a.t.Header == 0 || a.of[state] >= 0 && len(a.holds) == 2 {
		return false
	}
	for i, c := range a.holds {
		switch {
		case i == a.of[moment] || i == a.clock || a.t.Names[i] == "":
		case c != flags && c != states && c != blank, a.plain[i] == "status":
			a.wide = nil
			return false
		default:
			a.wide = append(a.wide, i)
		}
	}
	a.kind = Changes
	return a.wide != nil
}
