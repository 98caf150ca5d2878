package failure

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// setFailed changes a part's own state, and tells the tracers.
func setFailed(w *world.World, p world.Part, failed bool) {
	if failed {
		w.Note("fail", p, "")
		w.Hold(p)
	} else {
		w.Note("repair", p, "")
		w.Release(p)
	}
}

// setHeld holds or releases a part for some other cause.
func setHeld(w *world.World, p world.Part, held bool) {
	if held {
		w.Hold(p)
	} else {
		w.Release(p)
	}
}

// setMembers holds or releases the members of a group.
func setMembers(w *world.World, g *network.Group, held bool) {
	for _, v := range g.Nodes {
		setHeld(w, world.Node(v), held)
	}
	for _, l := range g.Links {
		setHeld(w, world.Link(l), held)
	}
}
