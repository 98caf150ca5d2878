package radio

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

func readWiMAX(p *study.Point, t config.Value, s *Settings) *wimax {
	name := t.Need("terrain").Choice("A", "B", "C")
	land, height := terrains[name], t.Need("antenna_height").In("m").Between(1, 200)
	megahertz := t.Need("frequency_mhz").Between(400, 11_000)
	wavelength := 299_792_458 / (megahertz * 1e6)
	season := map[string]float64{"summer": 1, "winter": 2.5}[t.Get("season").Choice("summer", "winter")]
	m := &wimax{
		nearLoss: 20*math.Log10(4*math.Pi*referenceDistance/wavelength) + 6*math.Log10(megahertz/2000) +
			heightCorrection(t.Get("height_correction"), name, height),
		exponent: land.a - land.b*height + land.c/height,
		marginDB: t.Need("power_dbm").Between(-100, 100) + 2*t.Get("gain_dbi").Between(-50, 60) -
			t.Need("sensitivity_dbm").Between(-200, 0),
		kilometreK:  10 * season * math.Pow(height/3, 0.46) * math.Pow(t.Get("beamwidth").Or(360).Between(1, 360)/17, -0.62),
		protection:  linear(t.Get("protection_db").Between(-50, 100)),
		spreadDB:    t.Get("rice_spread_db").Between(0, 10),
		distancesAt: map[int][]float64{}, shadows: map[int][2]float64{},
	}
	if t.Get("random_shadowing").Bool() {
		m.shadowingDB = land.shadowing
	}
	m.readInterferers(p, t)
	m.readShadows(p, s)
	if len(m.interferers)+len(m.distancesAt) > 0 {
		t.Need("protection_db")
	}
	if mobility.Of(p).Process.New != nil {
		p.Note("802.16 path loss holds from %d m, so a random or moving node that comes nearer to a station or interferer counts as that far.", referenceDistance)
	}
	return m
}

// heightCorrection returns the path loss's term for the receiver's height.
func heightCorrection(v config.Value, terrain string, height float64) float64 {
	switch choice := v.Choice("terrain", "-10.8lg(h/2)", "-20lg(h/2)", "none"); {
	case choice == "none":
		return 0
	case choice == "-20lg(h/2)":
		return -20 * math.Log10(height/2)
	case choice != "terrain" || terrain != "C":
		return -10.8 * math.Log10(height/2)
	case height <= 3:
		return -10 * math.Log10(height/3)
	}
	return -20 * math.Log10(height/3)
}

// tooNear records a mistake if a distance is below the model's range.
func tooNear(v config.Value, what string, distance float64) {
	if !within(referenceDistance, distance) {
		v.Fail(fmt.Sprintf("%s is %.4g m, and 802.16 path loss holds only for distances of %d m or more", what, distance, referenceDistance),
			"check that positions are in metres; a listed link with a law of its own needs no path loss")
	}
}

func (m *wimax) readInterferers(p *study.Point, t config.Value) {
	net := p.Network
	for _, v := range t.Get("interferers").List() {
		x, y := readPosition(v, net)
		m.interferers = append(m.interferers, [2]float64{x, y})
		for node, n := range net.Nodes {
			if n.Placed && !mobility.Of(p).Loose(node) {
				tooNear(v, "the distance from "+v.Path()+" to node "+n.ID, net.Distance(x, y, n.X, n.Y))
			}
		}
	}
	for node := range net.Nodes {
		for _, v := range topology.Of(p).Record(world.Node(node)).Get("interferer_distances").List() {
			tooNear(v, v.Path(), v.Between(0, farthestInterferer))
			m.distancesAt[node] = append(m.distancesAt[node], v.Float())
		}
	}
}

// farthestInterferer, in metres, keeps every power well above underflow.
const farthestInterferer = 1e8

// readPosition reads [x, y] or { x, y }, or { lat, lon } in a geographic network.
func readPosition(v config.Value, net *network.Network) (x, y float64) {
	if net.Geographic {
		if !v.IsTable() {
			v.Invalid("does not say which is the latitude", "write { lat = …, lon = … }, as the nodes are placed")
		}
		return v.Keys("lat", "lon").Need("lon").Between(-180, 180), v.Need("lat").Between(-90, 90)
	}
	var at []config.Value
	if v.IsTable() {
		at = []config.Value{v.Keys("x", "y").Need("x"), v.Need("y")}
	} else {
		at = v.Tuple("[x, y]")
	}
	if net.Torus {
		return at[0].Between(0, net.Width), at[1].Between(0, net.Height)
	}
	return at[0].Between(-farthestInterferer, farthestInterferer), at[1].Between(-farthestInterferer, farthestInterferer)
}

func (m *wimax) readShadows(p *study.Point, s *Settings) {
	source := topology.Of(p)
	for link, l := range p.Network.Links {
		record := source.Record(world.Link(link))
		if s.ownLaw[link] {
			record.Refuse("on a link with a law of its own, which takes the place of the radio's outage", "shadow_db")
		}
		if !record.Has("shadow_db") {
			continue
		}
		both := record.Get("shadow_db").Tuple("[from→to, to→from]")
		out, back := both[0].Between(-200, 200), both[1].Between(-200, 200)
		// An entry that amends a link may name its ends the other way round.
		if record.Has("from") && source.Node(record.Get("from")) != int(l.From) || record.Has("to") && source.Node(record.Get("to")) != int(l.To) {
			out, back = back, out
		}
		m.shadows[link] = [2]float64{out, back}
	}
}

// checkLengths holds the links of known length to the model's range.
func (s *Settings) checkLengths(p *study.Point) {
	long := 0
	for link := range p.Network.Links {
		length, fixed := fixedLength(p, link)
		if !fixed || !s.fades(link) {
			continue
		}
		tooNear(linkRecord(p, link), "the length of "+topology.Of(p).Name(world.Link(link)), length)
		if length > fittedDistance && (link < s.written || length <= s.Range) {
			long++
		}
	}
	if long > 0 {
		p.Note("802.16 path loss was fitted to distances up to %d m, and is extrapolated for %d of the links.", fittedDistance, long)
	}
}
