package region

import (
	"encoding/binary"
	"errors"
	"slices"

	"dessim.example/dessim.git/models/internal/reroute"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Router carries one demand set over a damaged network by Rak's procedure:
// each demand in turn takes its shortest surviving path, and then each unmet one
// takes shortest paths over spare capacity. It belongs to one goroutine.
type Router struct {
	// Spend is told of the work, in events of the calendar, and may return false
	// to stop a routing. By default it never does.
	Spend func(events int64) bool
	// Stopped is set when it has. Until the next Begin, results then mean nothing
	// and nothing more is routed.
	Stopped bool

	traffic *Traffic
	paths   *reroute.Router
	demands []reroute.Demand
	moved   map[int]int
	intact  int64
	// known holds what is carried, for the sets of parts already seen.
	known map[string]int64
	key   []byte
}

// Larger sets than knownParts hardly ever recur.
const knownSets, knownParts = 1 << 17, 32

// NewRouter returns a router, which must [Router.Begin] before it routes.
func (t *Traffic) NewRouter() *Router {
	return &Router{
		Spend:   func(int64) bool { return true },
		traffic: t, paths: t.graph().NewRouter(), demands: t.listed, moved: map[int]int{}, known: map[string]int64{},
	}
}

// Clone returns a router for another goroutine, with the default Spend. It has
// r's demand set, and need not route the intact network again.
func (r *Router) Clone() *Router {
	c := r.traffic.NewRouter()
	c.demands, c.intact = slices.Clone(r.demands), r.intact
	return c
}

// Begin starts a replication, on a new set from random if the demands are not
// listed. It keeps only what the intact network carries of listed ones, so no
// later work depends on the replications before. It is an error if the intact
// network carries nothing.
func (r *Router) Begin(random *sim.Stream) error {
	r.Stopped = false
	clear(r.known)
	if r.traffic.listed == nil {
		r.demands, r.intact = r.traffic.draw(r.demands[:0], r.moved, random), 0
	}
	if r.intact == 0 {
		r.intact = r.carry(nil)
	}
	if r.intact == 0 && !r.Stopped {
		return errors.New("region: the intact network carries none of the demands")
	}
	return nil
}

// carry returns 0 if it is stopped.
func (r *Router) carry(down []world.Part) int64 {
	carried, ok := r.paths.Carry(r.demands, down, r.Spend)
	if !ok {
		r.Stopped = true
		return 0
	}
	return carried
}

// Carried returns the amount that gets through while the given parts are down.
// A part may be listed twice.
func (r *Router) Carried(down []world.Part) float64 { return float64(r.recall(down)) / r.traffic.scale }

// Percent returns Rak's ψ: what is carried while the given parts are down, as a
// percentage of what the intact network carries, rounded down and at most 100.
func (r *Router) Percent(down []world.Part) int {
	if len(down) == 0 || r.Stopped {
		return 100
	}
	return int(min(100, 100*r.recall(down)/r.intact))
}

// recall routes a set of parts that it has not seen.
func (r *Router) recall(down []world.Part) int64 {
	if len(down) == 0 || r.Stopped {
		return r.intact
	}
	r.key = r.key[:0]
	for _, part := range down {
		r.key = binary.AppendUvarint(r.key, uint64(part))
	}
	if carried, seen := r.known[string(r.key)]; seen {
		return carried
	}
	carried := r.carry(down)
	if len(down) <= knownParts && len(r.known) < knownSets {
		r.known[string(r.key)] = carried
	}
	return carried
}
