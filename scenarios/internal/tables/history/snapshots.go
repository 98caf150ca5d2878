package history

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/survival"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// fromSnapshots makes timelines that change only when a snapshot was taken. A
// map drops the links of a node that is down, which says nothing of them.
func (h *history) fromSnapshots(log *outagelog.Log, series [][]*outagelog.Series) [][]outagelog.Change {
	timelines, now := make([][]outagelog.Change, len(series)), make([]outagelog.State, len(series))
	for _, at := range log.Taken {
		for part := range topology.Parts(h.net) { // nodes come first
			if series[part] == nil {
				continue
			}
			state := log.Missing
			if part.IsLink() {
				state = outagelog.Down
			}
			for _, s := range series[part] {
				if i, shown := slices.BinarySearchFunc(s.Changes, at, func(c outagelog.Change, at float64) int { return cmp.Compare(c.At, at) }); shown {
					state = s.Changes[i].State
				}
			}
			if part.IsLink() {
				l := h.net.Links[part.Index()]
				if now[world.Node(int(l.From))] != outagelog.Up || now[world.Node(int(l.To))] != outagelog.Up {
					state = outagelog.Unknown
				}
			}
			if state != now[part] || timelines[part] == nil {
				now[part], timelines[part] = state, append(timelines[part], outagelog.Change{At: at, State: state})
			}
		}
	}
	return timelines
}

// fitSnapshots counts each part's states in each two snapshots that follow one another.
func (h *history) fitSnapshots(taken []float64) {
	h.watches = make([]watch, len(h.timelines))
	for i := range h.watches {
		h.watches[i].state = outagelog.Unknown
	}
	taken = slices.DeleteFunc(slices.Clone(taken), func(at float64) bool { return at < h.from || at > h.to })
	pairs, p := make([][]survival.Pairs, len(h.classes)), h.newPlayer()
	for k, at := range taken {
		p.playTo(at)
		gap := at - taken[max(0, k-1)]
		for i, c := range h.classes {
			counts := survival.Pairs{Gap: h.inUnit(gap)}
			for _, part := range c.parts {
				h.watches[part].look(at, gap, p.seen(part), &counts)
			}
			pairs[i] = addPairs(pairs[i], counts)
		}
	}
	if len(taken) > 1 {
		h.from, h.to = taken[0], taken[len(taken)-1]
		h.resolution = (h.to - h.from) / float64(len(taken)-1)
	}
	for i, c := range h.classes {
		c.panel = survival.NewPanel(pairs[i], h.confidence)
		c.up, c.down, c.failures, c.repairs = c.panel.UpTime, c.panel.DownTime, int(c.panel.UpDown), int(c.panel.DownUp)
		c.unobserved = max(0, float64(c.count)*h.inUnit(h.to-h.from)-c.up-c.down)
		if c.panel.TooSparse {
			h.doubt("The snapshots, about %s %s apart, are too far apart to give rates for %s, which have a bare availability instead. Measures of time need a log, or closer snapshots.",
				report.Number(c.panel.Gap), h.unit, c.name)
		}
	}
	h.note("Snapshots show no shape, so the laws are exponential. The failures are those that were seen; the rates allow for those between two snapshots.")
}

// look adds one more snapshot of a part.
func (w *watch) look(at, gap float64, state outagelog.State, counts *survival.Pairs) {
	switch [2]outagelog.State{w.state, state} {
	case [2]outagelog.State{outagelog.Up, outagelog.Up}:
		counts.UpUp, w.up = counts.UpUp+1, w.up+gap
	case [2]outagelog.State{outagelog.Up, outagelog.Down}:
		counts.UpDown, w.up, w.failures = counts.UpDown+1, w.up+gap, append(w.failures, at)
	case [2]outagelog.State{outagelog.Down, outagelog.Up}:
		counts.DownUp++
	case [2]outagelog.State{outagelog.Down, outagelog.Down}:
		counts.DownDown++
	}
	w.state = state
}

// addPairs pools gaps within 1% of one another at their mean, which keeps the
// likelihood short however a nightly job's time wanders.
func addPairs(list []survival.Pairs, more survival.Pairs) []survival.Pairs {
	total := func(p survival.Pairs) float64 { return p.UpUp + p.UpDown + p.DownUp + p.DownDown }
	if total(more) == 0 {
		return list
	}
	i := slices.IndexFunc(list, func(p survival.Pairs) bool { return math.Abs(p.Gap-more.Gap) < p.Gap/100 })
	if i < 0 {
		return append(list, more)
	}
	p := &list[i]
	p.Gap += (more.Gap - p.Gap) * total(more) / (total(*p) + total(more))
	p.UpUp, p.UpDown, p.DownUp, p.DownDown = p.UpUp+more.UpUp, p.UpDown+more.UpDown, p.DownUp+more.DownUp, p.DownDown+more.DownDown
	return list
}
