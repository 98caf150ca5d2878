package failure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
)

// Exponential returns the law of a part with these mean times to failure and
// to repair. An mttr of +Inf means that it stays down.
func Exponential(mttf, mttr float64) *network.Law {
	law := &network.Law{Life: &network.Dist{Family: network.Exponential, Mean: mttf}}
	if !math.IsInf(mttr, 1) {
		law.Repair = &network.Dist{Family: network.Exponential, Mean: mttr}
	}
	return law
}

// Check says what is wrong with a law, or returns nil. A nil law never fails.
func Check(law *network.Law) error {
	switch {
	case law == nil:
		return nil
	case !(law.Uncovered >= 0 && law.Uncovered <= 1):
		return errors.New("failure: Uncovered must be a probability")
	case law.Life != nil:
	case law.Repair != nil:
		return errors.New("failure: a Repair needs a Life")
	case law.Availability >= 0 && law.Unavailability >= 0 && math.Abs(law.Availability+law.Unavailability-1) < 1e-9:
		return nil
	default:
		return errors.New("failure: Availability and Unavailability must be probabilities that sum to 1")
	}
	if err := cmp.Or(checkDist("Life", law.Life), checkDist("Repair", law.Repair)); err != nil {
		return err
	}
	if !(law.Age >= 0 && law.Age < renewal.LongestLife(law.Life)) {
		return fmt.Errorf("failure: no part reaches the Age %g", law.Age)
	}
	return nil
}

// checkMaintenance says what is wrong with the times of a schedule, or returns nil.
func checkMaintenance(m network.Maintenance) error {
	if m.Duration >= 0 && m.Duration < m.Every && m.First >= 0 && m.Stagger >= 0 && !math.IsInf(m.Every+m.First+m.Stagger, 1) {
		return nil
	}
	return errors.New("failure: maintenance needs finite times from 0 up, with Duration under Every")
}

func checkDist(name string, d *network.Dist) error {
	if d == nil {
		return nil
	}
	mean, valid := d.Mean, false
	switch d.Family {
	case network.Exponential, network.Fixed:
		valid = true
	case network.Weibull:
		mean, valid = d.Scale*math.Gamma(1+1/d.Shape), d.Shape > 0
	case network.Lognormal:
		valid = d.Sigma > 0
	case network.Gamma:
		valid = d.Shape > 0
	case network.Uniform:
		mean, valid = d.Min/2+d.Max/2, d.Min >= 0 && d.Max > d.Min
	case network.Empirical:
		mean, valid = 0, len(d.Samples) > 0 && d.Samples[0] >= 0 && slices.IsSorted(d.Samples)
		for _, x := range d.Samples {
			mean += x / float64(len(d.Samples))
		}
	}
	if !valid || !(d.Mean > 0) {
		return fmt.Errorf("failure: %s is not a distribution of the family %q with a positive Mean", name, d.Family)
	}
	if !(math.Abs(mean/d.Mean-1) < 1e-9) {
		return fmt.Errorf("failure: %s has the Mean %g, but its other fields give %g", name, d.Mean, mean)
	}
	return nil
}
