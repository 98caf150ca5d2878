package rare

import (
	"math"

	"dessim.example/dessim.git/internal/renewal"
)

// visit makes one draw, and shows each of its states that counts, with its weighted
// time and the weighted outages that begin with it. Only a rota needs the moment,
// and a second draw if the outages are counted.
func (f *coupledForcing) visit(moment *renewal.Moment, counted bool, see func(time, outages float64)) {
	if f.rota != nil {
		f.clock.moment, f.clock.lead = moment, 0
	}
	if f.s.proposal.certain {
		f.startSteady()
		f.blamed = f.blamed[:0]
		see(1, 0)
		return
	}
	if f.rota != nil {
		if time := f.forceBefore(false); time > 0 {
			see(time, 0)
		}
		if !counted {
			return
		}
		if outages := f.forceBefore(true); outages > 0 {
			see(0, outages)
		}
		return
	}
	wasUp, ok := f.force()
	for cal := f.s.cal; ok && !f.ended; cal.Step() {
		if weight := math.Exp(f.weight); f.counts() {
			begun := 0.0
			if wasUp {
				begun = weight
			}
			see(weight*(cal.Next()-cal.Now()), begun)
		}
		wasUp = f.up()
	}
}

// account is [Sampler.drawInstant] for a coupled proposal. While a failure is
// unhandled only its repair can help, and while two are, none can.
func (f *coupledForcing) account(l *Ledger, factor float64, at *setting) {
	s := f.s
	f.visit(&at.moment, true, func(time, outages float64) {
		time *= factor
		l.Down += time
		if outages > 0 {
			l.addOutages(s.parts[f.latest].cause, factor*outages)
		}
		if !l.itemised() {
			return
		}
		suspects := f.blamed
		if len(f.unhandled) > 0 {
			suspects = f.unhandled
		} else {
			s.enterSchedules(l, time, at)
		}
		for _, i := range suspects {
			if len(f.unhandled) <= 1 && s.recovers(i) {
				l.addCritical(s.parts[i].cause, time)
			}
		}
		s.enterSets(l, time, at, f.unhandled)
	})
}
