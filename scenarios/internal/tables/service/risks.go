package service

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
)

// cycleRisks returns the risks of a plain long run: downtime and bursts of
// outages that it has not met, and the outages that such downtime displaces.
func cycleRisks(p *study.Point, x *study.Exposure) study.Risks {
	return func(r *study.Row, sharp bool) []study.Risk {
		downtime := x.Downtime(nil, sharp)
		if r.Measure.Scale == stats.Probability {
			return append(study.Effect{Shifts: 1}.Of(downtime...), x.Lulls()...)
		}
		// The samples are linear in the cycles, so a difference gives an effect.
		length := x.Length()
		base := study.SampleOf(p, r, &cycles{time: length})
		adds := func(c cycles) study.Effect {
			s := study.SampleOf(p, r, &c)
			return study.Effect{Adds: study.Ratio(s.Y-base.Y, s.X-base.X)}
		}
		return slices.Concat(
			adds(cycles{time: length, down: length}).Of(downtime...),
			adds(cycles{time: length, failures: 1}).Of(x.Failures(sharp)...),
			study.Effect{Scales: 1}.EitherWay(downtime...), x.Lulls(),
		)
	}
}

// burstRisks returns the risks to a share of the outages: a burst of them may
// all be longer, or all shorter.
func burstRisks(x *study.Exposure) study.Risks {
	return func(_ *study.Row, sharp bool) []study.Risk {
		bursts := x.Failures(sharp)
		return append(study.Effect{Adds: study.Ratio(1, 1)}.Of(bursts...), study.Effect{Adds: study.Ratio(0, 1)}.Of(bursts...)...)
	}
}

// A survivor is a part, node or shared risk, with a lifetime.
type survivor struct {
	law     *network.Law
	members []world.Part
}

// longLifeRisks returns the risk to a mean time to first failure that lifetimes
// with heavy tails now and then keep the network up for very long. It is nil if
// there are none.
//
// That takes a set of parts which all last so long. The chance is taken from the
// likeliest such set, and a replication tries once for each disjoint set that
// there could be, and again with each new lifetime.
func longLifeRisks(p *study.Point) study.Risks {
	parts := survivors(p.Network)
	heavy := func(s survivor) bool { return duration.HeavyTailed(s.law.Life) }
	if !slices.ContainsFunc(parts, heavy) || p.Best() == nil {
		return nil
	}
	tail := sync.OnceValue(func() *longLives { return findLongLives(p.Best(), parts) })
	return func(r *study.Row, _ bool) []study.Risk {
		t := tail()
		y, x := r.Tally.Sums()
		if x == 0 {
			return nil
		}
		visits := &renewal.Spectrum{}
		for k, longer := range t.longer[:len(t.longer)-1] {
			// Those between this length and the next count as halfway.
			visits.Add(1.5*math.Ldexp(1, k-lifeOctaves), (longer-t.longer[k+1])*(t.sets+t.renewals*y/x))
		}
		return study.Effect{Adds: study.Ratio(t.unit, 0)}.Of(study.Cause{Visits: visits, Weight: 1})
	}
}

// Lifetimes are followed for so many doublings each side of the longest mean.
const lifeOctaves = 48

type longLives struct {
	// longer holds the chance that one set outlasts each doubling of the unit.
	longer [2 * lifeOctaves]float64
	unit   float64
	// sets bounds the disjoint ones, and renewals is the rate of new lifetimes in a set.
	sets, renewals float64
}

func survivors(net *network.Network) (all []survivor) {
	for part, law := range renewal.Laws(net) {
		all = append(all, survivor{law, []world.Part{part}})
	}
	for _, g := range net.Groups {
		// A battery may carry its nodes through any number of failures.
		if g.Holdup == 0 {
			all = append(all, survivor{g.Law, renewal.Members(g)})
		}
	}
	return slices.DeleteFunc(all, func(s survivor) bool { return !renewal.Timed(s.law) })
}

// findLongLives fails the parts in the order of their far quantiles, and keeps
// those that the network cannot do without.
func findLongLives(w *world.World, parts []survivor) *longLives {
	t := &longLives{}
	reach := map[*network.Law]float64{}
	for _, s := range parts {
		t.unit = max(t.unit, s.law.Life.Mean)
		reach[s.law] = s.law.Life.Mean + duration.Variance(s.law.Life)/s.law.Life.Mean
	}
	slices.SortStableFunc(parts, func(a, b survivor) int { return cmp.Compare(reach[a.law], reach[b.law]) })
	for k := range t.longer {
		t.longer[k] = 1
	}
	w.Begin(sim.Seeds{}, false)
	kept := 0.0
	for _, s := range parts {
		if !s.needed(w) {
			continue
		}
		kept++
		if s.law.Repair != nil {
			t.renewals += 1 / (s.law.Life.Mean + s.law.Repair.Mean)
		}
		alive := duration.Survival(s.law.Life, s.law.Age)
		for k := 0; k < len(t.longer) && t.longer[k] > 0; k++ {
			t.longer[k] *= duration.Survival(s.law.Life, s.law.Age+math.Ldexp(t.unit, k-lifeOctaves)) / alive
		}
	}
	t.sets = float64(len(parts)) / max(kept, 1)
	return t
}

// needed reports whether the world is down without the part. If not, it stays failed.
func (s survivor) needed(w *world.World) bool {
	for _, part := range s.members {
		w.Hold(part)
	}
	if w.Up() {
		return false
	}
	for _, part := range s.members {
		w.Release(part)
	}
	return true
}
