package failure

import (
	"slices"

	"dessim.example/dessim.git/internal/duration"
)

// callCrew has broken part i repaired, or queues it behind those of no lower priority.
func (c *clocks) callCrew(i int) {
	if c.crews == 0 || c.busy < c.crews && !c.ties {
		c.beginRepair(i)
		return
	}
	place := len(c.waiting)
	for place > 0 && c.parts[c.waiting[place-1]].law.Priority < c.parts[i].law.Priority {
		place--
	}
	c.waiting = slices.Insert(c.waiting, place, int32(i))
	c.dispatch()
}

func (c *clocks) beginRepair(i int) {
	k := &c.parts[i]
	k.state = underRepair
	c.busy++
	c.schedule(i, duration.Job(k.law.Repair, c.travel, &k.random))
}

func (c *clocks) freeCrew() {
	c.busy--
	c.dispatch()
}

// dispatch sends the free crews to the waiting parts. Where parts of different
// priorities may fail at one instant, the crews wait for its end.
func (c *clocks) dispatch() {
	switch {
	case c.busy == c.crews || len(c.waiting) == 0:
	case c.ties:
		c.w.Calendar().At(c.w.Now(), 1, (*dispatcher)(c), 0)
	default:
		(*dispatcher)(c).Handle(0)
	}
}

type dispatcher clocks

// Handle sends the free crews out.
func (d *dispatcher) Handle(int) {
	for c := (*clocks)(d); c.busy < c.crews && len(c.waiting) > 0; {
		next := int(c.waiting[0])
		c.waiting = c.waiting[1:]
		c.w.Note("crew arrives", c.parts[next].part, "")
		c.beginRepair(next)
	}
}
