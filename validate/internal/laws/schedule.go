package laws

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// An Outage is the planned outages of one member of a schedule of maintenance.
type Outage struct {
	Part
	// Schedule is the schedule's place in the network.
	Schedule               int
	first, every, duration float64
	// renews says that the part ends each new, and has a clock for that to change.
	renews bool
	// rounding is how far its times may be from those that were meant.
	rounding float64
}

// Outages lists those of all the network's schedules.
func Outages(net *network.Network) (outages []Outage) {
	for schedule, m := range net.Maintenance {
		var members []Part
		for _, l := range m.Links {
			members = append(members, Part{Kind: Link, Index: l, Law: net.Links[l].Law})
		}
		for _, v := range m.Nodes {
			members = append(members, Part{Kind: Node, Index: v, Law: net.Nodes[v].Law})
		}
		for k, p := range members {
			first, renews := m.First+float64(k)*m.Stagger, m.Renew && p.Law != nil && p.Law.Life != nil
			outages = append(outages, Outage{p, schedule, first, m.Every, m.Duration, renews, slack(first + m.Every)})
		}
	}
	return outages
}

// CheckSchedules reports a schedule whose members or times make no sense.
func CheckSchedules(net *network.Network) error {
	outside := func(members []int, count int) bool {
		return slices.ContainsFunc(members, func(i int) bool { return i < 0 || i >= count })
	}
	for _, m := range net.Maintenance {
		timely := m.Duration >= 0 && m.Duration < m.Every && m.First >= 0 && m.Stagger >= 0 && !math.IsInf(m.Every+m.First+m.Stagger, 1)
		if !timely || outside(m.Links, len(net.Links)) || outside(m.Nodes, len(net.Nodes)) {
			return fmt.Errorf("maintenance %q needs members of the network, and finite times from 0 up with Duration under Every", m.Name)
		}
	}
	return nil
}

// A stretch is a time in which no outage begins or ends.
type stretch struct {
	from, length float64
	// underWay lists outages by their numbers.
	underWay []int
	// since holds, for each outage that renews, how long before the stretch it
	// last ended, or +Inf if it has not yet.
	since map[int]float64
}

// mostStretchWork limits the stretches times the outages.
const mostStretchWork = 5e6

var errIntricate = fmt.Errorf("the schedules of maintenance have too many stretches: %w", frontier.ErrBudget)

// slack is the difference between two times near t that is put down to rounding.
func slack(t float64) float64 { return 0x1p-47 * math.Abs(t) }

// stretchesOf cuts a span of time at the edges of the chosen outages.
func stretchesOf(outages []Outage, chosen []int, from, to float64) ([]stretch, error) {
	// An edge's two terms are kept apart, so that a brief outage late in the span keeps its digits.
	type edge struct{ begins, later float64 }
	edges, tolerance, count := []edge{{from, 0}}, slack(to), 0.0
	for _, i := range chosen {
		o := outages[i]
		tolerance, count = max(tolerance, o.rounding), count+2*(1+(to-from)/o.every)
	}
	if count*float64(len(chosen)) > mostStretchWork {
		return nil, errIntricate
	}
	for _, i := range chosen {
		o := outages[i]
		for j := max(0, math.Floor((from-o.first)/o.every)); o.first+j*o.every < to; j++ {
			for _, e := range []edge{{o.first + j*o.every, 0}, {o.first + j*o.every, o.duration}} {
				if at := e.begins + e.later; at > from+tolerance && at < to-tolerance {
					edges = append(edges, e)
				}
			}
		}
	}
	gap := func(a, b edge) float64 { return (b.begins - a.begins) + (b.later - a.later) }
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.begins+a.later, b.begins+b.later) })
	edges = append(slices.CompactFunc(edges, func(a, b edge) bool { return math.Abs(gap(a, b)) <= tolerance }), edge{to, 0})
	stretches := make([]stretch, len(edges)-1)
	for k := range stretches {
		length := gap(edges[k], edges[k+1])
		stretches[k] = stretchAt(outages, chosen, edges[k].begins+edges[k].later, length/2, 2*tolerance)
		stretches[k].length = length
	}
	return stretches, nil
}

// stretchAt returns the stretch from a time on, by a look at the outages a little later.
func stretchAt(outages []Outage, chosen []int, from, later, tolerance float64) stretch {
	s := stretch{from: from}
	for _, i := range chosen {
		o := outages[i]
		elapsed := from + later - o.first
		if elapsed >= 0 && math.Mod(elapsed, o.every) < o.duration {
			s.underWay = append(s.underWay, i)
		}
		if !o.renews {
			continue
		}
		if s.since == nil {
			s.since = map[int]float64{}
		}
		s.since[i] = math.Inf(1)
		if elapsed >= o.duration {
			s.since[i] = math.Mod(elapsed-o.duration, o.every) - later
		}
		if s.since[i] <= tolerance {
			s.since[i] = 0
		}
	}
	return s
}

// A cycle is outages that repeat together after a period. The phases of
// different cycles are independent in the long run, by Weyl's theorem.
type cycle struct {
	outages []int
	period  float64
}

// cyclesOf sorts the outages into cycles.
func cyclesOf(outages []Outage) (cycles []cycle) {
	var turns []*big.Rat // of each cycle's first outage, in its period
	for i, o := range outages {
		if i > 0 && o.every == outages[i-1].every {
			last := slices.IndexFunc(cycles, func(c cycle) bool { return c.outages[len(c.outages)-1] == i-1 })
			cycles[last].outages = append(cycles[last].outages, i)
			continue
		}
		k := slices.IndexFunc(cycles, func(c cycle) bool { return simpleRatio(o.every, outages[c.outages[0]].every) != nil })
		if k < 0 {
			cycles, turns = append(cycles, cycle{[]int{i}, o.every}), append(turns, big.NewRat(1, 1))
			continue
		}
		// The least multiple of the period so far that this outage's divides.
		base := outages[cycles[k].outages[0]].every
		share := new(big.Rat).Quo(turns[k], simpleRatio(o.every, base))
		turns[k].Mul(turns[k], new(big.Rat).SetInt(share.Denom()))
		count, _ := turns[k].Float64()
		cycles[k] = cycle{append(cycles[k].outages, i), count * base}
	}
	return cycles
}

// simpleRatio returns a/b if, but for rounding, it is a ratio of whole numbers
// whose product is at most 10¹². Otherwise it returns nil.
func simpleRatio(a, b float64) *big.Rat {
	p, q, lastP, lastQ := 1.0, 0.0, 0.0, 1.0
	for x, y := a, b; y > 0; x, y = y, math.Mod(x, y) {
		times := math.Round((x - math.Mod(x, y)) / y)
		p, q, lastP, lastQ = times*p+lastP, times*q+lastQ, p, q
		if max(p, 1)*q > 1e12 {
			break
		}
		if math.Abs(p*b-q*a) <= 0x1p-49*q*a {
			return big.NewRat(int64(p), int64(q))
		}
	}
	return nil
}
