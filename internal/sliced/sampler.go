package sliced

import (
	"context"
	"slices"

	"dessim.example/dessim.git/sim"
)

// A Sampler holds one batch of snapshots at a time. It belongs to one goroutine.
type Sampler struct {
	*Network
	// works is by slot. served and stale are by place: a stale node may gain
	// lanes from a neighbour.
	works, served []Lanes
	stale         []bool
	// eachNode says that service is spread also where the network is already up.
	eachNode bool
}

// NewSampler returns a sampler. Unless eachNode is set it can tell only whether
// the network is down, which takes less work.
func (n *Network) NewSampler(eachNode bool) *Sampler {
	places := len(n.into) - 1
	return &Sampler{
		Network: n, eachNode: eachNode,
		works: slices.Repeat([]Lanes{everyLane}, n.slots), served: make([]Lanes, places), stale: make([]bool, places),
	}
}

// stepsPerEvent converts steps, such as following an arc, to the events that budgets count.
const stepsPerEvent = 16

// Draw replaces the batch by the one that the seeds give, and returns the events
// that this counts as. After an error, which is that of ctx, there is no batch.
func (s *Sampler) Draw(ctx context.Context, seeds sim.Seeds) (events int64, err error) {
	s.toss(seeds)
	steps, err := s.spread(ctx)
	return (s.tossSteps + steps) / stepsPerEvent, err
}

// toss gives every part a stream of its own, so that its lanes owe nothing to the others.
func (s *Sampler) toss(seeds sim.Seeds) {
	for _, g := range s.groups {
		for _, slot := range g.slots {
			s.works[slot] = everyLane
		}
	}
	ofParts := seeds.Derive("sliced parts")
	for _, p := range s.parts {
		s.works[p.slot] = s.coins[p.coin].toss(ofParts.Stream("", uint64(p.stream)))
	}
	for i, g := range s.groups {
		if len(g.slots) == 0 {
			continue
		}
		works := s.coins[g.coin].toss(seeds.Stream("sliced group", uint64(i)))
		for _, slot := range g.slots {
			s.works[slot] = s.works[slot].And(works)
		}
	}
}

// spread sweeps away from the sources and back again until no node gains a lane.
// Most paths run with one of the two directions for long stretches, so few sweeps
// are needed, and the later ones find few nodes stale.
func (s *Sampler) spread(ctx context.Context) (steps int64, err error) {
	const pollSteps = 1 << 20
	copy(s.served, s.works[:s.sources])
	clear(s.served[s.sources:])
	for v := range s.stale {
		s.stale[v] = true
	}
	first, last, direction := s.sources, len(s.served)-1, 1
	for open, poll := everyLane, int64(pollSteps); !open.Empty(); direction = -direction {
		work, gained := s.sweep(first, last+direction, direction, open)
		steps += work
		if !gained {
			break
		}
		if steps > poll {
			poll = steps + pollSteps
			if ctx.Err() != nil {
				return steps, ctx.Err()
			}
		}
		if !s.eachNode {
			open, steps = s.Down(), steps+int64(len(s.terminals))
		}
		first, last = last, first
	}
	return steps, nil
}

// sweep brings the open lanes of each stale node up to date with its neighbours'.
func (s *Sampler) sweep(first, end, direction int, open Lanes) (steps int64, gained bool) {
	works, served, stale := s.works, s.served, s.stale
	for v := first; v != end; v += direction {
		if !stale[v] {
			continue
		}
		stale[v] = false
		wanted := works[v].Without(served[v]).And(open)
		steps++
		if wanted.Empty() {
			continue
		}
		var offered Lanes
		arcs := s.arcs[s.into[v]:s.into[v+1]]
		for _, a := range arcs {
			offered = offered.Or(served[a.tail].And(works[a.slot]))
		}
		steps += int64(len(arcs))
		if gain := offered.And(wanted); !gain.Empty() {
			served[v], gained = served[v].Or(gain), true
			for _, head := range s.heads[s.from[v]:s.from[v+1]] {
				stale[head] = true
			}
			steps += 2
		}
	}
	return steps + int64(len(stale)/4), gained
}

// Down returns the lanes in which the network is down.
func (s *Sampler) Down() (down Lanes) {
	for _, v := range s.terminals {
		down = down.Or(s.unserved(v))
	}
	return down
}

// Unserved returns the lanes in which a node is not served. It panics unless the
// sampler follows each node.
func (s *Sampler) Unserved(node int) Lanes {
	if !s.eachNode {
		panic("sliced: the sampler does not follow each node")
	}
	return s.unserved(node)
}

func (s *Sampler) unserved(node int) Lanes {
	if s.place[node] < 0 {
		return everyLane
	}
	return s.served[s.place[node]].not()
}
