package duration

import "dessim.example/dessim.git/models/network"

// Scaled returns the law of a duration that is factor times as long. It is nil if d is.
func Scaled(d *network.Dist, factor float64) *network.Dist {
	if d == nil {
		return nil
	}
	scaled := *d
	scaled.Mean, scaled.Scale, scaled.Min, scaled.Max = factor*d.Mean, factor*d.Scale, factor*d.Min, factor*d.Max
	scaled.Samples = nil
	for _, x := range d.Samples {
		scaled.Samples = append(scaled.Samples, factor*x)
	}
	return &scaled
}
