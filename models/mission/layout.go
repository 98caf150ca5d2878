package mission

import (
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A layout draws uniform placements, for the hop count of an assumed mission.
// The source is node 0 and the target node 1.
type layout struct {
	maxHops int
	reach   float64
	net     *network.Network
	random  sim.Stream
	places  [][2]float64
	// here holds the nodes that are some number of steps from the source.
	here, ahead []int
	seen        []bool
	// steps counts places drawn and distances taken.
	steps int64
}

// spent returns the work since it was last called, in events.
func (l *layout) spent() int64 {
	events := 1 + l.steps/6
	l.steps = 0
	return events
}

func (l *layout) scatter(places [][2]float64) {
	for i := range places {
		places[i] = [2]float64{l.net.Width * l.random.Float64(), l.net.Height * l.random.Float64()}
	}
	l.steps += int64(len(places))
}

func (l *layout) distance(a, b int) float64 {
	l.steps++
	return l.net.Distance(l.places[a][0], l.places[a][1], l.places[b][0], l.places[b][1])
}

// adjoins reports whether a node is in range of another that is here.
func (l *layout) adjoins(node int) bool {
	return slices.ContainsFunc(l.here, func(other int) bool { return other != node && l.distance(other, node) <= l.reach })
}

// step moves from here to the adjoining nodes that are not marked as seen.
func (l *layout) step() {
	l.ahead = l.ahead[:0]
	for node, seen := range l.seen {
		if !seen && l.adjoins(node) {
			l.ahead = append(l.ahead, node)
		}
	}
	l.here, l.ahead = l.ahead, l.here
}

// placeEnds starts a placement with the terminals, and returns their distance.
// The relays are placed only if they can matter.
func (l *layout) placeEnds() float64 {
	l.scatter(l.places[:2])
	l.here = append(l.here[:0], 0)
	return l.distance(0, 1)
}

func (l *layout) placeRelays() {
	l.scatter(l.places[2:])
	clear(l.seen)
}

// fewestHops draws a placement and returns the terminals' distance, in hops and
// in metres. The hops are 0 if they would exceed the limit.
func (l *layout) fewestHops() (hops int, distance float64) {
	distance = l.placeEnds()
	switch {
	case distance <= l.reach:
		return 1, distance
	case distance > float64(l.maxHops)*l.reach:
		return 0, distance
	}
	l.placeRelays()
	for hops = 2; hops <= l.maxHops && len(l.here) > 0; hops++ {
		for _, node := range l.here {
			l.seen[node] = true
		}
		l.step()
		if l.adjoins(1) {
			return hops, distance
		}
	}
	return 0, distance
}

// hasWalk draws a placement and reports whether a walk of exactly so many
// links, which may revisit nodes, joins the terminals.
func (l *layout) hasWalk(links int) bool {
	if l.placeEnds() > float64(links)*l.reach {
		return false
	}
	if links > 1 {
		l.placeRelays()
	}
	for i := 1; i < links && len(l.here) > 0; i++ {
		l.step()
	}
	return l.adjoins(1)
}
