package laws

import (
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// Handled returns the network with perfect coverage.
func Handled(net *network.Network) *network.Network {
	if net.Features()&network.ImperfectCoverage == 0 {
		return net
	}
	return rewritten(net, func(_ Kind, law *network.Law) { law.Uncovered = 0 })
}

// A Condition is the event that no failure is unhandled.
//
// Whether a failure is handled has no bearing on its repair. So a part that is
// down with probability q is down and unhandled with u·q, the parts stay
// independent, and so they are given the condition too.
type Condition struct {
	// Parts holds the parts' chances given the condition.
	Parts frontier.Parts
	// holds and fails are its probability and the complement, and ending is the
	// rate at which it ends.
	holds, fails, ending float64
}

// NewCondition returns it for the given chances of the parts of [Handled].
//
// With K = 1 − u·q, a part of frequency f is up with p/K and down with
// q′ = (1 − u)·q/K. Its handled failures, of frequency (1 − u)·f/K, end an up
// period if it is critical, which has Birnbaum's probability I. Its unhandled
// ones, of frequency u·f/K, end one if the network is up given that the part
// is, which has probability A′ + q′·I. The terms in I make up its flow.
func NewCondition(failing []Part, parts frontier.Parts) Condition {
	c := Condition{Parts: cloneParts(parts)}
	logHolds := 0.0
	for _, p := range failing {
		u, own := p.Law.Uncovered, p.In(c.Parts)
		if u == 0 {
			continue
		}
		kept := own.Up + (1-u)*own.Down
		if kept > 0.5 {
			logHolds += math.Log1p(-u * own.Down)
		} else {
			logHolds += math.Log(kept)
		}
		if kept > 0 {
			down := (1 - u) * own.Down / kept
			c.ending += u * own.Flow / kept
			*own = frontier.Part{Up: own.Up / kept, Down: down, Flow: own.Flow * (1 - u + u*down) / kept}
		}
	}
	c.holds, c.fails = math.Exp(logHolds), -math.Expm1(logHolds)
	return c
}

// Lift turns an answer for c.Parts into the unconditional one, for something
// that is down after an unhandled failure.
func (c Condition) Lift(a frontier.Answer) frontier.Answer {
	a.Frequency = c.holds * (a.Frequency + a.Up*c.ending)
	a.Up, a.Down, a.Gap = c.holds*a.Up, min(1, c.fails+c.holds*a.Down), c.holds*a.Gap
	return a
}
