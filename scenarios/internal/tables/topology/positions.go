package topology

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// coordinates returns "degrees" or "metres", or "" if the scenario does not say.
func (s *Source) coordinates() string {
	v := s.table.Get("coordinates")
	switch {
	case !v.Present():
		return ""
	case v.Is("meters"):
		return "metres"
	}
	return v.Choice()
}

// readCoordinates settles what the positions in a file are.
func (s *Source) readCoordinates(t config.Value) {
	unit := s.coordinates()
	if unit == "" {
		return
	}
	if t.Has("grid", "complete") && unit == "degrees" {
		t.Refuse("beside a generated network, whose nodes are one metre apart", "coordinates")
	}
	s.net.Geographic = unit == "degrees"
	for _, n := range s.net.Nodes {
		if s.net.Geographic && n.Placed && !onGlobe(n) {
			t.Get("coordinates").Invalid(fmt.Sprintf("puts node %s at longitude %g, latitude %g", n.ID, n.X, n.Y),
				`x is the longitude, up to 180, and y the latitude, up to 90; swap them, or write "metres"`)
		}
	}
}

func onGlobe(n network.Node) bool { return math.Abs(n.X) <= 180 && math.Abs(n.Y) <= 90 }

func (s *Source) readPosition(v config.Value, n *network.Node) {
	if !v.Has("lat", "lon", "x", "y") {
		return
	}
	east, north := "x", "y"
	if v.Has("lat", "lon") {
		east, north = "lon", "lat"
		v.Refuse("beside lat and lon", "x", "y")
	}
	if s.coordinates() == "metres" {
		v.Refuse(`with network.coordinates = "metres"`, "lat", "lon")
	}
	geographic := east == "lon" || s.coordinates() == "degrees"
	n.Placed = false
	if geographic != s.net.Geographic && slices.ContainsFunc(s.net.Nodes, func(other network.Node) bool { return other.Placed }) {
		v.Fail("the nodes' positions mix x and y with lat and lon", `give them all one way, or set network.coordinates = "degrees"`)
	}
	s.net.Geographic, n.Placed = geographic, true
	if geographic {
		n.X, n.Y = v.Need(east).Between(-180, 180), v.Need(north).Between(-90, 90)
	} else {
		n.X, n.Y = v.Need(east).Coordinate(), v.Need(north).Coordinate()
	}
}

func atOrigin(n network.Node) bool { return n.Placed && n.X == 0 && n.Y == 0 }

// findUnfixed takes away the position of nodes at latitude 0, longitude 0, which
// is what a receiver with no fix and an empty form both report.
func (s *Source) findUnfixed(config.Value) {
	const openSea = 500e3 // metres; the nearest land is further off
	net := s.net
	if !net.Geographic || !slices.ContainsFunc(net.Nodes, atOrigin) {
		return
	}
	// Where all lie on the equator or the prime meridian, the origin is meant.
	offAxes := false
	for _, n := range net.Nodes {
		if n.Placed && !atOrigin(n) && net.Distance(0, 0, n.X, n.Y) < openSea {
			return
		}
		offAxes = offAxes || n.Placed && n.X != 0 && n.Y != 0
	}
	if !offAxes {
		return
	}
	var unfixed []world.Part
	s.unfixed = map[int]bool{}
	for v, n := range net.Nodes {
		if atOrigin(n) {
			net.Nodes[v].Placed, s.unfixed[v] = false, true
			unfixed = append(unfixed, world.Node(v))
		}
	}
	s.p.Warn(study.NoFix, "Latitude 0, longitude 0, far from the rest, is taken to mean no position, for %s. "+
		"Under a radio such a node's listed links do not fade, and it gets no others. Give its lat and lon under network.nodes.", s.Some(unfixed))
}

// Unfixed reports whether a node was given latitude 0, longitude 0, and is
// taken to have no position.
func (s *Source) Unfixed(node int) bool { return s.unfixed[node] }

// UsesDistance says that a model takes distances from the nodes' positions.
// length is one that the scenario states in metres, such as a range, or else 0.
func (s *Source) UsesDistance(length float64) {
	s.measured, s.length = true, max(s.length, length)
}

func (s *Source) warnOfDegrees() {
	if radio := study.Get[study.Radio](s.p); radio != nil {
		s.UsesDistance(radio.Range)
	}
	if s.table.Has("coordinates", "area", "grid", "complete") || !s.measured || !s.LooksLikeDegrees() {
		return
	}
	n := s.net.Nodes[slices.IndexFunc(s.net.Nodes, func(n network.Node) bool { return n.Placed && !atOrigin(n) })]
	s.p.Warn(study.Degrees, "The positions look like longitudes and latitudes, but are taken as metres: node %s is at x = %g, y = %g. "+
		`Set network.coordinates = "degrees" or "metres".`, n.ID, n.X, n.Y)
}

// LooksLikeDegrees reports whether positions that are taken as metres are more
// likely longitudes and latitudes. They must fit on the globe and have fractions,
// and then be out of scale with a stated length, or lie well off the origin,
// where a field in metres would start.
func (s *Source) LooksLikeDegrees() bool {
	if s.net.Geographic || s.p.Does(study.Places) {
		return false
	}
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	placed, fractional, fine := 0, 0, 0
	for _, n := range s.net.Nodes {
		if n.Placed && !onGlobe(n) {
			return false
		}
		if !n.Placed || atOrigin(n) {
			continue
		}
		west, east, south, north = min(west, n.X), max(east, n.X), min(south, n.Y), max(north, n.Y)
		placed++
		if !multiple(n.X, 0.5) || !multiple(n.Y, 0.5) {
			fractional++
		}
		if !looksTyped(n.X) || !looksTyped(n.Y) {
			fine++
		}
	}
	if placed < 2 || 2*fractional < placed {
		return false
	}
	across := math.Hypot(east-west, north-south)
	offset := math.Hypot(max(0, west, -east), max(0, south, -north))
	switch {
	case s.length > max(100, 10*across):
		return true
	case 2*fine < placed || offset < 2: // as in a unit square
		return false
	}
	// A length that suits the layout in metres calls for more evidence.
	return offset > across || s.length == 0 && offset > across/3
}

// looksTyped reports whether a coordinate is in whole tenths or quarters.
func looksTyped(x float64) bool { return multiple(x, 0.1) || multiple(x, 0.25) }

func multiple(x, step float64) bool { return math.Abs(math.Remainder(x, step)) < 1e-9 }
