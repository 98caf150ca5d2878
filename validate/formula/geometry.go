package formula

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// A Field is a rectangle from the origin in which nodes lie. On a Torus its
// opposite edges are joined, and distances are taken the shorter way round.
// The domain of its methods is finite, positive sides.
type Field struct {
	Width, Height float64
	Torus         bool
}

func (f Field) valid() bool { return f.Width > 0 && f.Height > 0 && !math.IsInf(f.Width+f.Height, 0) }

// PairWithin returns the chance that two independent uniform points are at
// most r apart. In a square of side 1, for r ≤ 1, it is πr² − 8r³/3 + r⁴/2.
//
// Source: the gaps along the axes are independent, with densities 2(W−x)/W² and
// 2(H−y)/H²; this is their integral over a quarter of the disc.
// Domain: r ≥ 0; NaN otherwise.
func (f Field) PairWithin(r float64) float64 {
	w, h := f.Width, f.Height
	switch {
	case !f.valid() || !(r >= 0):
		return math.NaN()
	case f.Torus || r == 0:
		return f.PointWithin(w/2, h/2, r)
	case r >= math.Hypot(w, h):
		return 1
	case min(w, h) < 1e-3*r:
		// The terms below would cancel. Across so thin a strip the squared gap may
		// be taken at its mean, with an error of the order of (width/r)⁴.
		along := min(1, math.Sqrt(r*r-min(w, h)*min(w, h)/6)/max(w, h))
		return along * (2 - along)
	}
	// Up to x = full the disc covers every gap in y. Beyond, it covers those
	// up to y = √(r²−x²), and curved integrates (W−x)(2Hy − y²).
	full := math.Sqrt(max(0, r*r-h*h))
	curved := func(x float64) float64 {
		y := math.Sqrt(r*r - x*x)
		return 2*h*(w*underCircle(x, r)+y*y*y/3) - w*(r*r*x-x*x*x/3) + r*r*x*x/2 - x*x*x*x/4
	}
	return 2 * (h*h*(w*full-full*full/2) + curved(min(r, w)) - curved(full)) / (w * w * h * h)
}

// PointWithin returns the chance that a uniform point is at most r from (x, y):
// the share of the field that the disc covers.
//
// Source: the areas of the disc's four quadrants, each clipped by its walls.
// Domain: (x, y) in the field and r ≥ 0; NaN otherwise.
func (f Field) PointWithin(x, y, r float64) float64 {
	if !f.valid() || !(r >= 0 && x >= 0 && x <= f.Width && y >= 0 && y <= f.Height) {
		return math.NaN()
	}
	if f.Torus {
		x, y = f.Width/2, f.Height/2
	}
	right, top := f.Width-x, f.Height-y
	if r >= math.Hypot(max(x, right), max(y, top)) {
		return 1
	}
	return (quadrant(x, y, r) + quadrant(right, y, r) + quadrant(x, top, r) + quadrant(right, top, r)) / (f.Width * f.Height)
}

// quadrant returns the area of an a by b rectangle within r of a corner.
func quadrant(a, b, r float64) float64 {
	if r == 0 {
		return 0
	}
	full := min(a, math.Sqrt(max(0, r*r-b*b)))
	return b*full + underCircle(min(a, r), r) - underCircle(full, r)
}

// underCircle returns the integral of √(r²−t²) from 0 to x.
func underCircle(x, r float64) float64 {
	y := math.Sqrt(max(0, (r-x)*(r+x)))
	return (x*y + r*r*math.Atan2(x, y)) / 2
}

// MinimumDegree approximates the chance that n uniform nodes of range r are
// k-connected by the chance that each has k neighbours, as if the degrees were
// independent and Poisson with mean z = nπr²/area:
//
//	(1 − exp(−z)·Σ_{i<k} zⁱ/i!)ⁿ
//
// It ignores borders, so it is of use only on a torus and close to 1.
//
// Source: Eq. 8 of Egeland and Engelstad (2009).
// Domain: n ≥ 1, k ≥ 1 and r ≥ 0; NaN otherwise.
func (f Field) MinimumDegree(n, k int, r float64) float64 {
	if !f.valid() || n < 1 || k < 1 || !(r >= 0) {
		return math.NaN()
	}
	z := float64(n) * math.Pi * r * r / (f.Width * f.Height)
	return math.Exp(float64(n) * math.Log1p(-mathext.GammaIncRegComp(float64(k), z)))
}
