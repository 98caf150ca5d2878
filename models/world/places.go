package world

// A Mover knows where the nodes are as time passes.
type Mover interface {
	Position(node int, t float64) (x, y float64)
}

// places holds whatever overrides the positions in the network's description.
type places struct {
	at      [][2]float64 // by node; empty until one is placed
	mover   Mover
	lasting Mover // the mover with which the next replication begins
	// relocations counts the changes to at and mover.
	relocations int64
}

func (p *places) reset() {
	if len(p.at) > 0 || p.mover != nil {
		p.relocations++
	}
	p.at, p.mover = p.at[:0], p.lasting
}

// Position returns where a node is now: where the mover says if there is one,
// else where it was placed, else where the network describes it.
func (w *World) Position(node int) (x, y float64) {
	switch p := &w.places; {
	case p.mover != nil:
		return p.mover.Position(node, w.Now())
	case len(p.at) > 0:
		return p.at[node][0], p.at[node][1]
	}
	return w.net.Nodes[node].X, w.net.Nodes[node].Y
}

// Place puts a node at a position for the rest of the replication.
func (w *World) Place(node int, x, y float64) {
	p := &w.places
	for v := len(p.at); v < len(w.net.Nodes); v++ {
		p.at = append(p.at, [2]float64{w.net.Nodes[v].X, w.net.Nodes[v].Y})
	}
	p.at[node] = [2]float64{x, y}
	p.relocations++
}

// SetMover leaves every node's position to m. If a process calls it as it
// starts, that holds for the one replication, so the processes before it in
// the next one see the nodes as placed.
func (w *World) SetMover(m Mover) {
	w.places.mover, w.places.lasting = m, m
	w.places.relocations++
}

// Mover returns what [World.SetMover] set, or nil.
func (w *World) Mover() Mover { return w.places.mover }

// Relocations returns a count that grows whenever a node is placed or a mover
// set, and as a replication begins after either. While it stays the same, only
// the mover changes positions, so a process may keep what it has worked out from them.
func (w *World) Relocations() int64 { return w.places.relocations }
