package reroute_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"dessim.example/dessim.git/models/internal/reroute"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

func freely(int64) bool { return true }

func TestEveryFailedSetOfSixNodes(t *testing.T) {
	net := &network.Network{}
	for i, at := range [][2]float64{{0, 300}, {350, 0}, {420, 600}, {640, 260}, {1000, 80}, {930, 540}} {
		net.Nodes = append(net.Nodes, network.Node{ID: strconv.Itoa(i), X: at[0], Y: at[1], Placed: true})
	}
	for _, l := range [][2]int32{{0, 1}, {0, 2}, {1, 3}, {2, 3}, {1, 4}, {3, 4}, {2, 5}, {3, 5}, {4, 5}} {
		net.Links = append(net.Links, network.Link{From: l[0], To: l[1]})
	}
	var demands []reroute.Demand
	for _, d := range [][3]int32{{0, 4, 4}, {1, 5, 3}, {0, 5, 3}, {2, 4, 4}, {5, 0, 2}, {1, 2, 2}, {3, 4, 2}} {
		demands = append(demands, reroute.Demand{From: d[0], To: d[1], Amount: int64(d[2])})
	}
	// By capacity, then by the mask of failed nodes; from a separate program.
	for capacity, served := range map[int64][]int64{
		100: {
			20, 11, 15, 6, 14, 5, 2, 2, 18, 9, 13, 4, 12, 3, 0, 0, 10, 5, 5, 0, 8, 3, 0, 0, 10, 0, 5, 0, 0, 0, 0, 0,
			12, 8, 10, 6, 6, 2, 2, 2, 10, 0, 0, 0, 4, 0, 0, 0, 2, 2, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0,
		},
		4: {
			20, 11, 10, 6, 11, 5, 2, 2, 11, 8, 6, 4, 6, 3, 0, 0, 10, 4, 5, 0, 6, 3, 0, 0, 6, 0, 5, 0, 0, 0, 0, 0,
			10, 8, 4, 4, 6, 2, 2, 2, 6, 0, 0, 0, 4, 0, 0, 0, 2, 2, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0,
		},
		3: {
			14, 11, 8, 6, 10, 5, 2, 2, 8, 6, 5, 3, 5, 3, 0, 0, 8, 3, 5, 0, 5, 3, 0, 0, 5, 0, 5, 0, 0, 0, 0, 0,
			8, 7, 3, 3, 5, 2, 2, 2, 5, 0, 0, 0, 3, 0, 0, 0, 2, 2, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0,
		},
	} {
		router := reroute.NewGraph(net, slices.Repeat([]int64{capacity}, len(net.Links))).NewRouter()
		for mask, want := range served {
			var down []world.Part
			for v := range net.Nodes {
				if mask>>v&1 != 0 {
					down = append(down, world.Node(v))
				}
			}
			if got, _ := router.Carry(demands, down, freely); got != want {
				t.Errorf("capacity %d, failed %06b: carried %d, want %d", capacity, mask, got, want)
			}
		}
	}
}

// randomNetwork has parallel links, and ids in no order. Its nodes stand on a
// lattice with the given side: a small one makes tied paths and links of no
// length, and a side of 0 leaves the nodes without positions.
func randomNetwork(random *rand.Rand, nodes, side int) (net *network.Network, capacity []int64) {
	net = &network.Network{}
	spots := random.Perm(max(nodes, side*side))
	for v, id := range random.Perm(nodes) {
		n := network.Node{ID: strconv.Itoa(id), Placed: side > 0}
		if n.Placed {
			n.X, n.Y = float64(spots[v]%side), float64(spots[v]/side%side)
		}
		net.Nodes = append(net.Nodes, n)
	}
	least, spread := random.Int64N(3)*random.Int64N(30), 1+random.Int64N(8)
	for range nodes + random.IntN(3*nodes) {
		from, to := randomPair(random, nodes)
		net.Links, capacity = append(net.Links, network.Link{From: from, To: to}), append(capacity, least+random.Int64N(spread))
	}
	return net, capacity
}

func randomPair(random *rand.Rand, nodes int) (from, to int32) {
	from = random.Int32N(int32(nodes))
	return from, (from + 1 + random.Int32N(int32(nodes-1))) % int32(nodes)
}

func randomLoad(random *rand.Rand, net *network.Network, most int) (demands []reroute.Demand, down []world.Part) {
	for range 1 + random.IntN(most) {
		from, to := randomPair(random, len(net.Nodes))
		demands = append(demands, reroute.Demand{From: from, To: to, Amount: 1 + random.Int64N(6)})
	}
	for range random.IntN(1 + len(net.Nodes)/4) {
		down = append(down, world.Node(random.IntN(len(net.Nodes))))
	}
	for range random.IntN(1 + len(net.Links)/6) {
		down = append(down, world.Link(random.IntN(len(net.Links))))
	}
	return demands, down
}

var networks = flag.Int("networks", 100, "how many random networks of each kind are routed both ways")

func TestSameFlowsAsThePlainProcedure(t *testing.T) {
	for _, c := range []struct {
		name                           string
		networks, nodes, side, demands int
	}{
		{"general position", 2 * *networks, 30, 100, 100},
		{"tied paths", *networks, 25, 5, 100},
		{"no positions", *networks, 25, 0, 100},
		{"links of no length", *networks, 25, 2, 100},
		{"tiny", *networks, 2, 3, 10},
		{"too large to keep every tree", 1, 3000, 100, 60},
	} {
		t.Run(c.name, func(t *testing.T) {
			for seed := range uint64(c.networks) {
				random := rand.New(rand.NewPCG(seed, 0))
				net, capacity := randomNetwork(random, c.nodes, c.side)
				router, reference := reroute.NewGraph(net, capacity).NewRouter(), newPlain(net, capacity)
				for range 4 {
					demands, down := randomLoad(random, net, c.demands)
					if got, _ := router.Carry(demands, down, freely); got != reference.carry(demands, down) {
						t.Fatalf("seed %d: carried %d, want %d", seed, got, reference.carry(demands, down))
					}
					if got := router.CarriesAny(demands[:1]); got != (reference.carry(demands[:1], nil) > 0) {
						t.Fatalf("seed %d: CarriesAny = %v", seed, got)
					}
				}
			}
		})
	}
}

func TestWorkDependsOnTheArgumentsAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	net, capacity := randomNetwork(random, 40, 100)
	graph := reroute.NewGraph(net, capacity)
	used := graph.NewRouter()
	for range 50 {
		demands, down := randomLoad(random, net, 200)
		var work [2]int64
		for i, router := range []*reroute.Router{used, graph.NewRouter()} {
			router.Carry(demands, down, func(events int64) bool { work[i] += events; return true })
		}
		if work[0] != work[1] || work[0] == 0 {
			t.Fatalf("a used router spent %d events and a new one %d", work[0], work[1])
		}
	}
}

func TestALongRoutingCanBeStopped(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	net, capacity := randomNetwork(random, 5000, 100)
	demands, _ := randomLoad(random, net, 100_000)
	if _, ok := reroute.NewGraph(net, capacity).NewRouter().Carry(demands, nil, func(int64) bool { return false }); ok {
		t.Error("the routing went on to its end")
	}
}
