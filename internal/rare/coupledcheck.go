package rare

import "errors"

// attempts counts the times that a part was due to be forced, and those at which
// it was down already.
type attempts struct{ all, down int }

// leastCoupledDraws is enough for a cut that is picked in 1% of the draws to
// show about ten attempts.
const leastCoupledDraws = 1000

// attempt notes that a part is due to be forced. The first of a draw meets the long
// run, and later ones the queue behind it, so they are counted apart.
func (f *coupledForcing) attempt(i int32, first bool) {
	a := &f.attempts[i][0]
	if !first {
		a = &f.attempts[i][1]
	}
	a.all++
	if f.clocks[i].failed {
		a.down++
	}
}

// check returns an error if the draws so far have mostly found some part down.
//
// A failure can be added only to a working part. One that seldom works then gives
// its cuts' whole share in a few huge weights. A pilot that has met none of them
// looks even, so the weights themselves cannot be relied on to tell.
func (f *coupledForcing) check() error {
	const telling = 4 // fewer may be chance
	for i, both := range f.attempts {
		for _, a := range both {
			if a.all > 0 && f.s.parts[i].chance > 0.5 || a.down >= telling && 2*a.down > a.all {
				return errors.New("a part that must be made to fail is mostly down already")
			}
		}
	}
	return nil
}
