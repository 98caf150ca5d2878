package service

import (
	"dessim.example/dessim.git/internal/study"
	"dessim.example/dessim.git/sim"
)

// A fate is what the network's structure alone says of its being up.
type fate int

const (
	uncertain fate = iota
	neverUp
	alwaysUp
)

func (f fate) String() string {
	if f == neverUp {
		return "the network is down even with everything up"
	}
	return "the network stays up whatever fails"
}

// fateOf tries the world with everything up, and with everything down that
// can be. Between the two, more working parts never do harm.
func fateOf(p *study.Point) fate {
	f, _ := study.Memo(p, func() (fate, error) {
		if p.Predicate != nil || p.Traits().Rewires {
			return uncertain, nil
		}
		w := p.StillWorld()
		if w.Begin(sim.Seeds{}, false); !w.Up() {
			return neverUp, nil
		}
		// Not asking between the holds spares the world keeping up with each.
		w.Begin(sim.Seeds{}, false)
		for _, process := range p.Processes {
			if process.Exposed == nil {
				return uncertain, nil
			}
			for _, part := range process.Exposed() {
				w.Hold(part)
			}
		}
		if w.Up() {
			return alwaysUp, nil
		}
		return uncertain, nil
	})
	return f
}
