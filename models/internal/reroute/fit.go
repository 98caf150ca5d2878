package reroute

// allFit reports whether it can show that the first pass fills no arc beyond
// its capacity, in which case every demand with a path is met in full. It leaves
// the arcs as it found them, and the trees that it has mended in r.current.
//
// Order does not matter until an arc fills. So the demands whose intact paths
// survive go first, and the others follow a source at a time, only until all
// that remain would fit on the fullest arc together.
func (r *Router) allFit(demands []Demand) bool {
	r.intact = r.Graph.intact()
	if r.intact == nil {
		return false
	}
	for v := range r.intact {
		r.current[v], r.broken[v] = &r.intact[v].tree, r.broken[v][:0]
	}
	r.unloaded = append(r.unloaded[:0], r.spare...)
	defer func() { copy(r.spare, r.unloaded) }()

	least, waiting := r.leastCapacity, int64(0)
	for _, d := range demands {
		t := r.current[d.From]
		if r.isDown[d.From] || r.isDown[d.To] || t.via[d.To].arc < 0 {
			continue
		}
		if !r.goesOn() {
			return false
		}
		room := r.walk(t, d)
		if room < 0 {
			r.broken[d.From], waiting = append(r.broken[d.From], d), waiting+d.Amount
			continue
		}
		least = min(least, room-d.Amount)
		if least < 0 {
			return false
		}
		r.send(d.Amount)
	}
	for source := 0; waiting > least; source++ {
		for _, d := range r.broken[source] {
			waiting -= d.Amount
			if room, found := r.find(d, 0); found {
				least = min(least, room-d.Amount)
				if least < 0 {
					return false
				}
				r.send(d.Amount)
			}
		}
	}
	return true
}
