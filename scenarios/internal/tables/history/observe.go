package history

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/survival"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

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
			p.touched = slices.AppendSeq(p.touched[:0], topology.Parts(p.h.net))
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
	// lives and outages are the spells up and down whose start was seen.
	lives, outages []survival.Spell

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
		w.lifeKept = w.before == outagelog.Down
		if w.lifeKept && length > 0 {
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
			w.outages = append(w.outages, survival.Spell{Length: length, Ended: next == outagelog.Up})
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
	for part := range topology.Parts(h.net) {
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
	for part := range topology.Parts(h.net) {
		h.watches[part].move(h.to, outagelog.Unknown, h.lag)
	}
}
