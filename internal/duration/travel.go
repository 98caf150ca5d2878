package duration

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// Job returns the length of a journey, if travel is not nil, and a repair.
func Job(repair, travel *network.Dist, r *sim.Stream) float64 {
	if travel == nil {
		return Draw(repair, r)
	}
	return Draw(travel, r) + Draw(repair, r)
}

// PhaseWithTravel is [Phase] for a part whose repairs each begin with a
// journey, if travel is not nil. A sum is biased by its length by biasing one
// term, picked in proportion to its mean.
func PhaseWithTravel(law *network.Law, travel *network.Dist, r *sim.Stream) (down bool, past, rest float64) {
	if travel == nil {
		return Phase(law, r)
	}
	var whole float64
	switch instant := r.Float64() * (travel.Mean + law.Repair.Mean + law.Life.Mean); {
	case instant < travel.Mean:
		down, whole = true, Biased(travel, 1, r)+Draw(law.Repair, r)
	case instant < travel.Mean+law.Repair.Mean:
		down, whole = true, Draw(travel, r)+Biased(law.Repair, 1, r)
	default:
		whole = Biased(law.Life, 1, r)
	}
	past = whole * r.Float64()
	return down, past, whole - past
}
