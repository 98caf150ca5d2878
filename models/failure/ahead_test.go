package failure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Every part has its own stream, so the two ways must give the very same course.
func TestClocksThatRunAheadGiveTheCalendarsCourse(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 24 {
		n, mostlyDown := 40+r.IntN(60), i%6 == 5
		net := &network.Network{Terminals: []int{0, n / 2}}
		law := func() *network.Law {
			l := Exponential(1+r.Float64(), math.Pow(10, -2*r.Float64()))
			if mostlyDown {
				l.Life.Mean /= 1000 // so that the first stretch is crowded
			} else if r.IntN(10) == 0 {
				l.Repair.Family = network.Fixed
			}
			return l
		}
		for v := range n {
			net.Nodes = append(net.Nodes, network.Node{ID: fmt.Sprint(v)})
			if i%2 == 0 {
				net.Nodes[v].Law = law()
			}
			for step := range 3 {
				net.Links = append(net.Links, network.Link{From: int32(v), To: int32((v + 1 + step) % n), Law: law()})
			}
		}
		course := func(planned bool) (log []float64) {
			w := world.New(net)
			p := New(w, Options{PerPart: true}).(*process)
			if p.clocks.ahead == nil {
				t.Fatal("the clocks do not run ahead")
			} else if !planned {
				p.clocks.ahead = nil
			}
			w.Add(p)
			w.WatchUp(func(bool) { log = append(log, w.Now()) })
			if i%4 == 0 {
				w.WatchParts(func(p world.Part, _ bool) { log = append(log, w.Now(), float64(p)) })
			}
			for k := range int64(2) {
				w.Begin(sim.Seeds{Seed: 1, Replication: k}, k == 0)
				for !w.Run(12, 1000) {
				}
				log = append(log, float64(w.Events()))
			}
			return log
		}
		if got, want := course(true), course(false); !slices.Equal(got, want) {
			t.Errorf("network %d: the courses differ, with %d and %d entries", i, len(got), len(want))
		}
	}
}
