package motion

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A change is the forming of a link between a and b, or the breaking of one.
type change struct {
	time float64
	// until is when a link that forms will break; +Inf if that is not yet known.
	until float64
	a, b  int32
	// link is the one that breaks, or else forms.
	link int32
}

const forms = -1

// An agenda carries out changes at their times. Those that come one at a time
// go on the calendar. Those gathered at the start of a round are sorted once
// and read in order, with only the next of them on the calendar.
type agenda struct {
	w   *world.World
	cal *sim.Calendar

	singles []change
	spare   []int

	// gathering sends changes to gathered, until close sorts them into due.
	gathering     bool
	gathered, due []change
	buckets       []int32
	// touched keeps the compiler from dropping the reads of warm.
	touched int

	single, sorted, breaks sim.Handler
}

func newAgenda(w *world.World) *agenda {
	a := &agenda{w: w, cal: w.Calendar()}
	a.single, a.sorted, a.breaks = sim.HandlerFunc(a.applySingle), sim.HandlerFunc(a.applyFrom), sim.HandlerFunc(w.RemoveLink)
	return a
}

func (a *agenda) clear() { a.singles, a.spare = a.singles[:0], a.spare[:0] }

func (a *agenda) add(c change) {
	switch n := len(a.spare) - 1; {
	case a.gathering:
		a.gathered = append(a.gathered, c)
	case c.link != forms:
		a.cal.At(c.time, 0, a.breaks, int(c.link))
	case n >= 0:
		a.cal.At(c.time, 0, a.single, a.spare[n])
		a.singles[a.spare[n]], a.spare = c, a.spare[:n]
	default:
		a.cal.At(c.time, 0, a.single, len(a.singles))
		a.singles = append(a.singles, c)
	}
}

func (a *agenda) apply(c *change) {
	if c.link != forms {
		a.w.RemoveLink(int(c.link))
		return
	}
	a.cal.At(c.until, 0, a.breaks, a.w.AddLink(int(min(c.a, c.b)), int(max(c.a, c.b))))
}

func (a *agenda) applySingle(i int) {
	a.spare = append(a.spare, i)
	a.apply(&a.singles[i])
}

// close ends the gathering of changes, all of which come before end. They are
// spread evenly as a rule, so it sorts them by dealing them into buckets.
func (a *agenda) close(end float64) {
	n, now := len(a.gathered), a.cal.Now()
	a.gathering = false
	if n == 0 {
		return
	}
	perTime := float64(n) / (end - now)
	bucket := func(c *change) int { return min(int((c.time-now)*perTime), n-1) }
	a.due, a.buckets = slices.Grow(a.due[:0], n)[:n], slices.Grow(a.buckets[:0], n+1)[:n+1]
	clear(a.buckets)
	for i := range a.gathered {
		a.buckets[bucket(&a.gathered[i])+1]++
	}
	fullest := int32(0)
	for i := range n {
		fullest = max(fullest, a.buckets[i+1])
		a.buckets[i+1] += a.buckets[i]
	}
	for i := range a.gathered {
		next := &a.buckets[bucket(&a.gathered[i])]
		a.due[*next] = a.gathered[i]
		*next++
	}
	a.gathered = a.gathered[:0]
	if fullest > 64 {
		slices.SortStableFunc(a.due, func(x, y change) int { return cmp.Compare(x.time, y.time) })
	}
	for i := 1; i < n; i++ {
		for j := i; j > 0 && a.due[j].time < a.due[j-1].time; j-- {
			a.due[j], a.due[j-1] = a.due[j-1], a.due[j]
		}
	}
	a.cal.At(a.due[0].time, 0, a.sorted, 0)
}

// applyFrom carries out due[i], and those after it while nothing comes between.
func (a *agenda) applyFrom(i int) {
	const ahead = 32
	for {
		if i%ahead == 0 {
			a.warm(a.due[i:min(i+ahead, len(a.due))])
		}
		a.apply(&a.due[i])
		i++
		if i == len(a.due) {
			return
		}
		if !a.w.Leap(a.due[i].time) {
			a.cal.At(a.due[i].time, 0, a.sorted, i)
			return
		}
	}
}

// warm reads what the changes will need, so that the processor waits for all
// of it at once and not for each piece in turn.
func (a *agenda) warm(changes []change) {
	ends := func(list []world.Neighbour) int32 {
		if len(list) == 0 {
			return 0
		}
		return list[0].Node + list[len(list)/2].Node + list[len(list)-1].Node
	}
	for i := range changes {
		c := &changes[i]
		a.touched += int(ends(a.w.Neighbours(int(c.a))) + ends(a.w.Neighbours(int(c.b))))
		if a.w.Present(int(max(c.link, 0))) {
			a.touched++
		}
	}
}
