// Package failure makes the parts of a network fail and be repaired as their
// laws say: with any distribution of times, shared risks, batteries and crews.
package failure

import (
	"iter"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Options adjusts the failure process.
type Options struct {
	// PerPart gives every part its own clock and random stream, so that two
	// networks can be compared on the same failures. Otherwise exponential
	// parts are superposed into one faster process.
	PerPart bool
	// AddedLinks is the law of the links that other processes add. If it is
	// nil they never fail.
	AddedLinks *network.Law
}

// A process drives all the laws of a network. Each of its members is nil if
// it has nothing to do.
type process struct {
	pools  []*pool
	clocks *clocks
	groups *groups
	bare   *bare
}

// New returns the process that drives every law in w's network. Add it after
// the processes that add links.
//
// A link added after time 0 starts in its law's long run. In a steady start
// all parts do, except where that would be wrong; see [Scale].
func New(w *world.World, o Options) world.Process {
	crews, ticks := crewsOf(w.Network(), o), newLattice(w.Network(), o.AddedLinks)
	superposed := func(law *network.Law) bool {
		return !o.PerPart && memoryless(law) && (law.Repair == nil || crews == 0)
	}
	return &process{
		pools:  newPools(w, superposed),
		clocks: newClocks(w, o.AddedLinks, crews, ticks, func(law *network.Law) bool { return timed(law) && !superposed(law) }),
		groups: newGroups(w, ticks),
		bare:   newBare(w, o),
	}
}

// Start implements [world.Process].
func (p *process) Start(*world.World) {
	for _, pool := range p.pools {
		pool.start()
	}
	if p.clocks != nil {
		p.clocks.start()
	}
	if p.groups != nil {
		p.groups.start()
	}
	if p.bare != nil {
		p.bare.start()
	}
}

// laws yields the listed links and the nodes that have a law.
func laws(net *network.Network) iter.Seq2[world.Part, *network.Law] {
	return func(yield func(world.Part, *network.Law) bool) {
		for i := range net.Links {
			if law := net.Links[i].Law; law != nil && !yield(world.Link(i), law) {
				return
			}
		}
		for i := range net.Nodes {
			if law := net.Nodes[i].Law; law != nil && !yield(world.Node(i), law) {
				return
			}
		}
	}
}

// crewsOf returns the number of crews, or 0 if no repair can ever wait.
func crewsOf(net *network.Network, o Options) int {
	if net.Crews == 0 || o.AddedLinks != nil {
		return net.Crews
	}
	customers := 0
	for _, law := range laws(net) {
		if law.Repair != nil {
			customers++
		}
	}
	if customers <= net.Crews {
		return 0
	}
	return net.Crews
}

func timed(law *network.Law) bool { return law != nil && law.Life != nil }

func clockless(law *network.Law) bool { return law != nil && law.Life == nil }

func memoryless(law *network.Law) bool {
	return timed(law) && law.Life.Family == network.Exponential &&
		(law.Repair == nil || law.Repair.Family == network.Exponential)
}

// fail and repair change a part's own state.
func fail(w *world.World, p world.Part) {
	w.Note("fail", p, "")
	w.Hold(p)
}

func repair(w *world.World, p world.Part) {
	w.Note("repair", p, "")
	w.Release(p)
}

// setMembers holds or releases the members of a group.
func setMembers(w *world.World, g *network.Group, down bool) {
	set := w.Release
	if down {
		set = w.Hold
	}
	for _, v := range g.Nodes {
		set(world.Node(v))
	}
	for _, l := range g.Links {
		set(world.Link(l))
	}
}
