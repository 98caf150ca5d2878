package topology

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/sim"
)

// numberNodes starts the network with nodes 1 to n, in rows one metre apart.
func (s *Source) numberNodes(n, columns int) {
	s.numbered, s.indexed = n, n
	s.net.Nodes = make([]network.Node, n)
	for i := range s.net.Nodes {
		s.net.Nodes[i] = network.Node{ID: strconv.Itoa(i + 1), X: float64(i % columns), Y: float64(i / columns), Placed: true, Weight: 1}
	}
}

func (s *Source) readGrid(v config.Value) {
	size := v.Tuple("[rows, columns]")
	rows, columns := size[0].IntIn(1, math.MaxInt32), size[1].IntIn(1, math.MaxInt32)
	nodes := rows * columns
	if !s.Room(v, nodes, 0) || !s.Room(v, 0, 2*nodes-rows-columns) {
		return
	}
	s.numberNodes(nodes, columns)
	s.net.Links = make([]network.Link, 0, 2*nodes-rows-columns)
	for i := range nodes {
		if (i+1)%columns != 0 {
			s.AddLink(i, i+1)
		}
		if i+columns < nodes {
			s.AddLink(i, i+columns)
		}
	}
}

func (s *Source) readComplete(v config.Value) {
	n := v.IntIn(1, math.MaxInt32)
	if !s.Room(v, n, n*(n-1)/2) {
		return
	}
	s.numberNodes(n, int(math.Ceil(math.Sqrt(float64(n)))))
	for a := range n {
		for b := a + 1; b < n; b++ {
			s.AddLink(a, b)
		}
	}
}

func (s *Source) readArea(t config.Value) {
	if !t.Has("area") {
		if t.Has("random_nodes") || t.Get("torus").Bool() {
			t.Need("area")
		}
		return
	}
	size := t.Get("area").Tuple("[width, height]")
	net := s.net
	net.Width, net.Height, net.Torus = size[0].Positive(), size[1].Positive(), t.Get("torus").Bool()
	if max(net.Width, net.Height) > config.Farthest {
		t.Get("area").Invalid("is too large to measure distances in", "give its width and height in metres")
	}
	if net.Geographic {
		t.Get("area").Invalid("is in metres, and the nodes are at latitudes and longitudes", "give positions as x and y, or remove the area")
	}
	for i, n := range net.Nodes {
		if n.Placed && (n.X < 0 || n.X > net.Width || n.Y < 0 || n.Y > net.Height) {
			at := s.Record(world.Node(i))
			if !at.Present() {
				at = t.Get("area")
			}
			at.Fail(fmt.Sprintf("node %s, at (%g, %g), is outside the area of %g by %g", n.ID, n.X, n.Y, net.Width, net.Height), "move it, or enlarge network.area, which starts at (0, 0)")
			return
		}
	}
}

// readRandomNodes adds n1, n2 and so on. One that is already listed, to give
// it a law or a link, becomes random where it stands in the list.
func (s *Source) readRandomNodes(t config.Value) {
	if !t.Has("random_nodes") {
		t.Refuse("without network.random_nodes", "placement_seed")
		return
	}
	count := t.Get("random_nodes").IntIn(0, math.MaxInt32)
	if !s.Room(t.Get("random_nodes"), count, 0) {
		return
	}
	s.net.Nodes = slices.Grow(s.net.Nodes, count)
	seeds := sim.Seeds{Seed: uint64(t.Get("placement_seed").Int64In(0, math.MaxInt64))}
	for k := 1; k <= count; k++ {
		i := s.AddNode("n" + strconv.Itoa(k))
		n := &s.net.Nodes[i]
		if n.Placed {
			t.Get("random_nodes").Fail("node "+n.ID+" has a position, and is also one of the random nodes n1, n2, …", "rename it, or remove its position")
			return
		}
		n.Random = !t.Has("placement_seed")
		if !n.Random {
			stream := seeds.Stream("placement", uint64(k))
			n.X, n.Y, n.Placed = s.net.Width*stream.Float64(), s.net.Height*stream.Float64(), true
		}
	}
}

// Scattered reports whether nodes are placed at random, once or in each replication.
func (s *Source) Scattered() bool { return s.table.Has("random_nodes") }
