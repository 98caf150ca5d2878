package radio

import (
	"cmp"
	"math"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/network"
)

// ReferenceDistance is the least at which the 802.16 path loss holds. A node
// that is nearer to a station or an interferer counts as that far.
const ReferenceDistance = 100

// A Station is what all 802.16 stations and interferers have in common, with
// their surroundings. The path loss and Rice factor are those of the Erceg
// (SUI) model, as Dominiak et al. (2007) set it out.
type Station struct {
	// Terrain is "A" (hilly, wooded), "B" or "C" (flat, few trees).
	Terrain string
	Winter  bool
	// HeightCorrection is the path loss's term for the receiver's height:
	// "-10.8lg(h/2)", "-20lg(h/2)" or "none". "terrain" or "" picks by terrain.
	HeightCorrection string

	FrequencyMHz, AntennaHeight float64
	// ReceiverHeight, if not 0, leaves AntennaHeight to whichever end transmits.
	ReceiverHeight float64
	// Beamwidth is in degrees: 360 for an omnidirectional antenna.
	PowerDBm, GainDBi, Beamwidth float64
	SensitivityDBm, ProtectionDB float64

	// RandomShadowing draws a term with the terrain's deviation for each
	// direction of a link, once in a replication. RiceSpreadDB is the deviation
	// of a like term in the Rice factor.
	RandomShadowing bool
	RiceSpreadDB    float64
	// ShadowDB holds the shadowing of the links for which it is known, from the
	// From end and then back.
	ShadowDB map[int][2]float64

	// Interferers holds the positions of those that every node hears, and
	// InterfererDistances each node's further ones.
	Interferers         [][2]float64
	InterfererDistances map[int][]float64
}

func (s *Station) check() error {
	if _, known := terrains[s.Terrain]; !known {
		return parameter.Invalid("terrain", "is no terrain", `use "A", "B" or "C"`)
	}
	if math.IsNaN(s.heightCorrection()) && s.receiverHeight() > 0 {
		return parameter.Invalid("height_correction", "is no known term", `use "terrain", "-10.8lg(h/2)", "-20lg(h/2)" or "none"`)
	}
	return cmp.Or(
		parameter.Between("antenna_height", s.AntennaHeight, 1, 200),
		parameter.Between("receiver_height", s.receiverHeight(), 1, 200),
		parameter.Between("frequency_mhz", s.FrequencyMHz, 400, 11_000),
		parameter.Between("power_dbm", s.PowerDBm, -100, 100),
		parameter.Between("gain_dbi", s.GainDBi, -50, 60),
		parameter.Between("sensitivity_dbm", s.SensitivityDBm, -200, 0),
		parameter.Between("beamwidth", s.Beamwidth, 1, 360),
		parameter.Between("protection_db", s.ProtectionDB, -50, 100),
		parameter.Between("rice_spread_db", s.RiceSpreadDB, 0, 10),
	)
}

func (s *Station) receiverHeight() float64 { return cmp.Or(s.ReceiverHeight, s.AntennaHeight) }

// heightCorrection returns the term in dB, or NaN for an unknown one.
func (s *Station) heightCorrection() float64 {
	height := s.receiverHeight()
	byTerrain := s.HeightCorrection == "" || s.HeightCorrection == "terrain"
	switch {
	case s.HeightCorrection == "none":
		return 0
	case s.HeightCorrection == "-20lg(h/2)":
		return -20 * math.Log10(height/2)
	case s.HeightCorrection == "-10.8lg(h/2)", byTerrain && s.Terrain != "C":
		return -10.8 * math.Log10(height/2)
	case !byTerrain:
		return math.NaN()
	case height <= 3:
		return -10 * math.Log10(height/3)
	}
	return -20 * math.Log10(height/3)
}

// A terrain holds the constants of the path-loss exponent a − b·h + c/h, and
// the deviation of the shadowing in dB.
type terrain struct{ a, b, c, shadowing float64 }

var terrains = map[string]terrain{
	"A": {4.6, 0.0075, 12.6, 10.6},
	"B": {4.0, 0.0065, 17.1, 9.6},
	"C": {3.6, 0.005, 20, 8.2},
}

// A wimax is the link budget of a station.
type wimax struct {
	Station
	// The loss in dB is nearLoss at the reference distance, and grows by
	// 10·exponent for each tenfold of that.
	nearLoss, exponent float64
	// marginDB is the loss that brings a signal down to the sensitivity.
	marginDB float64
	// kilometreK is the median Rice factor of a link one kilometre long.
	kilometreK float64
	protection float64
	// shadowingDB is the deviation of the shadowing that is drawn.
	shadowingDB float64
}

func newWiMAX(s Station) *wimax {
	land, height := terrains[s.Terrain], s.AntennaHeight
	wavelength, season := 299_792_458/(s.FrequencyMHz*1e6), 1.0
	if s.Winter {
		season = 2.5
	}
	m := &wimax{
		Station:    s,
		nearLoss:   20*math.Log10(4*math.Pi*ReferenceDistance/wavelength) + 6*math.Log10(s.FrequencyMHz/2000) + s.heightCorrection(),
		exponent:   land.a - land.b*height + land.c/height,
		marginDB:   s.PowerDBm + 2*s.GainDBi - s.SensitivityDBm,
		kilometreK: 10 * season * math.Pow(s.receiverHeight()/3, 0.46) * math.Pow(s.Beamwidth/17, -0.62),
		protection: linear(s.ProtectionDB),
	}
	if s.RandomShadowing {
		m.shadowingDB = land.shadowing
	}
	return m
}

// randomTerms reports whether anything of a link is drawn once for a replication.
func (m *wimax) randomTerms() bool { return m != nil && (m.RandomShadowing || m.RiceSpreadDB > 0) }

func linear(decibels float64) float64 { return math.Pow(10, decibels/10) }

func (m *wimax) pathLoss(distance float64) float64 {
	return m.nearLoss + 10*m.exponent*math.Log10(distance/ReferenceDistance)
}

// received returns the median power from a distance.
func (m *wimax) received(distance float64) Power {
	distance = max(distance, ReferenceDistance)
	return Power{linear(m.marginDB - m.pathLoss(distance)), m.kilometreK / math.Sqrt(distance/1000)}
}

// signal sets all but the interferers of one direction of a link.
func (m *wimax) signal(r *Reception, link, direction int, length float64) {
	r.Signal, r.Protection, r.ShadowingDB, r.SpreadDB = m.received(length), m.protection, m.shadowingDB, m.RiceSpreadDB
	if shadow, stated := m.ShadowDB[link]; stated {
		r.Signal.Mean /= linear(shadow[direction])
		r.ShadowingDB = 0
	}
}

// interference appends the interferers' powers at a node in the given position.
func (m *wimax) interference(powers []Power, net *network.Network, node int, x, y float64) []Power {
	for _, at := range m.Interferers {
		powers = append(powers, m.received(net.Distance(x, y, at[0], at[1])))
	}
	for _, distance := range m.InterfererDistances[node] {
		powers = append(powers, m.received(distance))
	}
	return powers
}

// distances returns where the median signal falls to the sensitivity, and where
// the chance that both directions work falls below least.
func (m *wimax) distances(least float64) (median, reach float64) {
	at := func(loss float64) float64 {
		return ReferenceDistance * math.Pow(10, (loss-m.nearLoss)/(10*m.exponent))
	}
	// No fade exceeds x times its mean more often than Rayleigh's exp(−x), nor
	// does shadowing gain z deviations more often than exp(−z²/2).
	each := -math.Log(least) / 2
	return at(m.marginDB), at(m.marginDB + 10*math.Log10(each) + math.Sqrt(2*each)*m.shadowingDB)
}
