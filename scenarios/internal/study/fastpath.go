package study

import (
	"dessim.example/dessim.git/internal/witness"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// onlyLaws reports whether a fast path may stand in for the point's world: nothing
// acts in it but the network's own laws, and the user has not asked for each part's
// own clock. The fast path must still be offered the network, and may decline it.
func (p *Point) onlyLaws() bool {
	return !p.Run.PerPart && p.Predicate == nil && len(p.Processes) == 1 && p.Processes[0].Does == Fails && p.Processes[0].Account == InLaws
}

// paired reports whether the point may be compared with other designs, on the same random numbers.
func (p *Point) paired() bool { return p.Objective != nil || len(p.Absent) > 0 }

// UpWorld is [Point.NewWorld] for an experiment that asks only when the network
// is up. Where clocks on a witness alone take less work, the world is a stand-in
// that can tell nothing else.
//
// Which parts a witness draws depends on the design, so paired ones never get it.
func (p *Point) UpWorld() *world.World {
	if !p.onlyLaws() || p.paired() || p.Traits().Drawn {
		return p.NewWorld()
	}
	laid, _ := Memo(p, func() (*witness.Network, error) {
		return witness.Choose(p.Network, sim.Seeds{Seed: uint64(p.Seed)}.Derive("witness pilot")), nil
	})
	if laid == nil {
		return p.NewWorld()
	}
	return laid.NewWorld()
}
