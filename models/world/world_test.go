package world_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

type process func(*world.World)

func (p process) Start(w *world.World) { p(w) }

// line returns a world of three nodes in a row, with terminals at its ends.
func line() *world.World {
	return world.New(&network.Network{
		Nodes:     []network.Node{{X: 0}, {X: 1}, {X: 2}},
		Links:     []network.Link{{From: 0, To: 1}, {From: 1, To: 2}},
		Terminals: []int{0, 2},
	})
}

// outage holds p down for an interval.
func outage(p world.Part, from, to float64) process {
	return func(w *world.World) {
		w.Calendar().After(from, sim.HandlerFunc(func(int) { w.Hold(p) }), 0)
		w.Calendar().After(to, sim.HandlerFunc(func(int) { w.Release(p) }), 0)
	}
}

func logVerdicts(w *world.World) *[]string {
	var log []string
	w.WatchUp(func(up bool) { log = append(log, fmt.Sprint(w.Now(), up)) })
	return &log
}

func TestVerdictComesAfterTheInstant(t *testing.T) {
	w := line()
	w.Add(outage(world.Link(0), 1, 2))
	w.Add(outage(world.Link(1), 2, 4)) // takes over with no gap
	w.Add(outage(world.Link(1), 3, 5)) // overlaps
	w.Add(outage(world.Node(1), 7, 7)) // lasts no time
	log := logVerdicts(w)
	for range 2 {
		*log = nil
		w.Begin(sim.Seeds{}, false)
		if !w.Run(math.Inf(1), math.MaxInt64) || w.Now() != 7 || w.Events() != 8 {
			t.Errorf("ended at %v after %d events", w.Now(), w.Events())
		}
		if want := []string{"1 false", "5 true"}; !slices.Equal(*log, want) {
			t.Errorf("verdicts %q, want %q", *log, want)
		}
	}
}

func TestRunEndsWithAnInstant(t *testing.T) {
	w := line()
	w.Add(outage(world.Link(0), 1, 2))
	w.Add(outage(world.Link(1), 1, 3))
	w.WatchUp(func(up bool) {
		if up {
			w.Stop()
		}
	})
	w.Begin(sim.Seeds{}, false)
	for _, c := range []struct {
		until, now     float64
		budget, events int64
		done           bool
	}{{0.5, 0.5, 9, 0, true}, {9, 1, 1, 2, false}, {2, 2, 1, 3, true}, {9, 3, 9, 4, false}, {9, 9, 0, 4, true}} {
		if done := w.Run(c.until, c.budget); done != c.done || w.Now() != c.now || w.Events() != c.events {
			t.Fatalf("%+v: got %v at %v after %d events", c, done, w.Now(), w.Events())
		}
	}
}

func TestPredicate(t *testing.T) {
	w := line()
	w.Add(outage(world.Node(0), 1, 2))
	w.Add(outage(world.Link(1), 3, 4))
	w.SetPredicate(func(w *world.World) bool { return w.Up() || w.Held(world.Node(0)) })
	log := logVerdicts(w)
	w.Begin(sim.Seeds{}, false)
	w.Run(9, 9)
	if !slices.Equal(*log, []string{"3 false", "4 true"}) {
		t.Errorf("verdicts %q", *log)
	}
}

type drift struct{}

func (drift) Position(node int, t float64) (x, y float64) { return t, float64(node) }

func TestBeginRestoresTheNetwork(t *testing.T) {
	w := line()
	var log []string
	w.WatchLinks(func(link int, present bool) { log = append(log, fmt.Sprint("link ", link, present)) })
	w.WatchParts(func(p world.Part, held bool) { log = append(log, fmt.Sprint("part ", p.Index(), held)) })
	w.Add(process(func(w *world.World) {
		if x, _ := w.Position(2); x != 2 || w.Links() != 2 || len(w.Neighbours(0)) != 1 || !w.Usable(world.Link(0)) {
			t.Errorf("the last replication left its mark")
		}
		w.Place(2, 5, 5)
		if x, _ := w.Position(2); x != 5 {
			t.Errorf("placed at 5, found at %v", x)
		}
		w.SetMover(drift{})
		w.RemoveLink(0)
		w.Hold(world.Node(1))
		w.Hold(world.Node(1))
		added := w.AddLink(0, 2)
		w.Hold(world.Link(added))
		w.RemoveLink(added)
		w.AddLink(2, 0)
	}))
	for range 2 {
		log = nil
		w.Begin(sim.Seeds{}, false)
		want := []string{"link 0 false", "part 1 true", "link 2 true", "part 2 true", "link 2 false", "link 2 true"}
		if !slices.Equal(log, want) || !w.Up() || w.Served(1) || w.Present(0) || w.Usable(world.Link(1)) {
			t.Errorf("heard %q; up: %v", log, w.Up())
		}
		w.Run(3, 1)
		if x, y := w.Position(1); x != 3 || y != 1 {
			t.Errorf("moved to %v, %v", x, y)
		}
	}
}
