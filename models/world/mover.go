package world

// Mover returns what [World.SetMover] set, or nil.
func (w *World) Mover() Mover { return w.places.mover }
