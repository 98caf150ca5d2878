package region

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/config"
	"dessim.example/dessim.git/internal/study"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

const (
	// bands is how many equal parts the range of the radius is cut into.
	bands = 10
	// maxAbscissae bounds radii and fractiles, and maxRings the rings.
	maxAbscissae, maxRings = 1000, 100
	// maxInForce bounds the mean number of strikes that overlap.
	maxInForce = 10_000
)

// A hazard is a scenario's [region] table.
type hazard struct {
	net    *network.Network
	field  field
	radius span
	// rings is nil for the linear law.
	rings []ring
	// radii is where epfd is read.
	radii []float64
	// rate is 0 for a single strike outside time. mttr may be infinite.
	rate, mttr float64
}

// A ring gives the chance of failure out to edge, a share of the radius.
type ring struct{ edge, chance float64 }

// A disaster is one strike.
type disaster struct{ x, y, radius float64 }

// A lot is a point of the unit cube, which picks an epicentre and a radius.
type lot [3]float64

func drawLot(random *sim.Stream) lot {
	return lot{random.Float64(), random.Float64(), random.Float64()}
}

// next steps through the cube by the inverse powers of the root of x⁴ = x + 1,
// which fills it more evenly than chance does. If the first lot is uniform, so
// is each one after it.
func (l lot) next() lot {
	const root = 1.2207440846057596
	for i, step := range [...]float64{1 / root, 1 / root / root, 1 / root / root / root} {
		if l[i] += step; l[i] >= 1 {
			l[i]--
		}
	}
	return l
}

func (h *hazard) disaster(radius span, l lot) (d disaster) {
	d.x, d.y = h.field.at(l[0], l[1])
	d.radius = radius.at(l[2])
	return d
}

// chance returns the probability that a node at (x, y) fails.
func (h *hazard) chance(d disaster, x, y float64) float64 {
	share := h.net.Distance(d.x, d.y, x, y) / d.radius
	if h.rings == nil {
		return max(0, 1-share)
	}
	for _, r := range h.rings {
		if share <= r.edge {
			return r.chance
		}
	}
	return 0
}

// appendVictims appends those of the nodes from first up to end that fail.
func (h *hazard) appendVictims(victims []world.Part, d disaster, w *world.World, first, end int, random *sim.Stream) []world.Part {
	for v := first; v < end; v++ {
		x, y := w.Position(v)
		if chance := h.chance(d, x, y); chance > 0 && random.Float64() < chance {
			victims = append(victims, world.Node(v))
		}
	}
	return victims
}

// strike appends all the victims of a disaster.
func (h *hazard) strike(victims []world.Part, d disaster, w *world.World, random *sim.Stream) []world.Part {
	return h.appendVictims(victims, d, w, 0, len(h.net.Nodes), random)
}

// nodesPerEvent is how many nodes a strike judges in the time of one event.
const nodesPerEvent = 4

// events returns the work of one strike.
func (h *hazard) events() int64 { return 1 + int64(len(h.net.Nodes)/nodesPerEvent) }

// bands cuts the range of the radius into equal parts.
func (h *hazard) bands() (all []span) {
	for i := range bands {
		all = append(all, span{h.radius.at(float64(i) / bands), h.radius.at(float64(i+1) / bands)})
	}
	return all
}

func readHazard(p *study.Point, t config.Value) *hazard {
	h := &hazard{net: p.Network}
	var diameter float64
	h.field, diameter = readField(p, t)
	h.radius = readRadius(t, diameter)
	law := t.Get("law").Choice("linear", "disc", "rings")
	if law == "rings" {
		h.rings = readRings(t.Get("rings").Or(5))
	} else if t.Refuse("with the "+law+" law", "rings"); law == "disc" {
		h.rings = []ring{{1, 1}}
	}
	if h.radii = readAbscissae(t.Get("radii"), config.Value.Positive); h.radii == nil {
		for _, band := range h.bands() {
			h.radii = append(h.radii, band.high)
		}
		h.radii = slices.Compact(h.radii)
	}
	if !t.Has("rate") {
		t.Refuse("without region.rate", "mttr")
		return h
	}
	h.rate, h.mttr = t.Get("rate").LawUnit().Positive(), math.Inf(1)
	if mttr := t.Get("mttr"); mttr.Present() {
		if h.mttr = mttr.LawUnit().DurationOrInf(); h.mttr == 0 {
			mttr.Invalid("holds nothing down", "give a time above 0")
		} else if h.repaired() && h.rate*h.mttr > maxInForce {
			mttr.Invalid("keeps over 10,000 strikes in force at once", "check its unit, and that of region.rate")
		}
	}
	return h
}

func (h *hazard) repaired() bool { return !math.IsInf(h.mttr, 1) }

func readRadius(t config.Value, diameter float64) span {
	v := t.Get("radius")
	switch {
	case v.IsList():
		ends := v.Tuple("[min, max]")
		s := span{ends[0].NonNegative(), ends[1].Positive()}
		if s.low > s.high {
			v.Invalid("ends below its start", "write [min, max]")
		}
		return s
	case v.Present():
		return span{v.Positive(), v.Positive()}
	case diameter == 0 || math.IsInf(diameter, 0):
		t.Fail("the nodes' positions give no default radius", "set region.radius, in metres")
	}
	return span{0, diameter / 2}
}

// readRings reads a number of equal rings, which follow the linear law at
// their middles, or a list of [edge, probability].
func readRings(v config.Value) (rings []ring) {
	if !v.IsList() {
		count := float64(v.IntIn(1, maxRings))
		for i := 1.0; i <= count; i++ {
			rings = append(rings, ring{i / count, 1 - (i-0.5)/count})
		}
		return rings
	}
	last, harmful := 0.0, false
	for _, item := range v.List() {
		pair := item.Tuple("[edge, probability]")
		r := ring{pair[0].Between(0, 1), pair[1].Probability()}
		if r.edge <= last {
			pair[0].Invalid("is not beyond the ring before", "list the rings outwards, each with its outer edge as a share of the radius")
		}
		rings, last, harmful = append(rings, r), r.edge, harmful || r.chance > 0
	}
	switch {
	case last != 1:
		v.Invalid("does not end at the radius", "give the last ring an edge of 1, as in [[0.5, 0.9], [1, 0.3]]")
	case !harmful:
		v.Invalid("brings down no node", "give some ring a probability above 0")
	case len(rings) > maxRings:
		v.Invalid("has over 100 rings", "use fewer")
	}
	return rings
}

// readAbscissae reads a list or a range, ascending; nil if there is none.
func readAbscissae(v config.Value, read func(config.Value) float64) (all []float64) {
	if v.IsTable() {
		all = v.Range(read)
	} else {
		for _, item := range v.List() {
			all = append(all, read(item))
		}
	}
	if v.Present() && (len(all) == 0 || len(all) > maxAbscissae) {
		v.Invalid("must have from 1 to 1,000 values", "list some, or leave the key out")
	}
	slices.Sort(all)
	return slices.Compact(all)
}
