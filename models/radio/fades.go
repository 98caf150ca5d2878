package radio

import (
	"dessim.example/dessim.git/models/world"
)

type fades struct {
	*Channel
	held []bool
}

// NewFades returns the process that draws each link's fade afresh at every
// [world.World.Observe], and one for each frame.
func (r *Radio) NewFades(w *world.World) world.Process {
	c := r.NewChannel(w)
	f := &fades{Channel: c}
	c.w.OnObserve(f.observe)
	c.w.OnFrame(c.delivers)
	c.w.WatchLinks(func(link int, _ bool) {
		if link < len(f.held) {
			f.held[link] = false
		}
	})
	return f
}

// Start implements [world.Process].
func (f *fades) Start(w *world.World) {
	f.Channel.Start(w)
	clear(f.held)
}

func (f *fades) observe() {
	for len(f.held) < f.w.Links() {
		f.held = append(f.held, false)
	}
	for link := range f.w.Links() {
		if f.w.Present(link) && f.r.Fades(link) && f.Works(link) == f.held[link] {
			f.held[link] = !f.held[link]
			setOut(f.w, link, f.held[link])
		}
	}
}

func setOut(w *world.World, link int, out bool) {
	if out {
		w.Note("outage", world.Link(link), "")
		w.Hold(world.Link(link))
	} else {
		w.Note("outage ends", world.Link(link), "")
		w.Release(world.Link(link))
	}
}
