package study

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim/stats"
)

// A spell is a kind of state that comes seldom, such as one part being down.
//
// Frequent short outages give a run its sightings and a narrow interval long
// before a seldom, long one has come at all, although that may make up most of
// the downtime. The samples cannot show this, but the laws do.
type spell struct {
	// share is that of time, and gap the mean time from one to the next.
	share, gap float64
	// parts counts those that have such spells.
	parts int
}

const (
	// A spell can hide only behind something that is this much more frequent.
	masking = 30
	// A run waits to expect manySpells, and with under fewSpells may have had none.
	fewSpells, manySpells = 5, 100
	// Of many like parts, only some are taken to bring the network down alone.
	criticalParts = 10
)

// spells returns what the experiment's replications may be too few to meet.
func (s Setup) spells(p *Point) (spells []spell) {
	if s.Watched > 0 {
		spells = maskedSpells(p)
	}
	for _, chance := range s.Seldom {
		spells = append(spells, spell{share: chance, gap: math.Inf(1), parts: 1})
	}
	return spells
}

// maskedSpells returns the spells that something faster could hide.
func maskedSpells(p *Point) []spell {
	spells, fastest := lawSpells(p.Network), math.Inf(1)
	for _, q := range p.Processes {
		if q.Drawn {
			fastest = 0
		}
		// A process that the laws do not cover counts as one part.
		if q.Clock && q.EventRate > 0 && q.BeyondLaws() {
			spells = append(spells, spell{min(1, q.Relaxation*q.EventRate/2), 2 / q.EventRate, 1})
		}
	}
	for _, s := range spells {
		fastest = min(fastest, s.gap)
	}
	return slices.DeleteFunc(spells, func(s spell) bool { return s.gap <= masking*fastest })
}

func lawSpells(net *network.Network) (spells []spell) {
	index := map[*network.Law]int{}
	var last *network.Law
	i := 0
	add := func(law *network.Law) {
		if law == nil || law.Life == nil || law.Repair == nil {
			return
		}
		if known := law == last; !known {
			i, known = index[law]
			if !known {
				cycle := law.Life.Mean + law.Repair.Mean
				i, index[law] = len(spells), len(spells)
				spells = append(spells, spell{share: min(law.Life.Mean, law.Repair.Mean) / cycle, gap: cycle})
			}
		}
		last = law
		spells[i].parts++
	}
	for _, n := range net.Nodes {
		add(n.Law)
	}
	for _, l := range net.Links {
		add(l.Law)
	}
	for _, g := range net.Groups {
		add(g.Law)
	}
	return spells
}

// unseen returns the share of time in spells that the run expects to have met
// fewer than so many times.
func (r *run) unseen(times float64) (share float64) {
	for _, s := range r.spells {
		if float64(r.total.Replications)*(s.share+r.setup.Watched/s.gap) < times {
			share += s.share * float64(min(s.parts, criticalParts))
		}
	}
	return min(share, 1)
}

// negligible returns the share of time that is too small to move a curve.
func (r *run) negligible(c *curve) float64 {
	// A mean time may hang on an unavailability that it does not show.
	const typicalDownShare = 1e-6
	size := typicalDownShare
	if r.setup.Watched == 0 {
		size = 1 // a replication that meets a failure changes by about its value
	}
	if c.measure.Scale == stats.Probability {
		size = 0
		for _, row := range c.rows {
			if value := row.Tally.Estimate(stats.Real, 0.5).Value; !math.IsNaN(value) {
				size = max(size, stats.Probability.Size(value))
			}
		}
	}
	return size * r.p.Run.Precision / 4
}

// awaitsSpells reports whether the run is too short for a spell that matters.
func (r *run) awaitsSpells() bool {
	share := r.unseen(manySpells)
	return share > 0 && slices.ContainsFunc(r.observed, func(c *curve) bool { return share > r.negligible(c) })
}

// allowForUnseen widens the intervals of a run that ended too short.
func (r *run) allowForUnseen() {
	share := r.unseen(fewSpells)
	for _, c := range r.observed {
		// A share too small to wait for can still exceed a very narrow interval.
		if share > 0 && (share > r.negligible(c) || r.setup.Watched == 0) {
			c.unseen = unseen{share, c.measure.Scale == stats.Probability || r.setup.Watched == 0}
		}
	}
}

// unseen is the share of a run that would have gone to spells it did not meet.
type unseen struct {
	share float64
	// bounded says that they change a value by no more than their share.
	bounded bool
}

func (u unseen) widen(e stats.Estimate, scale stats.Scale) stats.Estimate {
	switch {
	case !u.bounded:
	case scale == stats.Probability:
		e.Low, e.High = e.Low*(1-u.share), e.High*(1-u.share)+u.share
	case !math.IsNaN(e.Value) && !math.IsInf(e.Value, 0):
		e.Low, e.High = e.Low-u.share*math.Abs(e.Low), e.High+u.share*math.Abs(e.Value)
	}
	return e
}

func (u unseen) String() string {
	allowance := "the interval does not allow for them"
	if u.bounded {
		allowance = "the interval is widened by that"
	}
	return fmt.Sprintf("the run was too short to meet the slowest failures, whose share is up to %.1g; %s", u.share, allowance)
}
