package history

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
)

// excuse takes from parts the outages that something else explains, and reports
// whether there were any. A group's are those of all its members at once, which
// the scenario adds again. A node's are those of several of its links at once.
func (h *history) excuse(groups []network.Group) (changed bool) {
	for _, g := range groups {
		members := slices.DeleteFunc(renewal.Members(g), func(part world.Part) bool { return h.silent[part] })
		if times := h.excuseAtOnce(members, members, outagelog.Excused); times > 0 {
			changed = true
			h.note("The members of group %s all went down together %s, or once in %s %s. That is left to the group's stated law, and not counted against them.",
				g.Name, report.Count(times, "time"), report.Number(rounded(h.inUnit(h.watched(h.from, h.to))/float64(times))), h.unit)
		} else if members != nil {
			h.note("The log shows no outage of group %s as a whole. If its members' outages include the group's, those count twice.", g.Name)
		}
	}
	if len(h.net.Gateways) == 0 || !h.recorded[ofNodes] || !h.recorded[ofLinks] {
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
