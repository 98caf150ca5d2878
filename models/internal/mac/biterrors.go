package mac

import "math"

// noiseShare is the receiver's noise over its sensitivity: thermal noise in 20 MHz
// with a noise figure of 7 dB, −94 dBm, against −82 dBm.
const noiseShare = 0.0636

// corrupt draws whether each frame being received has had a bit in error since
// the powers last changed. Call it before they change again.
func (m *Medium) corrupt(now Tick) {
	c := m.channel
	for _, sender := range c.senders {
		s := &m.stations[sender]
		for _, n := range s.paths {
			hearer := &m.stations[n.Node]
			exposed := now - max(c.changed, hearer.since+Preamble)
			if hearer.from != sender || exposed <= 0 || hearer.checked == now {
				continue
			}
			hearer.checked = now // parallel links carry one frame
			p := c.power[sender][n.Node]
			rate := m.config.rate(s.signal)
			perBit := bitErrorRate(p/(c.total[n.Node]-p+c.noise), rate)
			bits := rate * float64(exposed) / float64(Second)
			if perBit > 0 && c.random.Exp() < -bits*math.Log1p(-perBit) {
				hearer.corrupted = true
			}
		}
	}
	c.changed = now
}

// bitErrorRate is that of 802.11b's DBPSK at 1 Mb/s, or the usual approximation
// for its DQPSK at 2 Mb/s. Spreading over 22 MHz raises the energy of a bit
// above the interference by the ratio of that to the bit rate.
func bitErrorRate(sinr, bitrate float64) float64 {
	const bandwidth, clear = 22e6, 70 // beyond clear, both rates are under 1e-19
	x := sinr * bandwidth / bitrate
	switch {
	case x > clear:
		return 0
	case bitrate <= basicBitrate:
		return math.Exp(-x) / 2
	}
	return min(0.5, (math.Sqrt2+1)/math.Sqrt(8*math.Pi*math.Sqrt2*x)*math.Exp(-(2-math.Sqrt2)*x))
}
