package formula

import "math"

// Bianchi approximates the IEEE 802.11 distributed coordination function for
// stations that always have a frame to send and all hear each other. It returns
// the frames delivered per unit of time by all of them together, and the chance
// p that an attempt collides.
//
// A back-off is uniform over a window of W₀ = window slots (32 in 802.11b),
// which doubles after each collision up to maxWindow. A frame is given up after
// so many attempts; pass math.MaxInt for no limit. The medium is taken for
// slot by an idle slot, for success by a whole exchange and for clash by a
// collision, the last two with the DIFS that follows. If p is the same at
// every attempt, each of n stations sends in a slot with probability
//
//	τ = Σ pⁱ / Σ pⁱ·(Wᵢ+1)/2,   p = 1 − (1−τ)ⁿ⁻¹
//
// where the sums, over i < attempts, are a frame's mean numbers of attempts and
// of slots. With idle = (1−τ)ⁿ and one = nτ(1−τ)ⁿ⁻¹ the rate of delivery is
//
//	one / (idle·slot + one·success + (1 − idle − one)·clash)
//
// It is good to about 1% for 802.11b, and less so for windows of a few slots.
//
// Source: the model of Bianchi (2000), to whose τ this one reduces when
// attempts are unlimited.
// Domain: stations ≥ 1, 1 ≤ window ≤ maxWindow, attempts ≥ 1 and finite
// positive durations; NaN otherwise.
func Bianchi(stations, window, maxWindow, attempts int, slot, success, clash float64) (rate, p float64) {
	if stations < 1 || window < 1 || maxWindow < window || attempts < 1 ||
		!(slot > 0 && success > 0 && clash > 0) || math.IsInf(slot+success+clash, 0) {
		return math.NaN(), math.NaN()
	}
	n := float64(stations)
	tau := func(p float64) float64 { return sendingChance(p, float64(window), float64(maxWindow), attempts) }
	// τ falls as p rises, so the fixed point is unique and bisection finds it.
	for high := 1.0; high-p > 1e-15; {
		if middle := (p + high) / 2; 1-math.Pow(1-tau(middle), n-1) > middle {
			p = middle
		} else {
			high = middle
		}
	}
	t := tau(p)
	idle, one := math.Pow(1-t, n), n*t*math.Pow(1-t, n-1)
	return one / (idle*slot + one*success + (1-idle-one)*clash), p
}

// sendingChance returns τ for a collision probability p below 1.
func sendingChance(p, window, maxWindow float64, attempts int) float64 {
	tries, slots, reached := 0.0, 0.0, 1.0
	for ; attempts > 0 && window < maxWindow; attempts-- {
		tries, slots = tries+reached, slots+reached*(window+1)/2
		window, reached = 2*window, reached*p
	}
	// The attempts at the greatest window form a geometric series.
	rest := reached * (1 - math.Pow(p, float64(attempts))) / (1 - p)
	return (tries + rest) / (slots + rest*(maxWindow+1)/2)
}
