package radio

import (
	"math"

	"dessim.example/dessim.git/models/network"
)

// The path loss holds from the reference distance, and was fitted up to
// fittedDistance. Both are metres.
const referenceDistance, fittedDistance = 100, 8000

// A terrain holds the constants of the path-loss exponent a − b·h + c/h, and
// the deviation of the shadowing in dB.
type terrain struct{ a, b, c, shadowing float64 }

var terrains = map[string]terrain{
	"A": {4.6, 0.0075, 12.6, 10.6},
	"B": {4.0, 0.0065, 17.1, 9.6},
	"C": {3.6, 0.005, 20, 8.2},
}

// A wimax is the link budget of IEEE 802.16 mesh stations, as Dominiak et al.
// (2007) set it out. Every station and interferer has the same radio.
type wimax struct {
	// The loss in dB is nearLoss at the reference distance, and grows by
	// 10·exponent for each tenfold of that.
	nearLoss, exponent float64
	// marginDB is the loss that brings a signal down to the sensitivity.
	marginDB float64
	// kilometreK is the median Rice factor of a link one kilometre long.
	kilometreK float64
	protection float64
	// shadowingDB and spreadDB are the deviations of the random terms.
	shadowingDB, spreadDB float64

	interferers [][2]float64
	// distancesAt holds each node's further interferers, and shadows each
	// link's stated shadowing in dB, from its From end and then back.
	distancesAt map[int][]float64
	shadows     map[int][2]float64
}

// A power is a Rician fading power, in units of the receiver's sensitivity.
type power struct{ mean, k float64 }

func linear(decibels float64) float64 { return math.Pow(10, decibels/10) }

func (m *wimax) pathLoss(distance float64) float64 {
	return m.nearLoss + 10*m.exponent*math.Log10(distance/referenceDistance)
}

// received returns the median power from a distance. A loose node can come
// nearer than the model allows, and is then taken to be at the limit.
func (m *wimax) received(distance float64) power {
	distance = max(distance, referenceDistance)
	return power{linear(m.marginDB - m.pathLoss(distance)), m.kilometreK / math.Sqrt(distance/1000)}
}

// signal returns the median power of one direction of a link, and the deviation
// of the shadowing that is still to be drawn for it.
func (m *wimax) signal(link, direction int, length float64) (median power, shadowingDB float64) {
	median = m.received(length)
	if shadow, stated := m.shadows[link]; stated {
		return power{median.mean / linear(shadow[direction]), median.k}, 0
	}
	return median, m.shadowingDB
}

// interference appends the interferers' powers at a node in the given position.
func (m *wimax) interference(powers []power, net *network.Network, node int, x, y float64) []power {
	for _, at := range m.interferers {
		powers = append(powers, m.received(net.Distance(x, y, at[0], at[1])))
	}
	for _, distance := range m.distancesAt[node] {
		powers = append(powers, m.received(distance))
	}
	return powers
}

// distances returns where the median signal falls to the sensitivity, and where
// the chance that both directions work falls below least.
func (m *wimax) distances(least float64) (median, reach float64) {
	at := func(loss float64) float64 {
		return referenceDistance * math.Pow(10, (loss-m.nearLoss)/(10*m.exponent))
	}
	// No fade exceeds x times its mean more often than Rayleigh's exp(−x), nor
	// does shadowing gain z deviations more often than exp(−z²/2).
	each := -math.Log(least) / 2
	return at(m.marginDB), at(m.marginDB + 10*math.Log10(each) + math.Sqrt(2*each)*m.shadowingDB)
}
