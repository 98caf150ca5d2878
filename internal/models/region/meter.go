package region

import (
	"encoding/binary"
	"math"

	"dessim.example/dessim.git/internal/reroute"
	"dessim.example/dessim.git/internal/study"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A meter says what percentage of one demand set's intact traffic a damaged
// network delivers. It belongs to one goroutine.
type meter struct {
	*traffic
	router  *reroute.Router
	demands []reroute.Demand
	moved   map[int]int
	intact  int64
	// spend takes the work; torn says that it has cut a routing short, after
	// which the percentages mean nothing.
	spend func(events int64) bool
	torn  bool
	// known holds the percentages for the sets of parts already seen.
	known map[string]uint8
	key   []byte
}

// Larger sets than knownParts hardly ever recur.
const knownSets, knownParts = 1 << 17, 32

// newMeter takes what the intact network carries of the listed demands.
func (tr *traffic) newMeter(intact int64) *meter {
	return &meter{
		traffic: tr, router: tr.graph().NewRouter(), demands: tr.listed, intact: intact,
		moved: map[int]int{}, known: map[string]uint8{},
	}
}

// carriedIntact routes the listed demands with nothing down, and returns the
// work that took. It reports false if that is beyond the point's budget.
func (tr *traffic) carriedIntact(p *study.Point) (carried, events int64, ok bool) {
	if tr.random() {
		// Paths in a mesh have about √n hops, and a strike breaks a share of each tree.
		n := float64(len(p.Network.Nodes))
		if tr.graph().Ample(tr.offered) {
			return 0, 1 + int64(tr.count+4*len(p.Network.Links))/16, true
		}
		return 0, 1 + int64(float64(tr.count)*math.Sqrt(n)/20+n*min(n, float64(tr.count))/4), true
	}
	carried, ok = tr.graph().NewRouter().Carry(tr.listed, nil, func(spent int64) bool {
		events += spent
		return events < p.Run.MaxEvents
	})
	return carried, events, ok
}

// begin starts a replication, on a new demand set if those are random. It
// forgets all else, so that no replication's work depends on those before it.
func (m *meter) begin(seeds sim.Seeds, spend func(events int64) bool) error {
	m.spend, m.torn = spend, false
	clear(m.known)
	if !m.random() {
		return nil
	}
	random := seeds.Stream("demands", 0)
	m.demands = m.draw(m.demands[:0], m.moved, &random)
	spend(int64(m.count))
	var ok bool
	m.intact, ok = m.router.Carry(m.demands, nil, spend)
	if m.torn = !ok; ok && m.intact == 0 {
		return m.at.Get("share").Mistake("the intact network carries nothing of one of the random demand sets", "raise demands.share, and "+carriesNothing)
	}
	return nil
}

// percent returns the whole percentage that is delivered while the given
// parts are down: rounded down, and at most 100.
func (m *meter) percent(down []world.Part) int {
	if len(down) == 0 || m.torn {
		return 100
	}
	m.key = m.key[:0]
	for _, part := range down {
		m.key = binary.AppendUvarint(m.key, uint64(part))
	}
	if percent, seen := m.known[string(m.key)]; seen {
		return int(percent)
	}
	carried, ok := m.router.Carry(m.demands, down, m.spend)
	percent := min(100, 100*carried/m.intact)
	if m.torn = !ok; len(down) <= knownParts && len(m.known) < knownSets {
		m.known[string(m.key)] = uint8(percent)
	}
	return int(percent)
}
