package service

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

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
func longLifeRisks(ctx context.Context, p *study.Point) study.Risks {
	parts := survivors(p.Network)
	laws := parts
	if added := p.AddedLinks(); renewal.Timed(added) {
		laws = append(slices.Clip(parts), survivor{law: added})
	}
	if !slices.ContainsFunc(laws, func(s survivor) bool { return duration.HeavyTailed(s.law.Life) }) {
		return nil
	}
	unit := 0.0
	for _, s := range laws {
		unit = max(unit, s.law.Life.Mean)
	}
	tail := sync.OnceValue(func() *longLives { return findLongLives(ctx, p, parts, unit) })
	return func(r *study.Row, _ bool) []study.Risk {
		t := tail()
		y, x := r.Tally.Sums()
		if x == 0 {
			return nil
		}
		visits := &renewal.Spectrum{}
		for k := range len(t.sets) - 1 {
			longer := t.sets[k] - t.sets[k+1] + (t.renewals[k]-t.renewals[k+1])*y/x
			// Those between this length and the next count as halfway.
			visits.Add(1.5*math.Ldexp(1, k-lifeOctaves), longer)
		}
		return study.Effect{Adds: study.Ratio(unit, 0)}.Of(study.Cause{Visits: visits, Weight: 1})
	}
}

// Lifetimes are followed for so many doublings each side of the longest mean.
const lifeOctaves = 48

// longLives counts the sets of parts that keep the network up for longer than
// each doubling of a unit of time: those that a replication starts with, and
// those that new lifetimes make in each unit of the scenario's time.
type longLives struct {
	sets, renewals [2 * lifeOctaves]float64
	// stationary says that it starts with the rest of each life, whose tail is heavier.
	stationary bool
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

// A pilot of the processes other than failures has so many draws, of so many
// events. A draw that is still up by then counts as up for ever, which only widens.
const lifeDraws, lifeDrawEvents = 32, 10_000

// findLongLives averages over draws of all that is not a part's failure. No
// lifetime keeps the network up for longer than movement, say, would alone.
func findLongLives(ctx context.Context, p *study.Point, parts []survivor, unit float64) *longLives {
	rest := p.Again()
	rest.Run.Stationary = false
	rest.Processes = slices.DeleteFunc(slices.Clone(p.Processes), func(q study.Process) bool { return q.Does == study.Fails })
	draws := lifeDraws
	if rest.Traits().Deterministic {
		draws = 1
	}
	w, replicate := rest.NewWorld(), designFailureTime(rest, math.Inf(1)).Worker()
	t := &longLives{stationary: p.Run.Stationary}
	for i := range draws {
		seeds := sim.Seeds{Seed: uint64(p.Seed)}.Derive(fmt.Sprint("long lives ", i))
		lasts := math.Inf(1)
		replicate(study.NewTrial(ctx, seeds, lifeDrawEvents), func(f *failureTime) {
			if f.failed {
				lasts = f.time
			}
		})
		if lasts > 0 {
			w.Begin(seeds, false)
			t.add(w, slices.Concat(parts, addedSurvivors(w, p.AddedLinks())), unit, lasts, 1/float64(draws))
		}
	}
	return t
}

// addedSurvivors returns the links that the world now has beyond its network's.
func addedSurvivors(w *world.World, law *network.Law) (links []survivor) {
	for l := len(w.Network().Links); l < w.Links() && renewal.Timed(law); l++ {
		if w.Present(l) {
			links = append(links, survivor{law, []world.Part{world.Link(l)}})
		}
	}
	return links
}

// add counts a world that would stay up for the given time if no part failed. It
// fails the parts in the order of their far quantiles, and keeps those that the
// network cannot do without.
func (t *longLives) add(w *world.World, parts []survivor, unit, lasts, weight float64) {
	reach := map[*network.Law]float64{}
	for _, s := range parts {
		reach[s.law] = s.law.Life.Mean + duration.Variance(s.law.Life)/s.law.Life.Mean
	}
	slices.SortStableFunc(parts, func(a, b survivor) int { return cmp.Compare(reach[a.law], reach[b.law]) })
	kept, renewals := map[*network.Law]float64{}, 0.0
	var laws []*network.Law
	size := 0.0
	for _, s := range parts {
		if !s.needed(w) {
			continue
		}
		if kept[s.law] == 0 {
			laws = append(laws, s.law)
		}
		kept[s.law]++
		size++
		if s.law.Repair != nil {
			renewals += 1 / (s.law.Life.Mean + s.law.Repair.Mean)
		}
	}
	if size == 0 {
		return // no lifetime matters
	}
	for k := range t.sets {
		length, chance := math.Ldexp(unit, k-lifeOctaves), weight
		steady := weight
		for _, law := range laws {
			steady *= math.Pow(duration.Excess(law.Life, length)/law.Life.Mean, kept[law])
			chance *= math.Pow(duration.Survival(law.Life, law.Age+length)/duration.Survival(law.Life, law.Age), kept[law])
		}
		first := chance
		if t.stationary {
			first = steady
		}
		if max(first, chance) == 0 || length > lasts {
			return
		}
		t.sets[k] += first * float64(len(parts)) / size
		t.renewals[k] += chance * renewals
	}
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

// noteLastingDraws says what no bound covers: a time has no greatest value, so
// the rule of three does not limit what a rare placement adds to its mean.
func noteLastingDraws(p *study.Point, rows []*study.Row) {
	if !p.Traits().Frozen || p.Moves() {
		return
	}
	for _, r := range rows {
		r.Note("the interval cannot allow for a placement or shadowing, too rare to have been drawn, under which the network lasts far longer")
	}
}
