package motion

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// linked returns a world whose nodes follow the plan and are linked within radius.
func linked(plan *mobility.Model, radius float64, torus bool) *world.World {
	net := &network.Network{Width: plan.Width, Height: plan.Height, Torus: torus}
	for i := range plan.Nodes {
		net.Nodes = append(net.Nodes, network.Node{ID: strconv.Itoa(i)})
	}
	w := world.New(net)
	fleet := mobility.New(w, plan)
	w.Add(fleet)
	w.Add(NewContacts(w, fleet, radius))
	return w
}

func roaming(nodes int) []mobility.Role {
	return slices.Repeat([]mobility.Role{{Random: true, Moves: true, Stationary: true}}, nodes)
}

func distance(w *world.World, a, b int) float64 {
	ax, ay := w.Position(a)
	bx, by := w.Position(b)
	return w.Network().Distance(ax, ay, bx, by)
}

// poll fails the test unless exactly the pairs in range have one link each.
func poll(t *testing.T, w *world.World, radius float64) {
	t.Helper()
	links := make([]int, len(w.Network().Nodes))
	for a := range links {
		clear(links)
		for _, n := range w.Neighbours(a) {
			links[n.Node]++
		}
		for b := range a {
			d := distance(w, a, b)
			if w.Held(world.Node(a)) || w.Held(world.Node(b)) {
				d = math.Inf(1)
			}
			if d < radius*(1-1e-8) && links[b] != 1 || d > radius*(1+1e-8) && links[b] != 0 {
				t.Fatalf("at time %g nodes %d and %d are %g apart with %d links", w.Now(), a, b, d, links[b])
			}
		}
	}
}

func TestCrossingsMatchPolling(t *testing.T) {
	some := func(nodes int) []mobility.Role {
		return append(roaming(nodes), mobility.Role{X: 0, Y: 0}, mobility.Role{Random: true}, mobility.Role{X: 300, Y: 300, Moves: true}, mobility.Role{X: 300, Y: 300, Moves: true})
	}
	for _, c := range []struct {
		plan   mobility.Model
		radius float64
		torus  bool
	}{
		{mobility.Model{Kind: mobility.Waypoint, Pause: 5, Nodes: some(20)}, 250, false},
		{mobility.Model{Kind: mobility.Waypoint, Nodes: some(120)}, 60, false},
		{mobility.Model{Kind: mobility.Waypoint, Nodes: some(120)}, 130, true},
		{mobility.Model{Kind: mobility.Direction, Wall: mobility.Reflect, Pause: 2, Nodes: some(20)}, 200, false},
		{mobility.Model{Kind: mobility.Direction, Wall: mobility.Uniform, Nodes: some(120)}, 100, false},
		{mobility.Model{Kind: mobility.Direction, Wall: mobility.Cosine, Nodes: some(20)}, 299, true},
		{mobility.Model{Kind: mobility.Direction, Wall: mobility.Wrap, Nodes: some(120)}, 70, true},
		{mobility.Model{Kind: mobility.Direction, Wall: mobility.Wrap, Nodes: some(20)}, 350, true}, // in range both ways round
		{mobility.Model{Kind: mobility.Direction, Wall: mobility.Wrap, Nodes: some(20)}, 560, true},
		{mobility.Model{Kind: mobility.Direction, Wall: mobility.Wrap, Nodes: some(120)}, 90, false}, // nodes jump
	} {
		t.Run(fmt.Sprint(c.plan.Kind, c.plan.Wall, len(c.plan.Nodes), c.radius, c.torus), func(t *testing.T) {
			c.plan.Width, c.plan.Height, c.plan.MinSpeed, c.plan.MaxSpeed = 1000, 600, 5, 20
			w, changes := linked(&c.plan, c.radius, c.torus), 0
			jumps := c.plan.Wall == mobility.Wrap && !c.torus
			w.WatchLinks(func(link int, _ bool) {
				a, b := w.Ends(link)
				if w.Now() == 0 || jumps {
					return
				}
				changes++
				if math.Abs(distance(w, a, b)-c.radius) > 1e-6 {
					t.Fatalf("at time %g a link changes at the distance %g", w.Now(), distance(w, a, b))
				}
			})
			step := float64(len(c.plan.Nodes)) / 240
			for replication := range int64(2) {
				w.Begin(sim.Seeds{Seed: 1, Replication: replication}, false)
				for at := 0.0; at < 200; at += step {
					w.Run(at, math.MaxInt64)
					poll(t, w, c.radius)
				}
			}
			if changes < 50 && !jumps {
				t.Errorf("only %d changes were seen", changes)
			}
		})
	}
}

// through returns the role that passes through (t, x, y) points, the first at time 0.
func through(points ...[3]float64) mobility.Role {
	role := mobility.Role{Moves: true}
	for i, p := range points {
		leg := mobility.Leg{X: p[1], Y: p[2], From: p[0], Until: math.Inf(1)}
		if i+1 < len(points) {
			next := points[i+1]
			leg.Until, leg.VX, leg.VY = next[0], (next[1]-p[1])/(next[0]-p[0]), (next[2]-p[2])/(next[0]-p[0])
		}
		if leg.Until > leg.From {
			role.Track = append(role.Track, leg)
		}
	}
	return role
}

func TestAwkwardContacts(t *testing.T) {
	type at = [3]float64
	origin := mobility.Role{}
	for _, c := range []struct {
		name    string
		a, b    mobility.Role
		linked  bool
		changes []float64
	}{
		{"a pass", origin, through(at{0, -100, 6}, at{200, 100, 6}), false, []float64{92, 108}},
		{"a touch", origin, through(at{0, -70, 10}, at{30, 200, 10}), false, nil},
		{"a graze", origin, through(at{0, -100, math.Sqrt(100 - 1e-4)}, at{200, 100, math.Sqrt(100 - 1e-4)}), false, []float64{99.99, 100.01}},
		{"a convoy at the range", through(at{0, 0.1, 0}, at{7, 33.4, 0}), through(at{0, 10.1, 0}, at{3.5, 26.75, 0}, at{7, 43.4, 0}), true, nil},
		{"a convoy out of range", through(at{0, 0, 0}, at{9, 90, 0}), through(at{0, 11, 0}, at{9, 101, 0}), false, nil},
		{"together", through(at{0, 1, 1}, at{5, 9, 9}, at{25, 9, 29}), through(at{0, 1, 1}, at{5, 9, 9}), true, []float64{15}},
		{"a stop at the range", origin, through(at{0, 18, 24}, at{7, 6, 8}), false, []float64{7}},
		{"a stop at the far side", origin, through(at{0, 18, 24}, at{8, -6, -8}), false, []float64{4}},
		{"leaving the range", origin, through(at{0, 10, 0}, at{5, 10, 0}, at{6, 20, 0}), true, []float64{5}},
		{"a jump away and back", origin, through(at{0, 1, 0}, at{2, 1, 0}, at{2, 900, 0}, at{3, 900, 0}, at{3, 2, 0}), true, []float64{2, 3}},
		{"a jump together", through(at{0, 0, 0}, at{2, 0, 0}, at{2, 900, 0}), through(at{0, 1, 0}, at{2, 1, 0}, at{2, 901, 0}), true, nil},
	} {
		// Distant bystanders make the network large enough for a grid.
		for _, bystanders := range []int{0, 2 * fewNodes} {
			plan := &mobility.Model{Kind: mobility.Trace, Nodes: []mobility.Role{c.a, c.b}}
			for i := range bystanders {
				plan.Nodes = append(plan.Nodes, mobility.Role{X: float64(i), Y: 60})
			}
			w := linked(plan, 10, false)
			w.Begin(sim.Seeds{}, false)
			if got := len(w.Neighbours(0)) == 1; got != c.linked {
				t.Errorf("%s: linked at the start is %v", c.name, got)
			}
			var got []float64
			w.WatchLinks(func(int, bool) { got = append(got, w.Now()) })
			w.Run(math.Inf(1), math.MaxInt64)
			if !slices.EqualFunc(got, c.changes, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
				t.Errorf("%s with %d bystanders: changes at %v, want %v", c.name, bystanders, got, c.changes)
			}
		}
	}
}

func TestRangeIsInclusiveAtTheInstantOfLeaving(t *testing.T) {
	w := linked(&mobility.Model{Kind: mobility.Trace, Nodes: []mobility.Role{{}, through([3]float64{0, 10, 0}, [3]float64{1, 20, 0})}}, 10, false)
	w.Begin(sim.Seeds{}, false)
	w.Run(0, math.MaxInt64)
	if len(w.Neighbours(0)) != 1 {
		t.Error("no link at time 0")
	}
	w.Run(1e-12, math.MaxInt64)
	if len(w.Neighbours(0)) != 0 {
		t.Error("still a link just after")
	}
}

// BenchmarkLinkChange times one link change under random waypoint at a constant
// 50 nodes to the square kilometre, and reports the memory kept for each node.
func BenchmarkLinkChange(b *testing.B) {
	for _, nodes := range []int{50, 1000, 10_000, 100_000} {
		b.Run(fmt.Sprint("nodes=", nodes), func(b *testing.B) {
			before := heapInUse()
			side := 1000 * math.Sqrt(float64(nodes)/50)
			w := linked(&mobility.Model{Kind: mobility.Waypoint, Width: side, Height: side, MinSpeed: 1, MaxSpeed: 20, Nodes: roaming(nodes)}, 250, false)
			w.Begin(sim.Seeds{Seed: 1}, true)
			w.Run(30, math.MaxInt64)
			left := b.N
			w.WatchLinks(func(int, bool) {
				left--
				if left == 0 {
					w.Stop()
				}
			})
			b.ResetTimer()
			w.Run(math.Inf(1), math.MaxInt64)
			b.StopTimer()
			b.ReportMetric((heapInUse()-before)/float64(nodes), "B/node")
			runtime.KeepAlive(w)
		})
	}
}

func heapInUse() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}

// Whole times make entries, departures and turns fall together.
func TestNodesThatEnterAndLeave(t *testing.T) {
	const radius, end = 150, 20
	random := sim.Seeds{Seed: 1}.Stream("visits", 0)
	whole := func(below float64) float64 { return math.Floor(below * random.Float64()) }
	plan := &mobility.Model{Kind: mobility.Trace, Nodes: []mobility.Role{{X: 500, Y: 500}}}
	for range 130 {
		role := through([3]float64{0, whole(1000), whole(1000)}, [3]float64{1 + whole(end-1), whole(1000), whole(1000)}, [3]float64{end, whole(1000), whole(1000)})
		role.Enters = whole(end / 2)
		role.Leaves = whole(2) * (role.Enters + whole(end/2))
		plan.Nodes = append(plan.Nodes, role)
	}
	w := linked(plan, radius, false)
	for range 2 {
		w.Begin(sim.Seeds{}, false)
		for at := 0.0; at <= end; at += 0.25 {
			w.Run(at, math.MaxInt64)
			for node, role := range plan.Nodes {
				if away := at < role.Enters || role.Leaves > 0 && at >= role.Leaves; w.Held(world.Node(node)) != away {
					t.Fatalf("at time %g node %d is away: %v, and held: %v", at, node, away, !away)
				}
			}
			poll(t, w, radius)
		}
	}
}
