package study

import (
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
)

// frameRefusal refuses a measure that draws bare availabilities for each frame,
// and only along its way, where a failure anywhere may be unhandled.
func (p *Point) frameRefusal(m *Measure) *Refusal {
	if !m.In("Packets") {
		return nil
	}
	risky := func(law *network.Law) bool { return law != nil && law.Life == nil && law.Uncovered > 0 }
	found := risky(p.AddedLinks()) || slices.ContainsFunc(p.Network.Groups, func(g network.Group) bool { return risky(g.Law) })
	for _, law := range renewal.Laws(p.Network) {
		found = found || risky(law)
	}
	if !found {
		return nil
	}
	return &Refusal{"draws a bare availability for each frame, so an unhandled failure has no length", "give the law with coverage an mttf and mttr"}
}
