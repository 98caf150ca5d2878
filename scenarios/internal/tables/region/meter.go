package region

import (
	"encoding/binary"
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/reroute"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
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

// A pilot is what routing one demand set, intact and damaged, has shown.
type pilot struct {
	// intact is what the intact network carries of the listed demands.
	intact int64
	// events is the work of a routing with a tenth of the nodes down.
	events int64
}

var errRoutingTooLong = errors.New("a single routing takes too much of run.max_events")

func pilotOf(p *study.Point) (pilot, error) {
	return study.Memo(p, func() (out pilot, err error) {
		m := study.Get[traffic](p).newMeter(pilot{})
		if m.random() {
			random := sim.Seeds{}.Stream("pilot", 0)
			m.demands = m.draw(nil, m.moved, &random)
		}
		spend := func(events int64) bool {
			out.events += events
			return out.events < p.Run.MaxEvents/4
		}
		var ok bool
		out.intact, ok = m.router.Carry(m.demands, nil, spend)
		if ok {
			out.events = 0
			down := slices.DeleteFunc(allNodes(p.Network), func(v world.Part) bool { return v.Index()%10 != 5 })
			_, ok = m.router.Carry(m.demands, down, spend)
		}
		if !ok {
			return out, errRoutingTooLong
		}
		return out, nil
	})
}

func (tr *traffic) newMeter(pilot pilot) *meter {
	return &meter{
		traffic: tr, router: tr.graph().NewRouter(), demands: tr.listed, intact: pilot.intact,
		moved: map[int]int{}, known: map[string]uint8{},
	}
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
	m.torn = !ok
	if ok && m.intact == 0 {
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
	m.torn = !ok
	if len(down) <= knownParts && len(m.known) < knownSets {
		m.known[string(m.key)] = uint8(percent)
	}
	return int(percent)
}
