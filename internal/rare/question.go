package rare

import "sort"

// A Question asks about the time from From on, after a start with everything up at 0.
type Question struct {
	From float64
	Asks []Ask
}

// An Ask is one mean value. Each is small if outages are rare.
type Ask struct {
	Kind      Kind
	To, Limit float64
}

// A Kind is what an [Ask] takes the mean of.
type Kind int

// The kinds.
const (
	Failed    Kind = iota // the network is down at some instant up to To
	DownAt                // it is down at To
	DownShare             // the share of the time up to To for which it is down
	Breach                // its downtime up to To exceeds Limit
	UpFor                 // the time until it is first down; only for [Instants] from the long run
)

// An outage is a time for which the network is down, with the downtime before it.
type outage struct{ start, end, before float64 }

// read returns an ask's value in a history. Its outages are clipped to begin at
// from, and their times may be off by the share rounding.
func (a Ask) read(from, rounding float64, outages []outage) float64 {
	n := len(outages)
	if n > 0 && outages[n-1].start > a.To {
		n = sort.Search(n, func(i int) bool { return outages[i].start > a.To })
	}
	if n == 0 {
		return 0
	}
	last := outages[n-1]
	downtime, happened := last.before+(min(last.end, a.To)-last.start), true
	switch {
	case a.Kind == DownAt, a.Kind == DownShare && a.To == from:
		happened = last.end > a.To
	case a.Kind == DownShare:
		return min(1, downtime/(a.To-from))
	case a.Kind == Breach && a.Limit == 0:
		happened = outages[0].start < a.To*(1-rounding)
	case a.Kind == Breach:
		// Allowing for the clock's rounding, two fixed repairs of 4 h never exceed 8 h.
		happened = downtime > a.Limit+float64(1+n)*rounding*a.To
	}
	if happened {
		return 1
	}
	return 0
}
