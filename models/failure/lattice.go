package failure

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A lattice keeps sums of fixed times exact. In binary 0.1 + 0.2 is not 0.3,
// so parts that should hand over at one instant would leave an outage of 1e-16
// between them. Times that are whole numbers of a common tick, but for
// rounding, are therefore recomputed from that number.
type lattice struct {
	ticks   float64 // in a unit of time; 0 if no time is fixed
	longest float64 // of the fixed times
}

// maxTicks, in any one duration, leaves the clock digits for many cycles.
const maxTicks = 1e9

func newLattice(net *network.Network, added *network.Law) lattice {
	var l lattice
	seen := map[*network.Dist]bool{}
	var last *network.Law
	addDist := func(d *network.Dist) {
		if d == nil || !duration.Discrete(d) || seen[d] {
			return
		}
		seen[d] = true
		if d.Family != network.Empirical {
			l.add(d.Mean)
		}
		for _, x := range d.Samples {
			l.add(x)
		}
	}
	addLaw := func(law *network.Law) {
		if law == last || !renewal.Timed(law) {
			return
		}
		last = law
		addDist(law.Life)
		addDist(law.Repair)
		if duration.Discrete(law.Life) {
			l.add(law.Age)
		}
	}
	for _, law := range renewal.Laws(net) {
		addLaw(law)
	}
	for _, g := range net.Groups {
		addLaw(g.Law)
		l.add(g.Holdup)
	}
	addLaw(added)
	addDist(net.TravelTime)
	for _, m := range net.Maintenance {
		for _, x := range [...]float64{m.Every, m.Duration, m.First, m.Stagger} {
			l.add(x)
		}
	}
	return l
}

// add refines the tick so that it divides x, unless it would be too fine.
func (l *lattice) add(x float64) {
	if x == 0 {
		return
	}
	ticks, longest := max(l.ticks, 1), max(l.longest, x)
	// The denominators of the continued fraction's convergents, until one is exact.
	scaled := x * ticks
	for rest, before, q := scaled, 0.0, 1.0; q*ticks*longest <= maxTicks; {
		if whole := scaled * q; math.Abs(whole-math.Round(whole)) <= 0x1p-50*whole {
			l.ticks, l.longest = ticks*q, longest
			return
		}
		rest = 1 / (rest - math.Floor(rest))
		before, q = q, math.Floor(rest)*q+before
	}
}

// after returns the time d after now.
func (l *lattice) after(now, d float64) float64 {
	t := now + d
	if l.ticks > 0 {
		if exact := math.Round(t*l.ticks) / l.ticks; math.Abs(exact-t) <= 0x1p-49*(t+l.longest) {
			return max(exact, now)
		}
	}
	return t
}

// restOfLife draws what is left of a life at its law's age. It is 0 where a
// fixed life differs from that age only by rounding.
func (l *lattice) restOfLife(law *network.Law, r *sim.Stream) float64 {
	rest := duration.Rest(law.Life, law.Age, r)
	if law.Age > 0 && l.after(0, rest) == 0 && duration.Discrete(law.Life) {
		return 0
	}
	return rest
}
