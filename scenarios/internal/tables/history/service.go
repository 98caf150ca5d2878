package history

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
)

// A span is a stretch of time, from and to.
type span = [2]float64

// A milestone is an entry of history.built or history.retired.
type milestone struct {
	instant
	part string
}

// builtNames are the attributes that say when a part came into service, in lower
// case and without separators.
var builtNames = []string{"firstseen", "installed", "installedon", "installdate", "installationdate", "dateinstalled"}

var separators = strings.NewReplacer(" ", "", "_", "", "-", "")

// limitToService makes each part unobserved before it was built and once it was retired.
// A link is in service only while both its ends are.
func (h *history) limitToService(s *settings) {
	always := span{math.Inf(-1), math.Inf(1)}
	h.service = slices.Repeat([]span{always}, len(h.timelines))
	h.dateByAttributes(s)
	d := newDirectory(h.net, h.linkIDs)
	for end, milestones := range [][]milestone{s.built, s.retired} {
		for _, m := range milestones {
			parts, _ := d.find(outagelog.Name{Text: m.part})
			if parts == nil {
				m.at.Fail(m.part+" is not one part of the network", "name a node or a link by its id; history.ignore leaves out a name that only the log has")
			}
			for _, part := range parts {
				if h.service[part][end] = h.stated(m.instant, 0); h.service[part][0] >= h.service[part][1] {
					m.at.Fail(m.part+" is retired before it is built", "correct history.built or history.retired")
				}
			}
		}
	}
	for i, l := range h.net.Links {
		in, from, to := &h.service[world.Link(i)], h.service[world.Node(int(l.From))], h.service[world.Node(int(l.To))]
		in[0] = max(in[0], from[0], to[0])
		in[1] = max(in[0], min(in[1], from[1], to[1]))
	}
	var limited []string
	for part := range partsOf(h.net) {
		if in := h.service[part]; !h.absent[part] && (in[0] > h.from || in[1] <= h.to) {
			h.timelines[part], limited = during(h.timelines[part], in), append(limited, h.name(part))
		}
	}
	if limited != nil {
		h.note("Counted only while in service, by history.built, history.retired or a date of their own, %s: %s.", report.Count(len(limited), "part"), firstFew(limited))
	}
}

// dateByAttributes believes a part's own date unless the log knew it before, as
// when a radio was replaced or a map forgot it.
func (h *history) dateByAttributes(s *settings) {
	if !h.dated {
		return
	}
	calendar := quantity.Calendar{Zone: s.Zone, Order: s.Order}
	for part := range partsOf(h.net) {
		built := math.Inf(1)
		for name, value := range tagsOf(h.net, part) {
			if !slices.Contains(builtNames, separators.Replace(strings.ToLower(name))) {
				continue
			}
			if at, fault := calendar.Date(value); fault == nil {
				built = min(built, at)
			}
		}
		earlier := func(c outagelog.Change) bool { return c.At < built && c.State != outagelog.Unknown }
		if !math.IsInf(built, 1) && !slices.ContainsFunc(h.timelines[part], earlier) {
			h.service[part][0] = built
		}
	}
}

// during returns a timeline that is Unknown outside a span.
func during(changes []outagelog.Change, in span) []outagelog.Change {
	if in[0] == in[1] {
		return []outagelog.Change{{At: math.Inf(-1), State: outagelog.Unknown}}
	}
	kept := []outagelog.Change{{At: in[0], State: outagelog.Up}}
	for _, c := range changes {
		if c.At <= in[0] {
			kept[0].State = c.State
		} else if c.At < in[1] {
			kept = append(kept, c)
		}
	}
	if !math.IsInf(in[0], -1) {
		kept = slices.Insert(kept, 0, outagelog.Change{At: math.Inf(-1), State: outagelog.Unknown})
	}
	return append(kept, outagelog.Change{At: in[1], State: outagelog.Unknown})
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
	for part := range partsOf(h.net) {
		w := &h.watches[part]
		from, to := max(h.from, h.service[part][0]), min(h.to, h.service[part][1])
		total := h.watched(from, to)
		if len(w.failures) == 0 || w.up < 0.9*total { // it was out of sight, or down, for much of the time
			continue
		}
		occasions, counted := 0.0, math.Inf(-1)
		for _, at := range w.failures {
			if at-counted > burst*total {
				occasions, counted = occasions+1, at
			}
		}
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

// doubtUnwatched names the nodes that a log of samples lacks. Unlike a log of
// outages, it lists all that the monitor watches. A gateway may be where that stands.
func (h *history) doubtUnwatched() {
	var names []string
	for v := range h.net.Nodes {
		if part := world.Node(v); h.recorded[0] && h.silent[part] && !h.absent[part] && !slices.Contains(h.net.Gateways, v) {
			names = append(names, h.name(part))
		}
	}
	if names != nil {
		h.doubt("The log has no sample of %s, which count as up all the same and lengthen the mttf. If they are not watched, give them a class of their own with history.by.", firstFew(names))
	}
}
