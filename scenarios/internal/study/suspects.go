package study

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// The suspects are all the states that could do harm, as far as the laws and
// the processes' traits say. Sizes are shares of a replication.
type suspects struct {
	// parts has the spells of parts being down, and seldomUp those of being up
	// for parts that are mostly down. lulls has irregular parts' lifetimes.
	parts, seldomUp, lulls renewal.Spectrum
	// processes has those of what the laws do not say, and opaque those of
	// what no network describes.
	processes, opaque renewal.Spectrum
	// throughout has the states that may hold for a whole replication, however
	// seldom. They are among those of the processes too.
	throughout renewal.Spectrum
	// inPhase has the bursts of outages of regular parts, and inPhaseDown their downtime.
	inPhase, inPhaseDown renewal.Spectrum
	// slowest is the greatest [renewal.Lasting.Slowness] of a part being down.
	slowest float64
	// failures bounds the outages in a replication. opaqueFailures does so for
	// those that the opaque processes begin, which hold parts down for at most
	// opaqueShare of the time.
	failures, opaqueFailures, opaqueShare float64
}

func suspectsOf(p *Point, span renewal.Span) *suspects {
	s := spellsOf(p, span, nil)
	if p.Does(Fails) && !span.FromAllUp && span.Length > 0 {
		s.inPhase, s.inPhaseDown = renewal.Coincidences(renewal.Lengthened(p.Simulated()), span.Length)
	}
	if slices.ContainsFunc(p.Processes, func(q Process) bool { return q.mayDecide(span) }) {
		// Every replication is a visit, and any share of them may be the harmful ones.
		s.throughout.Add(1, 1)
		s.processes.Add(1, 1)
		s.opaque.Add(1, 1)
	}
	for _, q := range p.Processes {
		failures := span.Length * q.EventRate / 2 // each is at least two events
		if q.Does == Places || q.Does == Links {
			// Movement has no seldom spells, and a part that is down exposes the links of about one node.
			s.failures += failures / float64(len(p.Network.Nodes))
			continue
		}
		s.failures += failures
		if !q.BeyondLaws() {
			continue
		}
		state := span.Instant(1)
		if q.Clock && q.Relaxation > 0 {
			state = span.Lasting(renewal.Spells{Rate: q.EventRate / 2, Length: &network.Dist{Family: network.Exponential, Mean: q.Relaxation}})
		}
		s.processes.AddSpells(state, 1)
		s.slowest = max(s.slowest, state.Slowness())
		if q.Account == Opaque {
			s.opaque.AddSpells(state, 1)
			s.opaqueFailures += failures
			s.opaqueShare = min(1, s.opaqueShare+state.Share())
		}
	}
	return s
}

// mayDecide reports whether the process may now and then settle the outcome of a
// whole replication, with a chance that no law gives. A placement or another
// frozen draw may, and so may a process of which no rate is known.
func (q Process) mayDecide(span renewal.Span) bool {
	if q.Frozen {
		// In a snapshot, a frozen fade is like any other.
		return span.Length > 0 || q.Does == Places
	}
	return q.Does == Anything && q.BeyondLaws() && q.Clock && q.EventRate == 0
}

// A class is the parts whose spells and harms are alike to within a fifth, so
// that a million laws take no longer to weigh than a few.
type class struct {
	of                 *renewal.Spectrum
	span               renewal.Span
	family             network.Family
	shape, sigma       float64
	mean, holdup, harm float64
	samples            *float64
}

// spellsOf returns the suspects among the laws. Harms, if not nil, bounds that of each part.
func spellsOf(p *Point, span renewal.Span, harms map[world.Part]float64) *suspects {
	s := &suspects{}
	if !p.Does(Fails) {
		return s
	}
	type sum struct {
		renewal.Spells
		span renewal.Span
		of   *renewal.Spectrum
		harm float64
	}
	var sums []*sum
	classes := map[class]*sum{}
	rough := func(x float64) float64 { return math.Round(4 * math.Log2(x)) }
	add := func(of *renewal.Spectrum, span renewal.Span, spells renewal.Spells, harm float64) {
		c := class{of: of, span: span, holdup: spells.Holdup, harm: rough(harm)}
		if d := spells.Length; d != nil {
			c.family, c.shape, c.sigma, c.mean = d.Family, d.Shape, d.Sigma, rough(d.Mean)
			if len(d.Samples) > 0 {
				c.samples = &d.Samples[0]
			}
		}
		if known := classes[c]; known != nil {
			known.Rate += spells.Rate
			return
		}
		classes[c] = &sum{spells, span, of, harm}
		sums = append(sums, classes[c])
	}
	// lucky says that a failure which is never repaired may or may not be handled.
	lucky := false
	suspect := func(span renewal.Span, law *network.Law, count, holdup float64, members ...world.Part) {
		harm := 1.0
		if harms != nil {
			harm = 0
			for _, part := range members {
				harm = min(1, harm+harms[part])
			}
		}
		if law.Life == nil {
			state := span.Instant(law.Unavailability)
			s.parts.AddSpells(state, harm)
			s.slowest = max(s.slowest, state.Slowness())
			return
		}
		outages := span.Outages(law, holdup)
		outages.Rate *= count
		add(&s.parts, span, outages, harm)
		lucky = lucky || law.Repair == nil && law.Uncovered > 0
		if law.Repair == nil || span.FromAllUp {
			return
		}
		lives := renewal.Spells{Rate: outages.Rate, Length: law.Life}
		if law.Life.Mean < law.Repair.Mean {
			add(&s.seldomUp, span, lives, 1)
		} else if law.Life.Mean < span.Length && duration.HeavyTailed(law.Life) {
			add(&s.lulls, span, lives, 1)
		}
	}
	net := renewal.Lengthened(p.Simulated())
	// Where it matters which members are in use, a seldom choice lasts for a life.
	// A pair makes its two choices in turn, so alone it has no such choice.
	telling := slices.DeleteFunc(slices.Clone(net.Standby), func(set network.Standby) bool {
		return len(set.Links) > 0 && renewal.Interchangeable(net, set)
	})
	for _, set := range telling {
		if len(telling) == 1 && len(set.Nodes)+len(set.Links) == 2 {
			break
		}
		for _, part := range renewal.InStandby(set) {
			if law := renewal.LawOf(net, part); renewal.Timed(law) {
				add(&s.parts, span, renewal.Spells{Rate: 1 / law.Life.Mean, Length: law.Life}, 1)
			}
		}
	}
	// From all-up every replication meets the same maintenance, so that is never seldom.
	if timetable := renewal.NewTimetable(net); timetable != nil && !span.FromAllUp {
		for _, slot := range timetable.Slots {
			if slot.Duration > 0 {
				add(&s.parts, span, renewal.Spells{Rate: 1 / slot.Every, Length: &network.Dist{Family: network.Fixed, Mean: slot.Duration}}, 1)
			}
			if gap := slot.Every - slot.Duration; gap < slot.Duration {
				add(&s.seldomUp, span, renewal.Spells{Rate: 1 / slot.Every, Length: &network.Dist{Family: network.Fixed, Mean: gap}}, 1)
			}
		}
		net = renewal.Averaged(net)
	}
	for part, law := range renewal.Laws(net) {
		suspect(span, law, 1, 0, part)
	}
	for _, g := range net.Groups {
		if g.Law != nil {
			suspect(span, g.Law, 1, g.Holdup, renewal.Members(g)...)
		}
	}
	if law := renewal.LengthenedLaw(p.AddedLinks(), p.Network.TravelTime); law != nil {
		// Each starts in its law's long run. The links that a network cannot
		// do without lie in a spanning tree, so they are fewer than its nodes.
		steady := span
		steady.FromAllUp = span.FromAllUp && law.Repair == nil
		suspect(steady, law, float64(len(net.Nodes)), 0)
	}
	if lucky { // so any share of the replications may be the few that stay up
		s.seldomUp.Add(1, 1)
	}
	for _, c := range sums {
		state := c.span.Lasting(c.Spells)
		c.of.AddSpells(state, c.harm)
		if c.of == &s.parts {
			s.slowest = max(s.slowest, state.Slowness())
		}
	}
	return s
}

// harms bounds the share of the users that each part's spells can leave without
// service. It is nil where parts affect each other, or the links change.
//
// Each user is given one path to a gateway, and is served while that is up. So
// a part harms those whose path it is on, and those who are off theirs.
func (u *Users) harms(p *Point) map[world.Part]float64 {
	w, net := p.Best(), renewal.Lengthened(p.Simulated())
	if w == nil || net.Within(Coherent, "") != nil || !net.Criterion().Connectivity || renewal.Crews(net, nil) > 0 || len(net.Maintenance) > 0 || slices.ContainsFunc(p.Processes, Process.BeyondLaws) {
		return nil
	}
	harms, toward := map[world.Part]float64{}, map[int]world.Neighbour{}
	order := slices.DeleteFunc(slices.Clone(net.Gateways), func(v int) bool { return w.Held(world.Node(v)) })
	for _, v := range order {
		toward[v] = world.Neighbour{}
	}
	roots := len(order)
	for i := 0; i < len(order); i++ {
		for _, n := range w.Neighbours(order[i]) {
			if _, reached := toward[int(n.Node)]; !reached && w.Usable(world.Link(int(n.Link))) {
				toward[int(n.Node)] = world.Neighbour{Node: int32(order[i]), Link: n.Link}
				order = append(order, int(n.Node))
			}
		}
	}
	for i, v := range u.Nodes {
		harms[world.Node(v)] = u.Weights[i]
	}
	for _, v := range slices.Backward(order[roots:]) {
		next, behind := toward[v], harms[world.Node(v)]
		harms[world.Link(int(next.Link))] = behind
		harms[world.Node(int(next.Node))] += behind
	}
	if len(net.Links) > len(order)-roots { // else nobody has another path
		addDetours(net, harms)
	}
	return harms
}

// addDetours adds to every part's harm the mean share of users whose path is down.
func addDetours(net *network.Network, harms map[world.Part]float64) {
	astray := 0.0
	count := func(law *network.Law, part world.Part) {
		if law.Repair != nil {
			astray += duration.DownShare(law) * harms[part]
		} else {
			astray += law.Unavailability * harms[part]
		}
	}
	for part, law := range renewal.Laws(net) {
		count(law, part)
	}
	for _, g := range net.Groups {
		for _, part := range renewal.Members(g) {
			if g.Law != nil {
				count(g.Law, part)
			}
		}
	}
	for v := range net.Nodes {
		harms[world.Node(v)] += astray
	}
	for l := range net.Links {
		harms[world.Link(l)] += astray
	}
}
