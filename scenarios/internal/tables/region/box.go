package region

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// unwrapped returns a node's X as the box counts it.
func (h *hazard) unwrapped(x float64) float64 {
	if h.net.Geographic && x < h.Box.X.Low {
		return x + 360
	}
	return x
}

// roaming says why the nodes have no fixed positions, or returns "".
func roaming(p *study.Point) string {
	switch {
	case mobility.Of(p).Stated:
		return "nodes move"
	case slices.ContainsFunc(p.Network.Nodes, func(n network.Node) bool { return n.Random }):
		return "nodes are placed afresh in each replication"
	}
	return ""
}

// readBox returns where epicentres fall, and the greatest distance between
// two nodes: that which the area allows, if they roam or it is a torus.
func readBox(p *study.Point, t config.Value) (area region.Box, diameter float64) {
	net := p.Network
	area.X.High, area.Y.High = net.Width, net.Height
	if i := slices.IndexFunc(net.Nodes, func(n network.Node) bool { return !n.Placed && !n.Random }); i >= 0 && !mobility.Of(p).Stated {
		source, lack := topology.Of(p), " has none"
		if source.Unfixed(i) {
			lack += " (latitude 0, longitude 0 is taken to mean none)"
		}
		t.Fail("a region failure needs every node's position, and "+source.Name(world.Node(i))+lack,
			"give it x and y, or lat and lon, under network.nodes or in the network's file")
		return area, 0
	}
	switch why := roaming(p); {
	case net.Torus:
		return area, math.Hypot(net.Width, net.Height) / 2
	case why == "":
		return region.BoundingBox(net), greatestDistance(net)
	case net.Width == 0:
		t.Fail(why+", so their positions give no box for epicentres to fall in", "add area = [width, height] to [network]")
	}
	return area, math.Hypot(net.Width, net.Height)
}

// greatestDistance tries pairs from the outside in: two nodes are no further
// apart than the sum of their distances from the middle.
func greatestDistance(net *network.Network) (greatest float64) {
	type site struct{ x, y, out float64 }
	box, sites := region.BoundingBox(net), make([]site, len(net.Nodes))
	for i, n := range net.Nodes {
		sites[i] = site{n.X, n.Y, net.Distance(n.X, n.Y, box.X.At(0.5), box.Y.At(0.5))}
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
