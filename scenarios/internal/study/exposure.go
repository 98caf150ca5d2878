package study

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim/stats"
)

// A rareState is a kind of state that comes seldom, such as one part being down.
//
// Frequent short outages give a run its sightings and a narrow interval long
// before a seldom, long one has come at all, although that may make up most of
// the downtime. The samples cannot show this, but the laws do.
type rareState struct {
	// share is that of time, and gap the mean time from one visit to the next.
	share, gap float64
	// parts counts those that have such a state.
	parts int
}

const (
	// Visits are about Poisson. A run that expects fewVisits has had none with
	// a chance of e⁻⁵, under 1%, and manyVisits give their number to a tenth.
	fewVisits, manyVisits = 5, 100
	// A state is taken to hide only behind something this much more frequent.
	// The number is a judgement, with no derivation.
	masking = 30
	// Of many like parts, only so many are taken to bring the network down
	// alone. That too is a judgement.
	criticalParts = 10
)

// An exposure is what an experiment's replications may be too few to meet.
type exposure struct {
	states []rareState
	// watched is as in [Setup].
	watched float64
}

func exposureOf(p *Point, s Setup) exposure {
	x := exposure{watched: s.Watched}
	if s.Watched > 0 {
		x.states = maskedStates(p)
	}
	for _, chance := range s.Seldom {
		x.states = append(x.states, rareState{share: chance, gap: math.Inf(1), parts: 1})
	}
	return x
}

// unmet returns the share of time in states to which so many replications
// expect fewer than so many visits. Each starts in a state with the chance of
// its share, and then enters it once in every gap.
func (x exposure) unmet(replications int64, visits float64) (share float64) {
	for _, s := range x.states {
		if float64(replications)*(s.share+x.watched/s.gap) < visits {
			share += s.share * float64(min(s.parts, criticalParts))
		}
	}
	return min(share, 1)
}

// negligible returns the share of time that is too small to move a curve: a
// quarter of the half-width that is asked for. A bias of that size, half a
// standard error, lowers a coverage of 95% to 92%.
func (x exposure) negligible(c *curve, precision float64) float64 {
	// A mean time may hang on an unavailability that it does not show. This is a guess at it.
	const typicalDownShare = 1e-6
	size := typicalDownShare
	if x.watched == 0 {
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
	return size * precision / 4
}

// maskedStates returns the states that something faster could hide.
func maskedStates(p *Point) []rareState {
	states, fastest := lawStates(p.Network), math.Inf(1)
	for _, q := range p.Processes {
		if q.Drawn {
			fastest = 0
		}
		// A process that the laws do not cover counts as one part.
		if q.Clock && q.EventRate > 0 && q.BeyondLaws() {
			states = append(states, rareState{min(1, q.Relaxation*q.EventRate/2), 2 / q.EventRate, 1})
		}
	}
	for _, s := range states {
		fastest = min(fastest, s.gap)
	}
	return slices.DeleteFunc(states, func(s rareState) bool { return s.gap <= masking*fastest })
}

func lawStates(net *network.Network) (states []rareState) {
	index := map[*network.Law]int{}
	var last *network.Law
	i := 0
	add := func(law *network.Law) {
		if law == nil || law.Life == nil || law.Repair == nil {
			return
		}
		if law != last {
			var known bool
			i, known = index[law]
			if !known {
				cycle := law.Life.Mean + law.Repair.Mean
				i, index[law] = len(states), len(states)
				states = append(states, rareState{share: min(law.Life.Mean, law.Repair.Mean) / cycle, gap: cycle})
			}
		}
		last = law
		states[i].parts++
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
	return states
}
