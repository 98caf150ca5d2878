package radio

import (
	"fmt"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// fittedDistance is the greatest, in metres, to which the path loss was fitted.
const fittedDistance = 8000

func (s *settings) readStation(p *study.Point, t config.Value) {
	s.options.Station = radio.Station{
		Terrain: t.Need("terrain").Choice(), Winter: t.Get("season").Choice() == "winter",
		AntennaHeight: t.Need("antenna_height").In("m").Float(), FrequencyMHz: t.Need("frequency_mhz").Float(),
		HeightCorrection: t.Get("height_correction").Choice(),
		PowerDBm:         t.Need("power_dbm").Float(), GainDBi: t.Get("gain_dbi").Float(), Beamwidth: t.Get("beamwidth").Or(360).Float(),
		SensitivityDBm: t.Need("sensitivity_dbm").Float(), ProtectionDB: t.Get("protection_db").Float(),
		RandomShadowing: t.Get("random_shadowing").Bool(), RiceSpreadDB: t.Get("rice_spread_db").Float(),
		InterfererDistances: map[int][]float64{}, ShadowDB: map[int][2]float64{},
	}
	s.options.Station.ReceiverHeight = t.Get("receiver_height").In("m").Positive()
	readInterferers(p, t, &s.options.Station)
	s.readShadows(p)
	if s.mostInterferers() > 0 {
		t.Need("protection_db")
	}
	if mobility.Of(p).Process.New != nil {
		p.Note("802.16 path loss holds from %d m, so a random or moving node that comes nearer to a station or interferer counts as that far.", radio.ReferenceDistance)
	}
}

// tooNear records a mistake if a distance is below the model's range.
func tooNear(v config.Value, what string, distance float64) {
	if !radio.Within(radio.ReferenceDistance, distance) {
		v.Fail(fmt.Sprintf("%s is %.4g m, and 802.16 path loss holds only for distances of %d m or more", what, distance, radio.ReferenceDistance),
			"check that positions are in metres; a listed link with a law of its own needs no path loss")
	}
}

func readInterferers(p *study.Point, t config.Value, m *radio.Station) {
	net := p.Network
	for _, v := range t.Get("interferers").List() {
		x, y := readPosition(v, net)
		m.Interferers = append(m.Interferers, [2]float64{x, y})
		for node, n := range net.Nodes {
			if n.Placed && !mobility.Of(p).Loose(node) {
				tooNear(v, "the distance from "+v.Path()+" to node "+n.ID, net.Distance(x, y, n.X, n.Y))
			}
		}
	}
	for node := range net.Nodes {
		for _, v := range topology.Of(p).Record(world.Node(node)).Get("interferer_distances").List() {
			tooNear(v, v.Path(), v.Between(0, farthestInterferer))
			m.InterfererDistances[node] = append(m.InterfererDistances[node], v.Float())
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
		return v.Only("lat", "lon").Need("lon").Between(-180, 180), v.Need("lat").Between(-90, 90)
	}
	var at []config.Value
	if v.IsTable() {
		at = []config.Value{v.Only("x", "y").Need("x"), v.Need("y")}
	} else {
		at = v.Tuple("[x, y]")
	}
	if net.Torus {
		return at[0].Between(0, net.Width), at[1].Between(0, net.Height)
	}
	return at[0].Between(-farthestInterferer, farthestInterferer), at[1].Between(-farthestInterferer, farthestInterferer)
}

func (s *settings) readShadows(p *study.Point) {
	source := topology.Of(p)
	for link, l := range p.Network.Links {
		record := source.Record(world.Link(link))
		if s.options.Exempt[link] {
			record.Refuse("on a link with a law of its own, which takes the place of the radio's outage, or with an end that has no position", "shadow_db")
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
		s.options.Station.ShadowDB[link] = [2]float64{out, back}
	}
}

// checkLengths holds the links of known length to the model's range.
func (s *settings) checkLengths(p *study.Point) {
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

// linkRecord returns where a link was written, or else the radio's table.
func linkRecord(p *study.Point, link int) config.Value {
	if record := topology.Of(p).Record(world.Link(link)); record.Present() {
		return record
	}
	return p.Root.Get("radio")
}
