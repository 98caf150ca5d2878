package laws

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// A Moment is an instant of a network under maintenance.
type Moment struct {
	// UnderWay lists the planned outages, by their places in [Outages].
	UnderWay []int
	// Own holds the parts' own chances, in maintenance or not. It is read-only.
	Own frontier.Parts
}

// A Reading gives some values at a moment, none negative and always as many.
type Reading func(Moment) ([]float64, error)

// A Maintained averages over a network's schedules of maintenance. Those are
// fixed beforehand, so at any moment its parts are as independent as they are
// without. It is not safe for concurrent use.
type Maintained struct {
	Outages []Outage
	// Plain is the network with no maintenance.
	Plain *network.Network
	// Readings is how many may yet be taken, before the error is [frontier.ErrBudget].
	Readings int

	// In the long run, steady has the chances of the parts that are never
	// renewed, and each cycle has its stretches.
	steady    frontier.Parts
	periods   []float64
	stretches [][]stretch
}

// Unmaintained returns the network with no maintenance.
func Unmaintained(net *network.Network) *network.Network {
	plain := *net
	plain.Maintenance = nil
	return &plain
}

// NewMaintained returns the network for questions about its schedules alone, from time 0.
func NewMaintained(net *network.Network) *Maintained {
	return &Maintained{Outages: Outages(net), Plain: Unmaintained(net)}
}

// MaintainedFromAllUp returns the network for [Maintained.At] and
// [Maintained.Over], or the error of [FromAllUp].
func MaintainedFromAllUp(net *network.Network) (*Maintained, error) {
	m := NewMaintained(net)
	return m, FromAllUp(m.Plain)
}

// Scheduled returns the network for [Maintained.Mean] and [Maintained.Changes],
// with no regard to its laws: the moments have no chances.
func Scheduled(net *network.Network) (*Maintained, error) {
	m := NewMaintained(net)
	for i := range m.Outages {
		// In the long run each has always been going on.
		o := &m.Outages[i]
		o.first = math.Mod(o.first, o.every) - 2*o.every
	}
	for _, c := range cyclesOf(m.Outages) {
		stretches, err := stretchesOf(m.Outages, c.outages, 0, c.period)
		if err != nil {
			return nil, err
		}
		m.periods, m.stretches = append(m.periods, c.period), append(m.stretches, stretches)
	}
	return m, nil
}

// MaintainedLongRun is [Scheduled] with the chances of independent parts. The
// error says why there are none.
func MaintainedLongRun(net *network.Network) (*Maintained, error) {
	rest := Unmaintained(net)
	if err := independent(rest); err != nil {
		return nil, err
	}
	rest.Nodes, rest.Links = slices.Clone(net.Nodes), slices.Clone(net.Links)
	for _, o := range Outages(net) {
		if !o.renews {
			continue
		}
		if _, _, ok := Rates(o.Law); o.Law.Repair != nil && (!ok || net.TravelTime != nil) {
			return nil, fmt.Errorf("%s is repaired and not exponential, so its course between renewals has no closed form", o.Name(net))
		}
		if o.Kind == Link {
			rest.Links[o.Index].Law = nil
		} else {
			rest.Nodes[o.Index].Law = nil
		}
	}
	steady, err := LongRun(rest)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(Failing(Lengthened(rest)), Part.periodic); i >= 0 && len(net.Maintenance) > 0 {
		return nil, fmt.Errorf("%s repeats on a fixed beat, and may stay in step with the maintenance", Failing(rest)[i].Name(net))
	}
	m, err := Scheduled(net)
	if err == nil {
		m.steady = steady
	}
	return m, err
}

// ChangesApart returns nil if the flows of the moments, and the [Maintained.Changes],
// give the network's failure frequency.
func (m *Maintained) ChangesApart() error {
	if err := FailuresApart(m.Plain); err != nil || len(m.Outages) == 0 {
		return err
	}
	for _, p := range Failing(Lengthened(m.Plain)) {
		if p.span() > 0 {
			return fmt.Errorf("%s has only discrete times, and can change just as maintenance begins or ends", p.Name(m.Plain))
		}
	}
	for _, o := range m.Outages {
		// The rule's first node leaves out 1e-37 to this power of the failures.
		const leastShape = 0.3
		if o.renews && (atoms(o.Law.Life) != nil || o.Law.Life.Shape > 0 && o.Law.Life.Shape < leastShape) {
			return fmt.Errorf("the lifetime of %s has no density that can be integrated between renewals", o.Name(m.Plain))
		}
	}
	return nil
}

// Usable returns the chances that the parts can be used at a moment.
func (m *Maintained) Usable(at Moment) frontier.Parts {
	all := cloneParts(at.Own)
	m.Close(all, at.UnderWay)
	return all
}

// Close puts the parts of some outages down.
func (m *Maintained) Close(all frontier.Parts, underWay []int) {
	for _, i := range underWay {
		*m.Outages[i].In(all) = frontier.Part{Down: 1}
	}
}

// Closed returns the parts that some outages take out of use.
func (m *Maintained) Closed(underWay []int) []Part {
	parts := make([]Part, len(underWay))
	for k, i := range underWay {
		parts[k] = m.Outages[i].Part
	}
	return parts
}

func cloneParts(all frontier.Parts) frontier.Parts {
	return frontier.Parts{Nodes: slices.Clone(all.Nodes), Links: slices.Clone(all.Links), Groups: slices.Clone(all.Groups)}
}

func sameParts(a, b frontier.Parts) bool {
	return slices.Equal(a.Links, b.Links) && slices.Equal(a.Nodes, b.Nodes) && slices.Equal(a.Groups, b.Groups)
}

// nodesInStretch is about how many readings a smooth integral takes.
const nodesInStretch = 120

// Effort returns about how many readings a [Maintained.Mean] takes.
func (m *Maintained) Effort() float64 {
	effort := 1.0
	for _, stretches := range m.stretches {
		if stretches[0].since != nil {
			effort *= float64(nodesInStretch * len(stretches))
		} else {
			effort *= float64(len(merged(stretches)))
		}
	}
	return effort
}

// A position is a place in a stretch, so long after its start.
type position struct {
	*stretch
	offset float64
}

// moment returns the instant at a position in each cycle. The parts that have not
// been renewed have the given chances.
func (m *Maintained) moment(unrenewed frontier.Parts, positions ...position) Moment {
	at, ages := Moment{Own: unrenewed}, map[Part]float64{}
	for _, p := range positions {
		at.UnderWay = append(at.UnderWay, p.underWay...)
		for i, since := range p.since {
			if age, known := ages[m.Outages[i].Part]; !math.IsInf(since, 1) && (!known || since+p.offset < age) {
				ages[m.Outages[i].Part] = since + p.offset
			}
		}
	}
	if len(ages) > 0 {
		at.Own = cloneParts(unrenewed)
	}
	for part, age := range ages {
		*part.In(at.Own) = part.renewedBefore(age)
	}
	return at
}

// renewedBefore returns the chances of a part so long after it was made new. Its
// flow is the density of a failure then.
func (p Part) renewedBefore(t float64) frontier.Part {
	fresh := *p.Law
	fresh.Age, p.Law = 0, &fresh
	chances := p.at(t)
	if memoryless(fresh.Life) {
		chances.Flow = chances.Up / fresh.Life.Mean
	} else if flow := density(fresh.Life, t); flow < math.Inf(1) {
		chances.Flow = flow
	}
	return chances
}

// density is 0 for a discrete law.
func density(d *network.Dist, x float64) float64 {
	switch {
	case atoms(d) != nil || x <= 0:
		return 0
	case d.Family == network.Weibull:
		return distuv.Weibull{K: d.Shape, Lambda: d.Scale}.Prob(x)
	case d.Family == network.Gamma:
		return distuv.Gamma{Alpha: d.Shape, Beta: d.Shape / d.Mean}.Prob(x)
	case d.Family == network.Lognormal:
		return distuv.LogNormal{Mu: math.Log(d.Mean) - d.Sigma*d.Sigma/2, Sigma: d.Sigma}.Prob(x)
	}
	return distuv.Uniform{Min: d.Min, Max: d.Max}.Prob(x)
}

func (m *Maintained) spend() error {
	m.Readings--
	if m.Readings < 0 {
		return frontier.ErrBudget
	}
	return nil
}

// Mean returns the long-run mean of a reading over time.
func (m *Maintained) Mean(read Reading) ([]float64, error) {
	return m.mean(nil, -1, func(positions []position) ([]float64, error) { return read(m.moment(m.steady, positions...)) })
}

// mean averages over the cycles for which there is no position yet. The one that
// is skipped gets an empty position.
func (m *Maintained) mean(positions []position, skip int, read func([]position) ([]float64, error)) (sum []float64, err error) {
	k := len(positions)
	switch {
	case k == len(m.stretches):
		if err := m.spend(); err != nil {
			return nil, err
		}
		return read(positions)
	case k == skip:
		return m.mean(append(positions, position{}), skip, read)
	}
	stretches := m.stretches[k]
	if stretches[0].since == nil {
		stretches = merged(stretches)
	}
	for i := range stretches {
		s := &stretches[i]
		within := func(offset float64) ([]float64, error) {
			return m.mean(append(positions, position{s, offset}), skip, read)
		}
		var values []float64
		weight := 1 / m.periods[k]
		if s.since == nil {
			values, err = within(0)
			weight *= s.length
		} else {
			values, err = piecewise(s, m.corners(s), func(from, to float64, inside func(float64) float64) ([]float64, error) {
				return tanhSinh(func(x float64) ([]float64, error) { return within(inside(x)) }, from, to, nil)
			})
		}
		if err != nil {
			return nil, err
		}
		sum = addScaled(sum, weight, values)
	}
	return sum, nil
}

// merged returns one stretch for all those with the same outages under way.
func merged(stretches []stretch) (distinct []stretch) {
	places := map[string]int{}
	for _, s := range stretches {
		key := fmt.Sprint(s.underWay)
		if i, known := places[key]; known {
			distinct[i].length += s.length
		} else {
			places[key], distinct = len(distinct), append(distinct, s)
		}
	}
	return distinct
}

// corners returns the offsets in a stretch at which a renewed part's chances are not smooth.
func (m *Maintained) corners(s *stretch) (offsets []float64) {
	for i, since := range s.since {
		for _, x := range corners(m.Outages[i].Law.Life) {
			offsets = append(offsets, x-since)
		}
	}
	return offsets
}

// piecewise adds up the integrals between a stretch's corners. Each is given a
// function that keeps an offset clear of a corner, where rounding could put it
// on the wrong side of a jump.
func piecewise(s *stretch, corners []float64, integrate func(from, to float64, inside func(float64) float64) ([]float64, error)) (sum []float64, err error) {
	margin := slack(s.from + s.length)
	edges := slices.DeleteFunc(corners, func(x float64) bool { return !(x > -margin && x < s.length-4*margin) })
	slices.Sort(edges)
	from, afterCorner := 0.0, 0.0
	for _, to := range append(edges, s.length) {
		if to-from > 4*margin || to == s.length {
			values, err := integrate(from, to, func(x float64) float64 { return max(from+afterCorner, min(x, to-margin)) })
			if err != nil {
				return nil, err
			}
			sum, from = addScaled(sum, 1, values), to
		}
		afterCorner = margin
	}
	return sum, nil
}

// Changes returns the sum, in a unit of the long run's time, of a reading at each
// instant at which some outage begins. It is nil if none does.
func (m *Maintained) Changes(read func(before, after Moment) ([]float64, error)) (sum []float64, err error) {
	for k, stretches := range m.stretches {
		known := map[string][]float64{}
		for i := range stretches {
			before, after := &stretches[(i+len(stretches)-1)%len(stretches)], &stretches[i]
			if !slices.ContainsFunc(after.underWay, func(o int) bool { return !slices.Contains(before.underWay, o) }) {
				continue
			}
			key := fmt.Sprint(before.underWay, after.underWay)
			if known[key] == nil || after.since != nil {
				known[key], err = m.mean(nil, k, func(positions []position) ([]float64, error) {
					positions[k] = position{before, before.length}
					earlier := m.moment(m.steady, positions...)
					positions[k] = position{after, 0}
					return read(earlier, m.moment(m.steady, positions...))
				})
			}
			if err != nil {
				return nil, err
			}
			sum = addScaled(sum, 1/m.periods[k], known[key])
		}
	}
	return sum, nil
}

func (m *Maintained) everyOutage() []int {
	all := make([]int, len(m.Outages))
	for i := range all {
		all[i] = i
	}
	return all
}

// UnderWayAt returns the outages at a time from all-up. One is under way at the
// instant when it begins, and not when it ends.
func (m *Maintained) UnderWayAt(t float64) []int { return m.stretchFrom(t).underWay }

func (m *Maintained) stretchFrom(t float64) *stretch {
	return new(stretchAt(m.Outages, m.everyOutage(), t, slack(t), slack(t)))
}

// At returns the moment at a time from all-up.
func (m *Maintained) At(t float64) Moment {
	return m.moment(At(m.Plain, t), position{m.stretchFrom(t), 0})
}

// Stretches visits those from one time since all-up to a later one, in each of
// which the same outages are under way.
func (m *Maintained) Stretches(from, to float64, visit func(from, to float64, underWay []int)) error {
	stretches, err := stretchesOf(m.Outages, m.everyOutage(), from, to)
	for _, s := range stretches {
		visit(s.from, s.from+s.length, s.underWay)
	}
	return err
}

// Over integrates a reading from one time since all-up to a later one.
func (m *Maintained) Over(from, to float64, read Reading) (sum []float64, err error) {
	stretches, err := stretchesOf(m.Outages, m.everyOutage(), from, to)
	if err != nil {
		return nil, err
	}
	ownCorners := map[float64]bool{}
	for _, p := range Failing(m.Plain) {
		if p.Law.Life != nil {
			ownCorners[p.Holdup] = true
			for _, x := range corners(p.Law.Life) {
				ownCorners[x-p.Law.Age+p.Holdup] = true
			}
		}
	}
	// Once the parts have settled, the same moments come again and again.
	var settled frontier.Parts
	known := map[string][]float64{}
	counted := func(at Moment) ([]float64, error) {
		if err := m.spend(); err != nil {
			return nil, err
		}
		return read(at)
	}
	for i := range stretches {
		s := &stretches[i]
		offsets := m.corners(s)
		for t := range ownCorners {
			offsets = append(offsets, t-s.from)
		}
		values, err := piecewise(s, offsets, func(from, to float64, inside func(float64) float64) (_ []float64, err error) {
			moment := func(x float64) Moment { return m.moment(At(m.Plain, s.from+inside(x)), position{s, inside(x)}) }
			// Each part's chances only rise or only fall, so they are constant if their ends agree.
			first := moment(from)
			if !sameParts(first.Own, moment(to).Own) {
				return tanhSinh(func(x float64) ([]float64, error) { return counted(moment(x)) }, from, to, nil)
			}
			if !sameParts(first.Own, settled) {
				settled, known = first.Own, map[string][]float64{}
			}
			key := fmt.Sprint(first.UnderWay)
			if known[key] == nil {
				known[key], err = counted(first)
			}
			return addScaled(nil, to-from, known[key]), err
		})
		if err != nil {
			return nil, err
		}
		sum = addScaled(sum, 1, values)
	}
	return sum, nil
}

// mostEnumerated is the most failing parts whose states are gone through one by one.
const mostEnumerated = 16

// ErrHandover says that [Maintained.Falls] is out of reach.
var ErrHandover = errors.New("one planned outage ends just as another begins, and the network is too large to compare its states before and after")

// Falls returns the chance that the network is up before a change and down after it.
// It goes through the states of the parts, each of which is the same after as
// before, unless it has been renewed.
func (m *Maintained) Falls(before, after Moment) (chance float64, err error) {
	failing := Failing(m.Plain)
	parts := slices.Concat(failing, m.Closed(before.UnderWay), m.Closed(after.UnderWay))
	if len(failing) > mostEnumerated || len(parts) > 32 {
		return 0, ErrHandover
	}
	m.Readings -= 1 << len(failing) / 64
	closedBefore := (Set(1)<<len(before.UnderWay) - 1) << len(failing)
	closedAfter := (Set(1)<<len(after.UnderWay) - 1) << (len(failing) + len(before.UnderWay))
	var renewed Set
	for i, p := range failing {
		if p.In(after.Own).Down == 0 {
			renewed |= 1 << i
		}
	}
	up := Contracted(m.Plain, parts)
	for failed := range Set(1) << len(failing) {
		weight := 1.0
		for i, p := range failing {
			weight *= [...]float64{p.In(before.Own).Up, p.In(before.Own).Down}[failed>>i&1]
		}
		if weight > 0 && up(failed|closedBefore) && !up(failed&^renewed|closedAfter) {
			chance += weight
		}
	}
	return chance, m.spend()
}
