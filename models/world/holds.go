package world

// Holds returns how many causes hold p itself down, so that a process can tell
// whether there is any beside its own.
func (w *World) Holds(p Part) int {
	if p.IsLink() {
		return int(w.links[p.Index()].state / oneHold)
	}
	return int(w.holds[p.Index()])
}
