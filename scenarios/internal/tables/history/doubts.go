package history

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/survival"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// doubtSampling looks for outages that are mostly one sample long. Exponential
// ones are so once their mean is under 1/ln 2 steps, when over a quarter go unseen.
func (h *history) doubtSampling(c *class, repairs []survival.Spell) {
	step, brief := h.inUnit(h.resolution), 0
	for _, r := range repairs {
		if r.Ended && r.Length < 1.5*step {
			brief++
		}
	}
	if brief >= fewEnds && 2*brief > c.repairs {
		h.doubt("Most outages of %s last one sample, of %s %s, so shorter ones go unseen, and both mttf and mttr are too long. Their ratio holds. Export with a shorter step.",
			c.name, report.Number(step), h.unit)
	}
}

// countBursts counts times, which are in order, but not those within a hundredth
// of the total after one that was counted: outages come in bursts.
func countBursts(times []float64, total float64) (count float64) {
	counted := math.Inf(-1)
	for _, at := range times {
		if at-counted > 0.01*total {
			count, counted = count+1, at
		}
	}
	return count
}

// doubtSilence looks for a stretch in which nothing went down that chance
// cannot explain. Among n uniform times, the chance of one that takes a share g
// of the window is at most (n + 1)(1 − g)ⁿ.
func (h *history) doubtSilence() (found bool) {
	const chance, leastShare = 1e-4, 0.1
	total := h.watched(h.from, h.to)
	var starts []float64
	for _, e := range h.events {
		if e.state == outagelog.Down && e.part != monitor && e.at >= h.from && e.at <= h.to {
			starts = append(starts, e.at)
		}
	}
	occasions := max(0, countBursts(starts, total)-2) // the first and the last may have set the window's ends
	var longest span
	last := h.from
	for _, at := range append(starts, h.to) {
		if h.watched(last, at) > h.watched(longest[0], longest[1]) {
			longest = span{last, at}
		}
		last = at
	}
	share := h.watched(longest[0], longest[1]) / total
	found = share > leastShare && (occasions+1)*math.Pow(1-share, occasions) < chance
	if found {
		h.doubt("Nothing went down from %s to %s, which is too long for chance, and it all counts as up time. "+
			"If the monitor was not running, or its records are gone, say so in history.gaps, history.from or history.to.", h.format(longest[0]), h.format(longest[1]))
	}
	return found
}

// doubtRetired looks for outages that never end and outweigh all that did, and so
// more than double the class's mttr.
func (h *history) doubtRetired(c *class) {
	var open float64
	var names []string
	for _, part := range c.parts {
		if start := h.outageIn(part, h.to, h.to); start != nil && start.State == outagelog.Down {
			open += h.inUnit(min(h.watches[part].down, h.watched(max(h.from, start.At), h.to)))
			names = append(names, h.name(part))
		}
	}
	if c.repairs >= fewEnds && open > c.down/2 {
		h.doubt("Outages that had not ended make up %.0f%% of the down time of %s, and so of their mttr: those of %s. If a part was retired, give its date in history.retired.",
			100*open/c.down, c.name, firstFew(names))
	}
}

// doubtService looks for parts whose failures all come too late, or too early, for
// chance. Of n at one rate, all fall in a given share g of the time with chance gⁿ.
func (h *history) doubtService() {
	const chance, greatestShare = 1e-4, 0.75
	var tested int
	for i := range h.watches {
		if len(h.watches[i].failures) > 0 {
			tested += 2
		}
	}
	var late, early []string
	for part := range topology.Parts(h.net) {
		w := &h.watches[part]
		from, to := max(h.from, h.service[part][0]), min(h.to, h.service[part][1])
		total := h.watched(from, to)
		if len(w.failures) == 0 || w.up < 0.9*total { // it was out of sight, or down, for much of the time
			continue
		}
		occasions := countBursts(w.failures, total)
		unlikely := func(from, to float64) bool {
			share := h.watched(from, to) / total
			return share < greatestShare && math.Pow(share, occasions)*float64(tested) < chance
		}
		if unlikely(w.failures[0], to) {
			late = append(late, h.name(part))
		}
		if unlikely(from, w.failures[len(w.failures)-1]) {
			early = append(early, h.name(part))
		}
	}
	if late != nil {
		h.doubt("The failures of %s begin too late for chance, and the time before counts as up. If a part was built then, give its date in history.built.", firstFew(late))
	}
	if early != nil {
		h.doubt("The failures of %s cease too early for chance, and the time after counts as up. If a part was retired then, give its date in history.retired.", firstFew(early))
	}
}

// doubtUnwatched names the nodes that a log of samples lacks. Unlike a log of
// outages, it lists all that the monitor watches. A gateway may be where that stands.
func (h *history) doubtUnwatched() {
	var names []string
	for v := range h.net.Nodes {
		if part := world.Node(v); h.recorded[ofNodes] && h.silent[part] && !h.absent[part] && !slices.Contains(h.net.Gateways, v) {
			names = append(names, h.name(part))
		}
	}
	if names != nil {
		h.doubt("The log has no sample of %s, which count as up all the same and lengthen the mttf. If they are not watched, give them a class of their own with history.by.", firstFew(names))
	}
}

// remark says what a reader should know of the classes.
func (h *history) remark() {
	var silent []string
	for part := range topology.Parts(h.net) {
		if !h.absent[part] && h.silent[part] && h.timelines[part] == nil && h.recorded[kindOf(part)] {
			silent = append(silent, h.name(part))
		}
	}
	if silent != nil {
		verb := "count"
		if len(silent) == 1 {
			verb = "counts"
		}
		h.note("With no record, %s %s as up throughout: %s. history.built and history.retired date any that were not always there.",
			report.Count(len(silent), "part"), verb, firstFew(silent))
	}
	for kind, name := range []string{"node", "link"} {
		if h.recorded[1-kind] && !h.recorded[kind] && slices.ContainsFunc(h.classes, func(c *class) bool { return c.of() == name+"s" }) {
			h.note("The log names no %s, so the bound on their mttf holds only if the monitor watches them.", name)
		}
	}
	lagged := 0
	for i := range h.watches {
		lagged += h.watches[i].lagged
	}
	if lagged > 0 {
		h.note("Down time within history.lag of a part's being cut off is put down to the monitor's delay, and is unobserved: %s.", report.Count(lagged, "time"))
	}
	for _, c := range h.classes {
		if c.down > c.up {
			h.doubt("In the log, %s are down longer than they are up. Check which state is which, and give the dates of any that were not there in history.built and history.retired.", config.Quote(c.name))
		}
	}
}
