package sliced

import (
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A coin draws the lanes in which a part works, each independently.
//
// The rarer outcome, of chance q, is the union of two draws. The first has the
// chance of q's leading binary digits, and takes one random bit a lane for each
// digit. The second throws a Poisson number of points at the lanes, of mean h
// each. Together they miss a lane with chance (1 − leading)·exp(−h), and h makes
// that 1 − q, so nothing is rounded off.
type coin struct {
	// leading holds so many digits, the last one lowest.
	leading, digits uint8
	mostlyDown      bool
	// points is the mean over all lanes, and none the chance of no point.
	points, none float64
}

const (
	mostDigits = 8
	// pointsPerDigit is how many points take as long as a digit.
	pointsPerDigit = 2
	// mostPoints is over 20 standard deviations above the greatest mean, Width·ln 2.
	mostPoints = 511
)

// newCoin returns the quickest coin of at most so many digits.
func newCoin(law *network.Law, digits int) coin {
	q := min(law.Unavailability, law.Availability)
	best, least := coin{}, math.Inf(1)
	for k := range digits + 1 {
		whole := math.Floor(math.Ldexp(q, k))
		leading := math.Ldexp(whole, -k)
		points := -Width * math.Log1p(-(q-leading)/(1-leading))
		if cost := float64(pointsPerDigit*k) + points; cost < least {
			best, least = coin{leading: uint8(whole), digits: uint8(k), points: points}, cost
		}
	}
	best.mostlyDown, best.none = law.Availability < law.Unavailability, math.Exp(-best.points)
	return best
}

// steps returns about what a toss takes.
func (c *coin) steps() float64 { return 6 + pointsPerDigit*float64(c.digits) + c.points }

var reciprocals = func() (r [mostPoints + 1]float64) {
	for k := 1; k < len(r); k++ {
		r[k] = 1 / float64(k)
	}
	return r
}()

// toss returns the lanes that work. Of two coins with no digits and the same
// stream, the one that is less often down is never down alone, unless their
// chances lie on either side of a half.
func (c *coin) toss(random sim.Stream) Lanes {
	var rarer Lanes
	for k := range c.digits {
		bit := Lanes{random.Uint64(), random.Uint64(), random.Uint64(), random.Uint64()}
		if c.leading>>k&1 != 0 {
			rarer = rarer.Or(bit)
		} else {
			rarer = rarer.And(bit)
		}
	}
	// The number of points comes by inversion, and each byte of a word places one.
	if chance, u := c.none, random.Float64()-c.none; u >= 0 {
		var hit [Width / 64]uint64
		var word uint64
		for k := 1; u >= 0 && k <= mostPoints; k++ {
			if k%8 == 1 {
				word = random.Uint64()
			}
			hit[word>>6&3] |= 1 << (word & 63)
			word >>= 8
			chance *= c.points * reciprocals[k]
			u -= chance
		}
		rarer = rarer.Or(Lanes{hit[0], hit[1], hit[2], hit[3]})
	}
	if c.mostlyDown {
		return rarer
	}
	return rarer.not()
}
