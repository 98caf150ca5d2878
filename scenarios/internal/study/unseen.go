package study

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/sim/stats"
)

// allowance returns what a curve's intervals must allow for, if the run ends
// after so many replications.
func (x exposure) allowance(c *curve, replications int64, precision float64) unseen {
	share := x.unmet(replications, fewVisits)
	// A share too small to wait for can still exceed a very narrow interval.
	if share > 0 && (share > x.negligible(c, precision) || x.watched == 0) {
		return unseen{share, c.measure.Scale == stats.Probability || x.watched == 0}
	}
	return unseen{}
}

// unseen is the share of a run that would have gone to rare states it did not meet.
type unseen struct {
	share float64
	// bounded says that they change a value by no more than their share.
	bounded bool
}

func (u unseen) widen(e stats.Estimate, scale stats.Scale) stats.Estimate {
	switch {
	case !u.bounded:
	case scale == stats.Probability:
		e.Low, e.High = e.Low*(1-u.share), e.High*(1-u.share)+u.share
	case !math.IsNaN(e.Value) && !math.IsInf(e.Value, 0):
		e.Low, e.High = e.Low-u.share*math.Abs(e.Low), e.High+u.share*math.Abs(e.Value)
	}
	return e
}

func (u unseen) String() string {
	allowance := "the interval does not allow for them"
	if u.bounded {
		allowance = "the interval is widened by that"
	}
	return fmt.Sprintf("the run was too short to meet the slowest failures, whose share is up to %.1g; %s", u.share, allowance)
}
