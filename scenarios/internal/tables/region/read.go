package region

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// fractiles is where pfrs is read.
type fractiles []float64

func read(p *study.Point) {
	t := p.Root.Get("region").Keys()
	demands := p.Root.Get("demands").Keys()
	study.Put(p, new(readFractiles(t.Get("fractiles"))))
	if t.Present() {
		h := readHazard(p, t)
		study.Put(p, h)
		if h.Rate > 0 && t.Err() == nil {
			p.Processes = append(p.Processes, h.process())
		}
	}
	if p.Root.Err() == nil && (demands.Present() || len(p.Network.Demands) > 0) {
		study.Put(p, readTraffic(p, demands))
	}
	if p.Root.Err() == nil && demands.Present() {
		if refusal := needsTraffic(p); refusal != nil {
			demands.Fail("[demands] "+refusal.Problem, refusal.Remedy)
		}
	}
	if p.Root.Err() == nil {
		readMap(p, t.Get("map"))
		noteScope(p)
	}
}

func readFractiles(v config.Value) fractiles {
	all := readAbscissae(v, func(item config.Value) float64 {
		if item.Probability() == 0 {
			item.Invalid("is not a fractile", "use a number above 0, up to 1")
		}
		return item.Probability()
	})
	if all == nil {
		return fractiles{0.01, 0.05, 0.1, 0.25, 0.5}
	}
	return all
}

// noteScope says what the tables do and do not bear on.
func noteScope(p *study.Point) {
	own, foreign := p.Root.Has("region", "demands"), false
	for _, m := range append(p.Listed(), p.Objective) {
		isOwn := m != nil && m.Family == family
		own, foreign = own || isOwn, foreign || m != nil && !isOwn
	}
	h, tr := study.Get[hazard](p), study.Get[traffic](p)
	if h != nil && h.Rate == 0 && foreign {
		p.Note("[region] has no rate, so its strikes bear only on the measures of regions. With rate and mttr they would bear on all.")
	}
	if tr == nil || !own {
		return
	}
	if h != nil && h.Rate > 0 {
		p.Note("Strikes come in time, so flow_delivered, rfs and pfrs describe all time, not just the moment after a strike.")
	}
	if !tr.at.Has("capacity") && slices.ContainsFunc(p.Network.Links, func(l network.Link) bool { return l.Capacity <= 0 }) {
		p.Note("demands.capacity is not set, so a link with no capacity of its own carries any amount.")
	}
	if len(p.Candidates) > 0 {
		p.Note("Delivered traffic is a percentage of what the intact network carries with every candidate present.")
	}
}

func readHazard(p *study.Point, t config.Value) *hazard {
	h := &hazard{net: p.Network}
	var diameter float64
	h.Box, diameter = readBox(p, t)
	h.Radius = readRadius(t, diameter)
	stated := 0.0
	if t.Has("radius") {
		stated = h.Radius.High
	}
	topology.Of(p).UsesDistance(stated)
	law := t.Get("law").Choice()
	if law == "rings" {
		h.Rings = readRings(t.Get("rings").Or(5))
	} else {
		t.Refuse("with the "+law+" law", "rings")
	}
	if law == "disc" {
		h.Rings = []region.Ring{{Edge: 1, Chance: 1}}
	}
	h.radii = readAbscissae(t.Get("radii"), config.Value.Positive)
	if h.radii == nil {
		for _, band := range h.bands() {
			h.radii = append(h.radii, band.High)
		}
		h.radii = slices.Compact(h.radii)
	}
	if t.Has("rate") {
		h.readTiming(t)
	} else {
		t.Refuse("without region.rate", "mttr")
	}
	var err error
	h.Hazard, err = region.NewHazard(p.Network, h.Options)
	if err != nil && t.Err() == nil {
		t.Fail(err.Error(), "check the nodes' positions, and the units in [region]")
	}
	return h
}

func (h *hazard) readTiming(t config.Value) {
	h.Rate, h.MTTR = t.Get("rate").In(study.PerTime).LawUnit().Positive(), math.Inf(1)
	if mttr := t.Get("mttr"); mttr.Present() {
		h.MTTR = mttr.LawUnit().DurationOrInf()
		if h.MTTR == 0 {
			mttr.Invalid("holds nothing down", "give a time above 0")
		} else if h.repaired() && h.Rate*h.MTTR > maxInForce {
			mttr.Invalid("keeps over 10,000 strikes in force at once", "check its unit, and that of region.rate")
		}
	}
}

func readRadius(t config.Value, diameter float64) region.Span {
	v := t.Get("radius").In("m")
	switch {
	case v.IsList():
		ends := v.Tuple("[min, max]")
		s := region.Span{Low: ends[0].NonNegative(), High: ends[1].Positive()}
		if s.Low > s.High {
			v.Invalid("ends below its start", "write [min, max]")
		}
		return s
	case v.Present():
		return region.Span{Low: v.Positive(), High: v.Positive()}
	case diameter == 0 || math.IsInf(diameter, 0):
		t.Fail("the nodes' positions give no default radius", "set region.radius, in metres")
	}
	return region.Span{High: diameter / 2}
}

// readRings reads a number of equal rings, which follow the linear law at
// their middles, or a list of [edge, probability].
func readRings(v config.Value) (rings []region.Ring) {
	if !v.IsList() {
		count := float64(v.IntIn(1, maxRings))
		for i := 1.0; i <= count; i++ {
			rings = append(rings, region.Ring{Edge: i / count, Chance: 1 - (i-0.5)/count})
		}
		return rings
	}
	last, harmful := 0.0, false
	for _, item := range v.List() {
		pair := item.Tuple("[edge, probability]")
		r := region.Ring{Edge: pair[0].Between(0, 1), Chance: pair[1].Probability()}
		if r.Edge <= last {
			pair[0].Invalid("is not beyond the ring before", "list the rings outwards, each with its outer edge as a share of the radius")
		}
		rings, last, harmful = append(rings, r), r.Edge, harmful || r.Chance > 0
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
