package laws

import (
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
