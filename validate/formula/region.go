package formula

import "math"

// LinearHit returns the probability that a strike of radius r brings down a
// node at (x, y), if the epicentre is uniform in the box from (0, 0) to (w, h)
// and the node fails with probability max(0, 1 − distance/r). Where the disc
// around the node lies inside the box this is πr²/(3wh). A box with no width
// or no height is a segment, and one with neither is a point.
//
// Source: the law is Rak's (2014). The node cuts the box into eight right
// triangles, over each of which the law is integrated in polar coordinates.
// Domain: finite r > 0, 0 ≤ x ≤ w and 0 ≤ y ≤ h; NaN otherwise.
func LinearHit(x, y, w, h, r float64) float64 {
	return meanOverBox(x, y, w, h, r,
		func(a float64) float64 { return min(a, 1) * (1 - min(a, 1)/2) },
		func(a, t float64) float64 { return a*a*t/2 - a*a*a*(t*math.Hypot(1, t)+math.Asinh(t))/6 },
		1.0/6)
}

// DiscHit is [LinearHit] for a strike that brings down every node within r.
// It is the share of the box that lies within r of the node.
func DiscHit(x, y, w, h, r float64) float64 {
	return meanOverBox(x, y, w, h, r,
		func(a float64) float64 { return min(a, 1) },
		func(a, t float64) float64 { return a * a * t / 2 },
		1.0/2)
}

// meanOverBox averages a law about (x, y), given its integrals for a radius of
// 1: along a ray of length a, over a right triangle inside the disc with legs a
// and a·t, and over a sector of one radian.
func meanOverBox(x, y, w, h, r float64, ray func(a float64) float64, triangle func(a, t float64) float64, sector float64) float64 {
	if !(r > 0 && x >= 0 && x <= w && y >= 0 && y <= h) || math.IsInf(w+h+r, 0) {
		return math.NaN()
	}
	x, y, w, h = x/r, y/r, w/r, h/r
	switch {
	case w == 0 && h == 0:
		return 1
	case w == 0 || h == 0:
		return (ray(x+y) + ray(w+h-x-y)) / (w + h)
	}
	clipped := func(a, b float64) float64 {
		if a == 0 || b == 0 {
			return 0
		}
		inside := min(b/a, math.Sqrt(max(0, (1-a)*(1+a)))/a)
		return triangle(min(a, 1), inside) + sector*(math.Atan(b/a)-math.Atan(inside))
	}
	sum := 0.0
	for _, a := range []float64{x, w - x} {
		for _, b := range []float64{y, h - y} {
			sum += clipped(a, b) + clipped(b, a)
		}
	}
	return min(1, sum/w/h)
}
