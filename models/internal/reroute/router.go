package reroute

import (
	"dessim.example/dessim.git/models/world"
)

const (
	// keptEntries bounds a router's trees, counted in nodes, to 128 MiB.
	keptEntries = 8 << 20
	// stepsPerEvent turns steps into the events of a budget, of about 50 ns.
	stepsPerEvent = 16
	// uncachedSteps is what one takes in a tree that the processor's cache has lost.
	uncachedSteps = 12
	// stepsPerReport is how often a long routing asks whether to go on.
	stepsPerReport = 1 << 20
)

// A Router routes demands over a graph. It belongs to one goroutine.
type Router struct {
	search
	// spare is each arc's unused capacity, and −1 if it is down.
	spare []int64
	// down lists the nodes that are, and closed the other arcs that are.
	down, closed []int32
	isDown       []bool
	// current is the tree that each source's paths are tried in, if any.
	current []*tree
	intact  []intactTree
	// Source v grows its tree in slot v modulo their number.
	slots []slot
	path  []int32
	unmet []Demand
	group []int32
	// For allFit: the demands whose intact paths are broken, by source, and
	// the spare capacities to go back to.
	broken   [][]Demand
	unloaded []int64
	spend    func(events int64) bool
	// stopped says that spend has called a halt.
	stopped bool
}

type slot struct {
	tree
	source int32
	// closed is how many arcs were closed when the tree was grown.
	closed int
}

// NewRouter returns a router for the graph.
func (g *Graph) NewRouter() *Router {
	n := g.nodes()
	return &Router{
		search: search{Graph: g, price: make([]int64, len(g.arcs))},
		spare:  make([]int64, len(g.arcs)), isDown: make([]bool, n), current: make([]*tree, n),
		slots: make([]slot, max(1, min(n, keptEntries/n))), group: make([]int32, n), broken: make([][]Demand, min(n, mendedNodes)),
	}
}

// Carry returns how much of the demands gets through while the given parts
// are down. A part may be listed twice.
//
// It reports its work to spend, in events of about 50 ns, which depend on the
// arguments alone. If spend returns false, Carry may give up and report false.
func (r *Router) Carry(demands []Demand, down []world.Part, spend func(events int64) bool) (carried int64, ok bool) {
	r.spend, r.stopped = spend, false
	r.damage(down)
	var offered int64
	for _, d := range demands {
		offered += d.Amount
	}
	if r.Ample(offered) || r.allFit(demands) {
		carried = r.connected(demands)
	} else {
		carried = r.firstPass(demands) + r.secondPass()
	}
	spend(1 + r.steps/stepsPerEvent)
	return carried, !r.stopped
}

// damage starts afresh with the given parts down.
func (r *Router) damage(down []world.Part) {
	copy(r.price, r.cost)
	copy(r.spare, r.capacity)
	clear(r.isDown)
	clear(r.current)
	r.down, r.closed, r.steps = r.down[:0], r.closed[:0], int64(len(r.arcs)/4+8*len(down))
	for _, part := range down {
		i := int32(part.Index())
		if part.IsLink() {
			a := r.forward[i]
			r.cut(a)
			r.closed = append(r.closed, a, r.arcs[a].back)
			continue
		}
		r.down, r.isDown[i] = append(r.down, i), true
		for a := r.first[i]; a < r.first[i+1]; a++ {
			r.cut(a)
		}
	}
}

// cut takes down an arc and its opposite.
func (r *Router) cut(a int32) {
	back := r.arcs[a].back
	r.price[a], r.price[back], r.spare[a], r.spare[back] = far, far, -1, -1
}

// connected sums the demands whose ends have any path between them.
func (r *Router) connected(demands []Demand) (carried int64) {
	clear(r.group)
	for root := range int32(r.nodes()) {
		if r.group[root] != 0 {
			continue
		}
		r.group[root], r.pending = root+1, append(r.pending[:0], root)
		for i := 0; i < len(r.pending); i++ {
			for a := r.first[r.pending[i]]; a < r.first[r.pending[i]+1]; a++ {
				if v := r.arcs[a].tail; r.group[v] == 0 && r.price[a] < far {
					r.group[v], r.pending = root+1, append(r.pending, v)
				}
			}
		}
	}
	for _, d := range demands {
		if r.group[d.From] == r.group[d.To] {
			carried += d.Amount
		}
	}
	r.steps += int64(len(r.arcs) + 2*r.nodes() + len(demands))
	return carried
}

func (r *Router) firstPass(demands []Demand) (carried int64) {
	r.unmet = r.unmet[:0]
	for _, d := range demands {
		if r.isDown[d.From] || r.isDown[d.To] {
			continue
		}
		room, found := r.find(d, 0)
		if !found {
			continue
		}
		sent := min(room, d.Amount)
		r.send(sent)
		carried += sent
		if sent < d.Amount {
			r.unmet = append(r.unmet, Demand{d.From, d.To, d.Amount - sent})
		}
	}
	return carried
}

func (r *Router) secondPass() (carried int64) {
	if len(r.unmet) == 0 {
		return 0
	}
	for a := range int32(len(r.arcs)) {
		r.closeIfFull(a)
	}
	for _, d := range r.unmet {
		for d.Amount > 0 {
			room, found := r.find(d, 1)
			if !found {
				break
			}
			sent := min(room, d.Amount)
			r.send(sent)
			for _, a := range r.path {
				r.closeIfFull(a)
			}
			carried, d.Amount = carried+sent, d.Amount-sent
		}
	}
	return carried
}

// send loads r.path.
func (r *Router) send(amount int64) {
	for _, a := range r.path {
		r.spare[a] -= amount
	}
}

func (r *Router) closeIfFull(a int32) {
	if r.spare[a] == 0 {
		r.price[a], r.closed = far, append(r.closed, a)
	}
}

// find sets r.path to a demand's shortest path over the open arcs, which are
// those with at least the given spare capacity, and returns its least.
func (r *Router) find(d Demand, open int64) (room int64, found bool) {
	for t := r.current[d.From]; r.goesOn(); t = r.renew(d.From) {
		if t != nil {
			// Arcs only ever close, so what was out of reach still is.
			if t.via[d.To].arc < 0 {
				return 0, false
			}
			room = r.walk(t, d)
			if room >= open && (r.intact != nil || r.slot(d.From).closed == len(r.closed)) {
				return room, true
			}
		}
	}
	return 0, false
}

// goesOn reports the work now and then, and says whether the routing may go on.
func (r *Router) goesOn() bool {
	if r.steps >= stepsPerReport {
		r.stopped, r.steps = !r.spend(r.steps/stepsPerEvent) || r.stopped, 0
	}
	return !r.stopped
}

func (r *Router) walk(t *tree, d Demand) (room int64) {
	path, via, spare := r.path[:0], t.via, r.spare
	room = far
	for v := d.To; v != d.From; v = via[v].tail {
		a := via[v].arc
		path, room = append(path, a), min(room, spare[a])
	}
	r.path = path
	steps := int64(4 + len(path))
	if r.nodes() > mendedNodes {
		steps *= uncachedSteps
	}
	r.steps += steps
	return room
}

func (r *Router) slot(source int32) *slot { return &r.slots[uint32(source)%uint32(len(r.slots))] }

// renew returns a source's tree over the arcs now open.
func (r *Router) renew(source int32) *tree {
	s := r.slot(source)
	if s.via == nil {
		s.tree = newTree(r.nodes())
	} else if r.current[s.source] == &s.tree {
		r.current[s.source] = nil
	}
	s.source, s.closed, r.current[source] = source, len(r.closed), &s.tree
	if r.intact != nil {
		r.mend(&s.tree, &r.intact[source], r.down, r.closed)
	} else {
		r.grow(&s.tree, source)
	}
	return &s.tree
}

// CarriesAny reports whether the intact network carries any of the demands.
func (r *Router) CarriesAny(demands []Demand) bool {
	var useless []world.Part
	for i, a := range r.forward {
		if r.capacity[a] == 0 {
			useless = append(useless, world.Link(i))
		}
	}
	r.damage(useless)
	return r.connected(demands) > 0
}
