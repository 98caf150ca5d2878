package study

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Simulated returns the network that worlds are made from. An absent part goes
// on failing unseen, which keeps the random numbers of a plan's designs in
// step. It must not occupy a crew, stand in for a spare or bring the network
// down, though, so where it could it has no law.
func (p *Point) Simulated() *network.Network {
	if len(p.Absent) == 0 || p.Network.Features()&(network.Crews|network.Spares|network.ImperfectCoverage) == 0 {
		return p.Network
	}
	net := *p.Network
	net.Nodes, net.Links = slices.Clone(net.Nodes), slices.Clone(net.Links)
	absent := map[world.Part]bool{}
	for _, part := range p.Absent {
		absent[part] = true
		if !part.IsLink() {
			net.Nodes[part.Index()].Law = nil
		}
	}
	noNode := func(v int) bool { return absent[world.Node(v)] }
	noLink := func(i int) bool {
		return absent[world.Link(i)] || noNode(int(net.Links[i].From)) || noNode(int(net.Links[i].To))
	}
	for i := range net.Links {
		if noLink(i) {
			net.Links[i].Law = nil
		}
	}
	net.Standby = standbyOf(net.Standby, unless(noNode), unless(noLink))
	return &net
}

// StillWorld returns a world with the absent parts held down and no process.
func (p *Point) StillWorld() *world.World {
	w := world.New(p.Simulated())
	if p.Predicate != nil {
		w.SetPredicate(p.Predicate)
	}
	if len(p.Absent) > 0 {
		w.Add(absence(p.Absent))
	}
	return w
}

// NewWorld returns a world with all the point's processes, for one worker.
func (p *Point) NewWorld() *world.World {
	w := p.StillWorld()
	for _, q := range p.Processes {
		w.Add(q.New(w))
	}
	return w
}

type absence []world.Part

func (a absence) Start(w *world.World) {
	for _, part := range a {
		w.Hold(part)
	}
}

// Coherent lists the features under which the network is a coherent system:
// the criterion alone says when it is up, and a working part never does harm.
// Shortcuts that reason from the structure decline any other.
const Coherent = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages | network.AnyCriterion |
	network.MinimalRepair | network.PlannedOutages | network.PlannedRenewal | network.Travel | network.Priorities

// Structure returns a [Point.StillWorld] for such a shortcut, or nil if the
// point is not known to be coherent in what is held down. Coverage and standby
// hold down parts that have not failed, which [Process.Exposed] lists.
func (p *Point) Structure() *world.World {
	if p.Predicate != nil || p.Network.Within(Coherent|network.ImperfectCoverage|network.Spares, "a shortcut") != nil {
		return nil
	}
	return p.StillWorld()
}

// Best returns a [Point.Structure] with everything up, or nil if there is none
// or the point's links are not those of its network.
func (p *Point) Best() *world.World {
	if p.Traits().Rewires {
		return nil
	}
	w := p.Structure()
	if w == nil {
		return nil
	}
	w.Begin(sim.Seeds{}, false)
	return w
}

// Worst is like [Point.Best] with everything down that can be, and nil also
// if that is not known.
func (p *Point) Worst() *world.World {
	w := p.Best()
	for _, process := range p.Processes {
		if w == nil || process.Exposed == nil {
			return nil
		}
		for _, part := range process.Exposed(math.Inf(1)) {
			w.Hold(part)
		}
	}
	return w
}
