package history

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// A milestone is an entry of history.built or history.retired.
type milestone struct {
	instant
	part string
}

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
				h.service[part][end] = h.stated(m.instant, 0)
				if h.service[part][0] >= h.service[part][1] {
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
	for part := range topology.Parts(h.net) {
		if in := h.service[part]; !h.absent[part] && (in[0] > h.from || in[1] <= h.to) {
			h.timelines[part], limited = during(h.timelines[part], in), append(limited, h.name(part))
		}
	}
	if limited != nil {
		h.note("Counted only while in service, by history.built, history.retired or a date of their own, %s: %s.", report.Count(len(limited), "part"), firstFew(limited))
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

// dateByAttributes believes a part's own date unless the log knew it before, as
// when a radio was replaced or a map forgot it.
func (h *history) dateByAttributes(s *settings) {
	if !h.dated {
		return
	}
	dates := h.ownDates()
	calendar := quantity.Calendar{Zone: s.Zone, Order: s.Order}
	for _, date := range slices.Concat(dates...) {
		calendar.Order = cmp.Or(calendar.Order, quantity.OrderOf(date))
	}
	var unread []string
	for part := range topology.Parts(h.net) {
		built := math.Inf(1)
		for _, date := range dates[part] {
			at, fault := calendar.Date(date)
			if fault != nil {
				unread = append(unread, h.name(part)+" ("+date+")")
				continue
			}
			built = min(built, at)
		}
		earlier := func(c outagelog.Change) bool { return c.At < built && c.State != outagelog.Unknown }
		if !math.IsInf(built, 1) && !slices.ContainsFunc(h.timelines[part], earlier) {
			h.service[part][0] = built
		}
	}
	if unread != nil {
		h.doubt("The date of installation is ambiguous or impossible, and so is not used, for %s. "+
			"Set history.date_order, or write it as in 2026-03-04.", firstFew(unread))
	}
}

// ownDates returns, for each part, what its attributes say of when it came into service.
func (h *history) ownDates() [][]string {
	dates, isInstalled := make([][]string, len(h.timelines)), topology.Installation("firstseen")
	for part := range topology.Parts(h.net) {
		for name, value := range topology.TagsOf(h.net, part) {
			if isInstalled(name) && quantity.IsDate(value) {
				dates[part] = append(dates[part], value)
			}
		}
		slices.Sort(dates[part])
	}
	return dates
}
