package region

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

const radian = math.Pi / 180

// A span is a range of numbers, which may be a single one.
type span struct{ low, high float64 }

func (s span) at(share float64) float64 { return s.low + (s.high-s.low)*share }

func (s span) length() float64 { return s.high - s.low }

// A field is the box in which epicentres fall. Longitudes run on past 180°
// where it crosses the antimeridian.
type field struct {
	x, y       span
	geographic bool
}

// at maps the unit square onto the field, keeping shares of area.
func (f field) at(across, up float64) (x, y float64) {
	if !f.geographic {
		return f.x.at(across), f.y.at(up)
	}
	return f.x.at(across), math.Asin(span{math.Sin(f.y.low * radian), math.Sin(f.y.high * radian)}.at(up)) / radian
}

// unwrapped returns a node's X as the field counts it.
func (f field) unwrapped(x float64) float64 {
	if f.geographic && x < f.x.low {
		return x + 360
	}
	return x
}

// roaming says why the nodes have no fixed positions, or returns "".
func roaming(p *study.Point) string {
	switch {
	case p.Root.Has("mobility"):
		return "nodes move"
	case slices.ContainsFunc(p.Network.Nodes, func(n network.Node) bool { return n.Random }):
		return "nodes are placed afresh in each replication"
	}
	return ""
}

// readField returns where epicentres fall, and the greatest distance between
// two nodes: that which the area allows, if they roam or it is a torus.
func readField(p *study.Point, t config.Value) (f field, diameter float64) {
	net := p.Network
	if i := slices.IndexFunc(net.Nodes, func(n network.Node) bool { return !n.Placed && !n.Random }); i >= 0 && !p.Root.Has("mobility") {
		t.Fail("a region failure needs every node's position, and "+topology.Of(p).Name(world.Node(i))+" has none",
			"give it x and y, or lat and lon, under network.nodes or in the network's file")
		return f, 0
	}
	switch why := roaming(p); {
	case net.Torus:
		return field{x: span{0, net.Width}, y: span{0, net.Height}}, math.Hypot(net.Width, net.Height) / 2
	case why == "":
		return boundingBox(net), greatestDistance(net)
	case net.Width == 0:
		t.Fail(why+", so their positions give no box for epicentres to fall in", "add area = [width, height] to [network]")
	}
	return field{x: span{0, net.Width}, y: span{0, net.Height}}, math.Hypot(net.Width, net.Height)
}

func boundingBox(net *network.Network) field {
	extent := func(coordinate func(n *network.Node) float64) span {
		s := span{math.Inf(1), math.Inf(-1)}
		for i := range net.Nodes {
			c := coordinate(&net.Nodes[i])
			s = span{min(s.low, c), max(s.high, c)}
		}
		return s
	}
	f := field{extent(func(n *network.Node) float64 { return n.X }), extent(func(n *network.Node) float64 { return n.Y }), net.Geographic}
	if f.geographic && f.x.length() > 180 {
		eastward := field{x: span{0, 360}, geographic: true}
		if across := extent(func(n *network.Node) float64 { return eastward.unwrapped(n.X) }); across.length() < 180 {
			f.x = across
		}
	}
	return f
}

// greatestDistance tries pairs from the outside in: two nodes are no further
// apart than the sum of their distances from the middle.
func greatestDistance(net *network.Network) (greatest float64) {
	type site struct{ x, y, out float64 }
	box, sites := boundingBox(net), make([]site, len(net.Nodes))
	for i, n := range net.Nodes {
		sites[i] = site{n.X, n.Y, net.Distance(n.X, n.Y, box.x.at(0.5), box.y.at(0.5))}
	}
	slices.SortFunc(sites, func(a, b site) int { return cmp.Compare(b.out, a.out) })
	for i, a := range sites {
		for _, b := range sites[i+1:] {
			if a.out+b.out <= greatest {
				break
			}
			greatest = max(greatest, net.Distance(a.x, a.y, b.x, b.y))
		}
	}
	return greatest
}
