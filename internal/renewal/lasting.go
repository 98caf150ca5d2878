package renewal

import (
	"iter"
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
)

// A Span is the stretch of time over which one replication averages.
type Span struct {
	// Length is 0 for a snapshot. Step is the mean time between observations,
	// or 0 if the world is watched throughout.
	Length, Step float64
	// FromAllUp says that it starts with everything up, and not in the long run.
	FromAllUp bool
}

// levels returns how many halvings of the length can be told apart.
func (s Span) levels() int {
	const most = 48 // what differences of a float64 resolve
	switch {
	case s.Length == 0:
		return 1
	case s.Step == 0:
		return most
	}
	return min(most, max(1, 1+math.Ilogb(s.Length/s.Step)))
}

// A Lasting gives the chance that a state holds at a random instant and for
// some time more: for the whole of a span, for half of it, and so on, and last
// for no time. That of independent parts being down together is the product of theirs.
type Lasting []float64

// Instant returns a state that has the given chance at each observation, and no clock.
func (s Span) Instant(chance float64) Lasting {
	state := make(Lasting, s.levels()+1)
	state[s.levels()] = chance
	return state
}

// Spells are the periods for which a state holds.
type Spells struct {
	// Rate is how often one begins. It counts only once it has lasted for Holdup.
	Rate, Holdup float64
	// Length is nil if they never end.
	Length *network.Dist
}

// Outages returns the spells for which a part with a timed law is down.
func (s Span) Outages(law *network.Law, holdup float64) Spells {
	spells := Spells{Holdup: holdup, Length: law.Repair}
	if law.Repair != nil {
		spells.Rate = 1 / (law.Life.Mean + law.Repair.Mean)
	}
	if s.FromAllUp {
		// A part that may well not fail in the span is far from its long-run rate.
		fails := 1.0
		if alive := duration.Survival(law.Life, law.Age); alive > 0 {
			fails -= duration.Survival(law.Life, law.Age+s.Length) / alive
		}
		spells.Rate = max(fails/s.Length, fails*spells.Rate)
	}
	return spells
}

// Lasting returns the state of being in one of the spells.
func (s Span) Lasting(spells Spells) Lasting {
	beyond := func(x float64) float64 { return duration.Excess(spells.Length, spells.Holdup+x) }
	if spells.Length == nil {
		beyond = func(x float64) float64 { return s.Length - x }
	}
	unreached := 0.0
	if s.FromAllUp {
		unreached = beyond(s.Length)
	}
	state := s.Instant(spells.Rate * (beyond(0) - unreached))
	for k := range s.levels() {
		state[k] = spells.Rate * max(0, beyond(math.Ldexp(s.Length, -k))-unreached)
	}
	return state
}

// Down returns the state of a part with any law being down.
func (s Span) Down(law *network.Law, holdup float64) Lasting {
	if law.Life == nil {
		return s.Instant(law.Unavailability)
	}
	return s.Lasting(s.Outages(law, holdup))
}

// Share returns the share of time for which the state holds.
func (state Lasting) Share() float64 { return state[len(state)-1] }

// Spells yields lengths, as shares of the span, each with the number of spells
// of that length in a replication. The slope of a Lasting is the rate of longer
// spells. Longer ones than the span count as several, and shorter ones than can
// be told apart as fewer, so that the share of time is kept.
func (state Lasting) Spells() iter.Seq2[float64, float64] {
	return func(yield func(length, rate float64) bool) {
		last, longer := len(state)-2, 0.0
		for k := range last + 1 {
			length := math.Ldexp(1, -k)
			slope := (state[k+1] - state[k]) / length
			if k < last {
				slope *= 2
			}
			rate := slope - longer
			if k == 0 {
				rate += state[0]
			}
			longer = max(longer, slope)
			if rate > 0 && !yield(length, rate) {
				return
			}
		}
	}
}

// Slowness returns the mean length of the spell that covers a random instant
// of the state, as a share of the span.
func (state Lasting) Slowness() (mean float64) {
	for length, rate := range state.Spells() {
		mean += length * length * rate / state.Share()
	}
	return mean
}
