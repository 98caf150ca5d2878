package stats

import "math"

// minSightings guards against stopping on a variance that is small only
// because the rarer outcome has hardly been seen.
const minSightings = 100

// A Goal is a rule for when to stop sampling.
type Goal struct {
	// Precision is the greatest half-width, as a share of [Scale.Size].
	Precision float64
	// Confidence is the level of the interval, such as 0.95.
	Confidence float64
}

// Progress estimates what share of the samples that the goal needs are in.
// It returns 1 exactly when the goal is met.
//
// The tallies are the points of one curve, or a single one. Each interval is
// held to the largest size among them, and the tally of that size must have
// seen its rarer outcome 100 times. A censored tally's interval cannot close,
// so it is done with as many samples as an exponential duration would need.
func (g Goal) Progress(scale Scale, tallies ...*Tally) float64 {
	const almost = 0.999
	z := normal((1 - g.Confidence) / 2)
	size, stderr, progress := -1.0, 0.0, 1.0
	var largest Estimate
	for _, t := range tallies {
		switch e := t.point(scale); {
		case math.IsInf(e.Value, 0):
		case e.Censored > 0:
			progress = min(progress, float64(e.Samples)/max(minSightings, square(z/g.Precision)))
		case math.IsNaN(e.Stderr):
			return 0
		default:
			stderr = max(stderr, e.Stderr)
			if s := scale.Size(e.Value); s > size {
				size, largest = s, e
			}
		}
	}
	if size < 0 {
		return progress
	}
	progress = min(progress, float64(largest.Sightings)/minSightings)
	if stderr > 0 {
		progress = min(progress, square(g.Precision*size/(z*stderr)))
	}
	if progress < 1 {
		return progress
	}
	for _, t := range tallies {
		if t.m.Censored+t.m.Infinite == 0 && !(t.Estimate(scale, g.Confidence).HalfWidth() <= g.Precision*size) {
			return almost
		}
	}
	return 1
}

func square(x float64) float64 { return x * x }
