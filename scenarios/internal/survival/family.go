package survival

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Law has a logarithm of Location plus Spread times a standard variable:
// the normal, or else the smallest extreme value, which makes it Weibull.
type Law struct {
	Lognormal        bool
	Location, Spread float64
}

// Shape returns a Weibull law's.
func (l Law) Shape() float64 { return 1 / l.Spread }

// Scale returns a Weibull law's.
func (l Law) Scale() float64 { return math.Exp(l.Location) }

// Sigma returns a lognormal law's.
func (l Law) Sigma() float64 { return l.Spread }

// Mean returns the law's mean.
func (l Law) Mean() float64 {
	if l.Lognormal {
		return math.Exp(l.Location + l.Spread*l.Spread/2)
	}
	return l.Scale() * math.Gamma(1+l.Spread)
}

// Dispersion returns the variance over the square of the mean.
func (l Law) Dispersion() float64 {
	if l.Lognormal {
		return math.Expm1(l.Spread * l.Spread)
	}
	return math.Gamma(1+2*l.Spread)/math.Pow(math.Gamma(1+l.Spread), 2) - 1
}

// A Fit is the law of greatest likelihood in a family.
type Fit struct {
	Law
	AIC float64
	// region is the edge of the laws that the likelihood-ratio test accepts.
	region []Law
	// nearby maps a standard normal pair to a law, by the observed information.
	nearby func(u, v float64) Law
}

// Interval returns a quantity of the law with its profile-likelihood interval,
// which is the range that it takes over the accepted laws.
func (f *Fit) Interval(of func(Law) float64) Estimate {
	e := Estimate{of(f.Law), of(f.Law), of(f.Law)}
	for _, law := range f.region {
		e.Low, e.High = min(e.Low, of(law)), max(e.High, of(law))
	}
	return e
}

// Draw returns a law from the normal approximation to the likelihood of the
// location and the spread's logarithm.
func (f *Fit) Draw(random *rand.Rand) Law {
	return f.nearby(random.NormFloat64(), random.NormFloat64())
}

// Exponential returns the mean of greatest likelihood, and that law's AIC. Some spell must have ended.
func Exponential(spells []Spell, confidence float64) (mean Estimate, aic float64) {
	time, ends := 0.0, 0
	for _, s := range spells {
		time += s.Length
		if s.Ended {
			ends++
		}
	}
	mean = Mean(time, ends, 1, confidence)
	return mean, 2 + 2*float64(ends)*(math.Log(mean.Value)+1)
}

// A likelihood is that of (a, b), where b·y − a is the standard variable and y
// a spell's logarithm less centre. In these parameters its logarithm is
// concave for both families, so it has one peak, and convex contours.
type likelihood struct {
	lognormal      bool
	ended, running []float64
	centre         float64
}

// at returns the negative log-likelihood, less a constant, with its gradient
// and its second derivatives by aa, ab and bb.
func (l *likelihood) at(a, b float64) (value float64, gradient [2]float64, hessian [3]float64) {
	if !(b > 0) {
		return math.Inf(1), gradient, hessian
	}
	add := func(y, f, slope, curvature float64) {
		value += f
		gradient[0], gradient[1] = gradient[0]-slope, gradient[1]+slope*y
		hessian[0], hessian[1], hessian[2] = hessian[0]+curvature, hessian[1]-curvature*y, hessian[2]+curvature*y*y
	}
	for _, y := range l.ended {
		if z := b*y - a; l.lognormal {
			add(y, z*z/2+logRoot2Pi, z, 1)
		} else {
			e := math.Exp(z)
			add(y, e-z, e-1, e)
		}
	}
	for _, y := range l.running {
		if z := b*y - a; l.lognormal {
			f, hazard := normalTail(z)
			add(y, f, hazard, hazard*(hazard-z))
		} else {
			e := math.Exp(z)
			add(y, e, e, e)
		}
	}
	n := float64(len(l.ended))
	gradient[1] -= n / b
	hessian[2] += n / (b * b)
	return value - n*math.Log(b), gradient, hessian
}

var logRoot2Pi = math.Log(2*math.Pi) / 2

// normalTail returns −log S(z) and the hazard, for the standard normal.
func normalTail(z float64) (negativeLog, hazard float64) {
	if z > 30 { // S soon underflows; this is the start of the continued fraction of Mills's ratio
		hazard = z + 1/(z+2/(z+3/z))
		return z*z/2 + logRoot2Pi + math.Log(hazard), hazard
	}
	s := math.Erfc(z/math.Sqrt2) / 2
	return -math.Log(s), math.Exp(-z*z/2-logRoot2Pi) / s
}

func (l *likelihood) law(a, b float64) Law { return Law{l.lognormal, l.centre + a/b, 1 / b} }

// Weibull fits that family. It returns nil unless spells ended at two different lengths.
func Weibull(spells []Spell, confidence float64) *Fit { return fit(spells, false, confidence) }

// Lognormal is like [Weibull].
func Lognormal(spells []Spell, confidence float64) *Fit { return fit(spells, true, confidence) }

func fit(spells []Spell, lognormal bool, confidence float64) *Fit {
	l := &likelihood{lognormal: lognormal}
	least, most, total := math.Inf(1), math.Inf(-1), 0.0
	for _, s := range spells {
		y := math.Log(s.Length)
		total += s.Length
		if s.Ended {
			l.ended, l.centre, least, most = append(l.ended, y), l.centre+y, min(least, y), max(most, y)
		} else {
			l.running = append(l.running, y)
		}
	}
	if !(most-least > 1e-6) { // what is closer is the rounding of equal times
		return nil
	}
	n := float64(len(l.ended))
	l.centre /= n
	for _, ys := range [][]float64{l.ended, l.running} {
		for i := range ys {
			ys[i] -= l.centre
		}
	}
	a, b, found := l.peak(math.Log(total/n)-l.centre, 1) // from the exponential law
	if !found {
		return nil
	}
	value, _, h := l.at(a, b)
	f := &Fit{Law: l.law(a, b), AIC: 4 + 2*(value+n*l.centre)}
	// (da, db) has the inverse of the information h as its covariance.
	spreadB := 1 / math.Sqrt(h[2]-h[1]*h[1]/h[0])
	offset := func(u, v float64) (da, db float64) { return u/math.Sqrt(h[0]) - v*spreadB*h[1]/h[0], v * spreadB }
	centre := l.centre // so that the fit does not hold the spells
	f.nearby = func(u, v float64) Law {
		da, db := offset(u, v)
		return Law{lognormal, centre + (a+da-a*db/b)/b, math.Exp(-db/b) / b}
	}
	// A polygon of this many corners falls short of a circle by 1 − cos(π/48), or 0.2%.
	const corners = 48
	radius := math.Sqrt(criticalDeviance(n, confidence))
	for k := range corners {
		da, db := offset(math.Sincos(2 * math.Pi * float64(k) / corners))
		r := radius
		// The likelihood is quadratic but for a share of about r/√n, which is here under 2%.
		if n < 10_000 {
			r = crossing(radius, radius, func(r float64) float64 {
				there, _, _ := l.at(a+r*da, b+r*db)
				return math.Sqrt(2 * max(0, there-value))
			})
		}
		f.region = append(f.region, l.law(a+r*da, b+r*db))
	}
	return f
}

// peak maximises the likelihood by Newton's method.
func (l *likelihood) peak(a, b float64) (bestA, bestB float64, found bool) {
	var (
		last     = [2]float64{math.NaN()}
		value    float64
		gradient [2]float64
		h        [3]float64
	)
	n := float64(len(l.ended)) // dividing by it makes the threshold fit any size
	visit := func(x []float64) {
		if [2]float64(x) != last {
			last = [2]float64(x)
			value, gradient, h = l.at(x[0], x[1])
		}
	}
	problem := optimize.Problem{
		Func: func(x []float64) float64 { visit(x); return value / n },
		Grad: func(to, x []float64) { visit(x); to[0], to[1] = gradient[0]/n, gradient[1]/n },
		Hess: func(to *mat.SymDense, x []float64) {
			visit(x)
			to.SetSym(0, 0, h[0]/n)
			to.SetSym(0, 1, h[1]/n)
			to.SetSym(1, 1, h[2]/n)
		},
	}
	// A line search may give up in the rounding at the peak, so the point is judged here.
	result, _ := optimize.Minimize(problem, []float64{a, b}, &optimize.Settings{GradientThreshold: 1e-8, MajorIterations: 200},
		&optimize.Newton{Linesearcher: &optimize.Backtracking{}})
	if result == nil {
		return 0, 0, false
	}
	visit(result.X)
	g := gradient
	squaredErrors := (h[2]*g[0]*g[0] - 2*h[1]*g[0]*g[1] + h[0]*g[1]*g[1]) / (h[0]*h[2] - h[1]*h[1])
	return result.X[0], result.X[1], result.X[1] > 0 && squaredErrors >= 0 && squaredErrors < 1e-4
}

// criticalDeviance is the value above which the likelihood-ratio test rejects.
// For the mean of n normal values the deviance is n·log(1 + t²/(n − 1)), with
// Student's t. That is exact there, and tends to the usual χ² with one degree.
func criticalDeviance(n, confidence float64) float64 {
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1 + confidence) / 2)
	return n * math.Log1p(t*t/(n-1))
}
