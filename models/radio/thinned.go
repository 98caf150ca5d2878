package radio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Thinned returns a Shadowing radio with a far shorter [Radio.Reach], for so many
// nodes that stay where they are placed. A pair beyond that reach is linked only
// at those observations at which its fade lets it work, and that link does not fade.
// So the links that work have the same law, and the rest take no memory.
//
// Link the nodes with [Radio.NewLinks]. Frames and clocks on the links do not see
// such pairs as they should. It returns nil for another kind, or an OutageTime.
func (r *Radio) Thinned(nodes int) *Radio {
	if r.o.Kind != Shadowing || r.o.OutageTime > 0 || r.o.Psi == 0 {
		return nil
	}
	// This trades links against pairs that are tried in vain: at most 8 for each node.
	thinned := *r
	thinned.faint = min(0.02, 16/float64(nodes))
	thinned.reach = min(r.reach, r.median*math.Pow(10, -mathext.NormalQuantile(thinned.faint)*r.o.Psi/10))
	return &thinned
}

// NewLinks is [NewContacts] for the radio's reach. For a thinned radio it also
// links the pairs beyond that, afresh at each observation.
func (r *Radio) NewLinks(w *world.World) world.Process {
	near := NewContacts(w, r.reach)
	if r.faint == 0 {
		return near
	}
	f := &farLinks{near: near, r: r, w: w, roles: mobility.FleetOf(w).Model().Nodes, least: -mathext.NormalQuantile(r.faint)}
	w.OnObserve(f.draw)
	return f
}

type farLinks struct {
	near  world.Process
	r     *Radio
	w     *world.World
	roles []mobility.Role
	// least is the shadowing, in deviations, below which no far pair works.
	least  float64
	random sim.Stream
	links  []int
}

// Start implements [world.Process].
func (f *farLinks) Start(w *world.World) {
	f.near.Start(w)
	f.random, f.links = w.Stream("far pairs", 0), f.links[:0]
	f.draw()
}

// draw skips, by geometric steps, to the pairs whose shadowing exceeds the least.
func (f *farLinks) draw() {
	for _, link := range f.links {
		f.w.RemoveLink(link)
	}
	f.links = f.links[:0]
	rate := -math.Log1p(-f.r.faint)
	for a, b := 0, 0; ; {
		b += 1 + int(f.random.Exp()/rate)
		for ; b >= len(f.roles) && a < len(f.roles); a++ {
			b += a + 2 - len(f.roles) // into the next node's pairs, which begin after it
		}
		if a >= len(f.roles) {
			return
		}
		if f.works(a, b) {
			f.links = append(f.links, f.w.AddLink(a, b))
		}
	}
}

// works reports whether a pair whose shadowing exceeds the least is far, and works.
func (f *farLinks) works(a, b int) bool {
	ax, ay := f.w.Position(a)
	bx, by := f.w.Position(b)
	length := f.w.Network().Distance(ax, ay, bx, by)
	if Within(length, f.r.reach) || !f.roles[a].Loose() && !f.roles[b].Loose() || f.shadowing() < f.r.threshold(length) {
		return false
	}
	return !slices.ContainsFunc(f.w.Neighbours(a), func(n world.Neighbour) bool { return int(n.Node) == b }) // as a listed pair is
}

// shadowing draws from the normal's tail beyond the least, by rejection from an exponential.
func (f *farLinks) shadowing() float64 {
	for {
		if x := f.random.Exp() / f.least; x*x < 2*f.random.Exp() {
			return f.least + x
		}
	}
}
