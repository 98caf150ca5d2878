package world

import "math"

// service follows any criterion but plain connectivity. Each condition on a
// node has a follower that mends its own record after a change.
type service struct {
	w *World
	// worth is what each node adds to a tally, and needed what makes the network up.
	worth  []tally
	needed tally
	source []bool
	oneWay []bool // of the listed links; nil if none is

	// A node is served if it has a distance and, where flows is set, enough flow.
	distances *distances
	flows     *flows
	// lacking counts the conditions that each node fails, and total adds up
	// the worth of those that fail none.
	lacking []uint8
	total   tally

	// components, if set, decides whether the network is up. The distances are
	// then followed only from when a node's service is asked for.
	components *components
	measuring  bool
}

// A tally is a number of terminals and their weight. Weights are whole
// numbers, so that adding and subtracting them leaves no drift.
type tally struct{ count, weight int64 }

func (t *tally) add(other tally, times int64) {
	t.count += times * other.count
	t.weight += times * other.weight
}

func (t tally) meets(needed tally) bool { return t.count >= needed.count && t.weight >= needed.weight }

func newService(w *World) *service {
	c, nodes := w.criterion, w.net.Nodes
	s := &service{w: w, worth: make([]tally, len(nodes)), source: make([]bool, len(nodes)), lacking: make([]uint8, len(nodes))}
	whole := math.SmallestNonzeroFloat64
	for _, v := range c.Terminals {
		whole += nodes[v].Weight
	}
	units := func(weight float64) int64 { return int64(math.Ceil(weight / whole * (1 << 60))) }
	s.needed = tally{int64(c.MinCount), units(c.MinWeight)}
	for _, v := range c.Terminals {
		s.worth[v] = tally{1, units(nodes[v].Weight)}
	}
	for _, v := range c.Sources {
		s.source[v] = true
	}
	for i := range w.net.Links {
		if w.net.Links[i].OneWay {
			s.oneWay = append(append(s.oneWay, make([]bool, i-len(s.oneWay))...), true)
		}
	}
	if c.MinFlow > 0 {
		s.flows = newFlows(s)
	}
	if c.MinFlow == 0 || c.MaxHops > 0 {
		s.distances = newDistances(s)
	}
	if c.AnyComponent {
		s.components = newComponents(s)
	}
	return s
}

// leaves reports whether link i is usable from its end v.
func (s *service) leaves(i, v int32) bool {
	l := &s.w.links[i]
	return l.state == 0 && (int(i) >= len(s.oneWay) || !s.oneWay[i] || l.a == v)
}

// grant and revoke say that a node has come to meet a condition, or ceased to.
func (s *service) grant(v int32) {
	s.lacking[v]--
	if s.lacking[v] == 0 {
		s.total.add(s.worth[v], 1)
	}
}

func (s *service) revoke(v int32) {
	if s.lacking[v] == 0 {
		s.total.add(s.worth[v], -1)
	}
	s.lacking[v]++
}

// follow begins to follow changes, if that has not begun.
func (s *service) follow() {
	if s.w.serving {
		return
	}
	s.w.serving, s.measuring = true, false
	if s.components != nil {
		s.components.build()
	}
}

// measure brings each node's service up to date.
func (s *service) measure() {
	s.follow()
	if !s.measuring {
		s.measuring, s.total = true, tally{}
		conditions := uint8(1)
		if s.distances != nil && s.flows != nil {
			conditions = 2
		}
		for v := range s.lacking {
			s.lacking[v] = conditions
		}
		if s.distances != nil {
			s.distances.build()
		}
		if s.flows != nil {
			s.flows.build()
		}
	}
	if s.flows != nil {
		s.flows.settle()
	}
}

func (s *service) up() bool {
	if s.components != nil {
		s.follow()
		return s.components.quorate > 0 || tally{}.meets(s.needed)
	}
	s.measure()
	return s.total.meets(s.needed)
}

func (s *service) served(node int) bool {
	s.measure()
	return s.lacking[node] == 0
}

func (s *service) unserved() int {
	terminals := len(s.w.criterion.Terminals)
	if s.components != nil {
		s.follow()
		return terminals - int(s.components.mostTerminals())
	}
	s.measure()
	return terminals - int(s.total.count)
}

func (s *service) linkChanged(i int32, l *edge) {
	if s.components != nil {
		s.components.linkChanged(l)
	}
	if s.measuring && s.distances != nil {
		s.distances.linkChanged(i, l)
	}
	if s.measuring && s.flows != nil {
		s.flows.linkChanged(i, l)
	}
}

// linkAdded comes before any other news of a link that was not listed.
func (s *service) linkAdded(i int32, l *edge) {
	if s.measuring && s.flows != nil {
		s.flows.linkAdded(i, l)
	}
}

// nodeChanged follows the failure or return of a node whose links are down.
func (s *service) nodeChanged(v int32) {
	if s.components != nil {
		s.components.nodeChanged(v)
	}
	if s.measuring && s.distances != nil {
		s.distances.nodeChanged(v)
	}
	if s.measuring && s.flows != nil {
		s.flows.doubt(v)
	}
}
