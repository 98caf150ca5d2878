package history

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/survival"
)

// An event is a change of a part. That of monitor is Unknown as a gap begins, and Up as it ends.
type event struct {
	at    float64
	part  world.Part
	state outagelog.State
}

const monitor world.Part = -1

// merged gives each part with a record one timeline. Of several series, it is
// down while any says so, and otherwise up while any says so.
func (h *history) merged(series [][]*outagelog.Series) [][]outagelog.Change {
	timelines := make([][]outagelog.Change, len(series))
	var several []string
	for part, list := range series {
		switch len(list) {
		case 0:
		case 1:
			timelines[part] = append([]outagelog.Change{}, list[0].Changes...)
		default:
			timelines[part], several = combine(list), append(several, h.name(world.Part(part)))
		}
	}
	if several != nil {
		h.note("The log has several names or series for %s; each is down while any of them is.", firstFew(several))
	}
	return timelines
}

func combine(list []*outagelog.Series) []outagelog.Change {
	type move struct {
		outagelog.Change
		before outagelog.State
	}
	var moves []move
	for _, s := range list {
		before := outagelog.Up
		for _, c := range s.Changes {
			moves, before = append(moves, move{c, before}), c.State
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.At, b.At) })
	changes, now, count := []outagelog.Change{}, outagelog.Up, [4]int{outagelog.Up: len(list)}
	precedence := []outagelog.State{outagelog.Down, outagelog.Excused, outagelog.Up, outagelog.Unknown}
	for i, m := range moves {
		count[m.before]--
		count[m.State]++
		state := precedence[slices.IndexFunc(precedence, func(s outagelog.State) bool { return count[s] > 0 })]
		if state != now && (i == len(moves)-1 || moves[i+1].At > m.At) {
			changes, now = append(changes, outagelog.Change{At: m.At, State: state}), state
		}
	}
	return changes
}

// order makes the events of the timelines and the gaps.
func (h *history) order() {
	count := 2 * len(h.gaps)
	for _, changes := range h.timelines {
		count += len(changes)
	}
	h.events = make([]event, 0, count)
	for part, changes := range h.timelines {
		for _, c := range changes {
			h.events = append(h.events, event{c.At, world.Part(part), c.State})
		}
	}
	for _, gap := range h.gaps {
		h.events = append(h.events, event{gap[0], monitor, outagelog.Unknown}, event{gap[1], monitor, outagelog.Up})
	}
	slices.SortFunc(h.events, func(a, b event) int {
		if a.at != b.at {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Compare(a.part, b.part)
	})
}

// A player plays the events to a sight.
type player struct {
	*sight
	rest []event
	// blind counts the gaps that are open.
	blind int
}

func (h *history) newPlayer() *player { return &player{sight: newSight(h), rest: h.events} }

// playTo plays the events up to a time, and those at it.
func (p *player) playTo(at float64) {
	for ; len(p.rest) > 0 && p.rest[0].at <= at; p.rest = p.rest[1:] {
		switch e := p.rest[0]; {
		case e.part != monitor:
			p.set(e.part, e.state)
		case e.state == outagelog.Unknown:
			p.blind++
		default:
			p.blind--
		}
		// So many are no cheaper to visit than all, and would fill the memory.
		if p.rest[0].part == monitor || len(p.touched) > 8*len(p.logged) {
			p.touched = slices.AppendSeq(p.touched[:0], partsOf(p.h.net))
		}
	}
}

// seen is the sight's view, outside the gaps.
func (p *player) seen(part world.Part) outagelog.State {
	if p.blind > 0 || p.h.absent[part] {
		return outagelog.Unknown
	}
	return p.view(part)
}

// A watch gathers what was seen of one part, in seconds.
type watch struct {
	up, down float64
	// failures has their times. lagged counts the down spells that were put down to the lag.
	failures        []float64
	repairs, lagged int
	// lives and mends are the spells up and down whose start was seen.
	lives, mends []survival.Spell

	// The present spell began at since, after one in the state before.
	state, before outagelog.State
	since         float64
	// lifeKept says that the last spell up is the last of lives.
	lifeKept bool
}

// move ends the present spell. Only a change straight from up to down is a
// failure, and only the reverse a repair: what happens out of sight is censored.
func (w *watch) move(at float64, next outagelog.State, lag float64) {
	length, state := at-w.since, w.state
	switch {
	case state == outagelog.Up:
		w.up += length
		if w.lifeKept = w.before == outagelog.Down; w.lifeKept && length > 0 {
			w.lives = append(w.lives, survival.Spell{Length: length, Ended: next == outagelog.Down})
		}
		if next == outagelog.Down {
			w.failures = append(w.failures, at)
		}
	case state != outagelog.Down:
	case length <= lag && w.before == outagelog.Up && next == outagelog.Excused:
		// The monitor met this part before the one that cut it off.
		w.failures, w.lagged = w.failures[:len(w.failures)-1], w.lagged+1
		if w.lifeKept {
			w.lives[len(w.lives)-1].Ended = false
		}
	case length <= lag && w.before == outagelog.Excused && next == outagelog.Up:
		state, w.lagged = outagelog.Excused, w.lagged+1
	case length > 0:
		w.down += length
		if w.before == outagelog.Up {
			w.mends = append(w.mends, survival.Spell{Length: length, Ended: next == outagelog.Up})
		}
		if next == outagelog.Up {
			w.repairs++
		}
	}
	w.state, w.before, w.since = next, state, at
}

// observe fills the watches from the timelines. What happens at either end of the window counts.
func (h *history) observe() {
	h.order()
	p := h.newPlayer()
	p.playTo(math.Nextafter(h.from, math.Inf(-1)))
	h.watches = make([]watch, len(h.timelines))
	for part := range partsOf(h.net) {
		h.watches[part] = watch{state: p.seen(part), before: outagelog.Unknown, since: h.from}
	}
	for len(p.rest) > 0 && p.rest[0].at <= h.to {
		at := p.rest[0].at
		p.touched = p.touched[:0]
		p.playTo(at)
		for _, part := range p.touched {
			if next := p.seen(part); next != h.watches[part].state {
				h.watches[part].move(at, next, h.lag)
			}
		}
	}
	for part := range partsOf(h.net) {
		h.watches[part].move(h.to, outagelog.Unknown, h.lag)
	}
}

// excuse takes from parts the outages that something else explains, and reports
// whether there were any. A group's are those of all its members at once, which
// the scenario adds again. A node's are those of several of its links at once.
func (h *history) excuse(groups []network.Group) (changed bool) {
	for _, g := range groups {
		var members []world.Part
		for _, v := range g.Nodes {
			members = append(members, world.Node(v))
		}
		for _, i := range g.Links {
			members = append(members, world.Link(i))
		}
		members = slices.DeleteFunc(members, func(part world.Part) bool { return h.silent[part] })
		if times := h.excuseAtOnce(members, members, outagelog.Excused); times > 0 {
			changed = true
			h.note("The members of group %s all went down together %s, or once in %s %s. That is left to the group's stated law, and not counted against them.",
				g.Name, report.Count(times, "time"), report.Number(rounded(h.inUnit(h.watched(h.from, h.to))/float64(times))), h.unit)
		} else if members != nil {
			h.note("The log shows no outage of group %s as a whole. If its members' outages include the group's, those count twice.", g.Name)
		}
	}
	if len(h.net.Gateways) == 0 || !h.recorded[0] || !h.recorded[1] {
		return changed
	}
	links, times := make([][]world.Part, len(h.net.Nodes)), 0
	for i, l := range h.net.Links {
		links[l.From], links[l.To] = append(links[l.From], world.Link(i)), append(links[l.To], world.Link(i))
	}
	for v := range links {
		times += h.excuseAtOnce(links[v], []world.Part{world.Node(v)}, outagelog.Unknown)
	}
	if times > 0 {
		h.note("Where a node went down with two or more of the links that lead to it, the failure is the node's: %s.", report.Count(times, "time"))
	}
	return changed || times > 0
}

// rounded keeps three digits.
func rounded(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return x
}

// excuseAtOnce finds the occasions on which two parts were seen to fail within
// the lag while all the witnesses were down. The outages that the parts began
// then get another state.
func (h *history) excuseAtOnce(parts, witnesses []world.Part, state outagelog.State) (occasions int) {
	var failures []event
	for _, part := range parts {
		for _, at := range h.watches[part].failures {
			failures = append(failures, event{at: at, part: part})
		}
	}
	slices.SortStableFunc(failures, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	done := math.Inf(-1)
	for i := 1; i < len(failures); i++ {
		first, second := failures[i-1], failures[i]
		from, to := second.at-h.lag, first.at+h.lag
		stayedUp := func(part world.Part) bool { return h.outageIn(part, from, to) == nil }
		if first.at <= done || second.at > to || first.part == second.part || slices.ContainsFunc(witnesses, stayedUp) {
			continue
		}
		occasions, done = occasions+1, to
		for _, part := range parts {
			if c := h.outageIn(part, from, to); c != nil && c.At >= from {
				c.State = state
			}
		}
	}
	return occasions
}

// outageIn returns the start of the last outage that a part's timeline has between two times, or nil.
func (h *history) outageIn(part world.Part, from, to float64) *outagelog.Change {
	changes := h.timelines[part]
	for i := sort.Search(len(changes), func(i int) bool { return changes[i].At > to }) - 1; i >= 0; i-- {
		if changes[i].State >= outagelog.Down {
			return &changes[i]
		}
		if changes[i].At <= from {
			break
		}
	}
	return nil
}
