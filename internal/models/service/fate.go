package service

import (
	"dessim.example/dessim.git/internal/study"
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
		if best := p.Best(); best != nil && !best.Up() {
			return neverUp, nil
		}
		if worst := p.Worst(); worst != nil && worst.Up() {
			return alwaysUp, nil
		}
		return uncertain, nil
	})
	return f
}
