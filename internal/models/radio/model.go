// Package radio reads a scenario's [radio] table. It decides from their
// positions which nodes are linked, makes those links fade, and measures the
// links and the graph that they form.
package radio

import (
	"dessim.example/dessim.git/internal/config"
	"dessim.example/dessim.git/internal/models/mobility"
	"dessim.example/dessim.git/internal/study"
)

// Model comes after mobility, and before the failure laws of its links.
var Model = study.Model{Tables: []string{"radio"}, Read: read}

// The radio models, named as in a scenario.
const (
	Disk      = "disk"
	Shadowing = "shadowing"
	WiMAX     = "802.16"
)

// Settings is a point's radio.
type Settings struct {
	// Model is empty if there is no [radio].
	Model string
	// Range is the distance in metres at which the median signal is just
	// strong enough. Under a model that fades, longer links exist and can work.
	Range float64

	// reach is the distance beyond which a pair gets no link.
	reach float64
	// written is how many of the network's links the scenario listed.
	written int
}

// Of returns a point's settings. Every point has them.
func Of(p *study.Point) *Settings { return study.Get[Settings](p) }

func read(p *study.Point) {
	t := p.Root.Get("radio").Keys("model", "range")
	s := &Settings{written: len(p.Network.Links)}
	study.Put(p, s)
	if !t.Present() {
		return
	}
	s.Model = t.Need("model").Choice(Disk)
	s.Range = t.Need("range").Positive()
	s.reach = s.Range
	s.checkPositions(p, t)
	if t.Err() == nil {
		s.linkFixedPairs(p, t)
		s.linkLoosePairs(p, t)
	}
}

func (s *Settings) checkPositions(p *study.Point, t config.Value) {
	for node := range p.Network.Nodes {
		if !mobility.Of(p).Loose(node) {
			mobility.NeedPosition(p, node, t)
		}
	}
}
