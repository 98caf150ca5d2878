package witness

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A simulation follows a witness through replications, on one goroutine.
type simulation struct {
	parts
	searcher
	paths []path
	// cut is watched in place of the paths while the network is down.
	cut    []int32
	outage bool
}

func (n *Network) newSimulation() *simulation {
	if s := n.spare.Swap(nil); s != nil {
		return s
	}
	s := &simulation{parts: newParts(n), searcher: searcher{visits: make([]visit, n.nodes()), waiting: make([]int32, n.farthest+1)}}
	for _, v := range n.terminals {
		s.paths = append(s.paths, path{terminal: v, stops: make([]stop, n.nodes())})
	}
	return s
}

// start begins a replication, in the long run or with everything up.
func (s *simulation) start(random sim.Stream, steady bool) {
	s.dropWitness()
	s.begin(random, steady)
	s.findWitness()
}

func (s *simulation) dropWitness() {
	if s.outage {
		for _, part := range s.cut {
			s.unwatch(part)
		}
	}
	s.outage = false
	for i := range s.paths {
		s.drop(&s.paths[i])
	}
}

func (s *simulation) findWitness() {
	for i := 0; i < len(s.paths) && !s.outage; i++ {
		s.renew(&s.paths[i])
	}
}

// renew gives a terminal a fresh path or, if it has none, takes the network down.
func (s *simulation) renew(p *path) {
	s.drop(p)
	if source := s.search(p.terminal); source != none {
		s.lay(p, source)
		return
	}
	s.dropWitness()
	s.outage = true
	for _, part := range s.cut {
		s.watch(part)
	}
}

// change has a part of the witness fail or be repaired, and mends the witness.
func (s *simulation) change(at float64, part int32) {
	s.now = at
	s.flip(part)
	if isGroup := int(part) >= len(s.net.Nodes)+len(s.net.Links); s.outage || isGroup {
		s.dropWitness()
		s.findWitness()
		return
	}
	for i := 0; i < len(s.paths) && !s.outage; i++ {
		p := &s.paths[i]
		if before, on := s.broken(p, part); on && (before == none || !s.detour(p, before)) {
			s.renew(p)
		}
	}
}

// stepsPerEvent is how many steps take as long as the quickest failure or repair
// does where every part has a clock. BenchmarkHour shows both.
const stepsPerEvent = 2

// Choose returns the network laid out for a witness if that supports it and takes
// less work than a clock for every part, and otherwise nil.
func Choose(net *network.Network, seeds sim.Seeds) *Network {
	// In a smaller network every change is a few operations on words.
	const fewestNodes = 65
	if len(net.Nodes) < fewestNodes {
		return nil
	}
	if n, err := layOut(net); err == nil && n.wins(seeds) {
		return n
	}
	return nil
}

// wins goes by a pilot of about a millisecond. It leaves out the start of a
// replication, at which the plain path draws every part and a witness only its own.
func (n *Network) wins(seeds sim.Seeds) bool {
	const pilotSteps = 40_000
	s := n.newSimulation()
	defer n.spare.Store(s)
	s.start(seeds.Stream("witness", 0), true)
	for s.steps = 0; s.steps < pilotSteps; {
		at, part := s.next()
		if part == none {
			return false // nothing can change the verdict
		}
		s.change(at, part)
	}
	return float64(s.steps) < stepsPerEvent*n.eventRate*s.now
}

// NewWorld returns a world that is up exactly when the network is. Nothing else
// of it means anything: it has one node, which stands for the whole.
func (n *Network) NewWorld() *world.World {
	w := world.New(&network.Network{Nodes: []network.Node{{ID: "network"}}, Terminals: []int{0}})
	w.Add(&process{simulation: n.newSimulation(), w: w})
	return w
}

type process struct {
	*simulation
	w    *world.World
	held bool
}

// Start implements [world.Process].
func (p *process) Start(w *world.World) {
	p.held = false
	p.steps = 0
	p.start(w.Stream("witness", 0), w.Steady())
	at, part := p.show()
	w.Calendar().At(at, 0, p, int(part))
}

// Handle makes the change that is due, and more for as long as nothing else is.
func (p *process) Handle(due int) {
	for at, part := p.w.Now(), int32(due); ; {
		p.change(at, part)
		at, part = p.show()
		if !p.w.Leap(at) {
			p.w.Calendar().At(at, 0, p, int(part))
			return
		}
	}
}

// show tells the world the verdict and the work done, and draws the next change.
func (p *process) show() (at float64, part int32) {
	if p.held != p.outage {
		p.held = p.outage
		if p.held {
			p.w.Hold(world.Node(0))
		} else {
			p.w.Release(world.Node(0))
		}
	}
	p.w.Charge(p.steps / stepsPerEvent)
	p.steps %= stepsPerEvent
	return p.next()
}
