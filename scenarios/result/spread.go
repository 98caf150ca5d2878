package result

// A Spread is the distribution of a value over draws of uncertain inputs. It
// says how little the inputs are known, and is no confidence interval.
type Spread struct {
	// P05, P50 and P95 are its 5th, 50th and 95th percentiles.
	P05   Number `json:"p05"`
	P50   Number `json:"p50"`
	P95   Number `json:"p95"`
	Draws int    `json:"draws"`
	// Kind is the least certain kind of value among the draws, as in [Quality].
	Kind string `json:"kind"`
	// Noise is the typical standard error of one draw's value. The percentiles
	// have had its effect taken out.
	Noise Number `json:"noise,omitempty"`
	// Inputs says how much each input matters, the greatest first. MattersMost
	// is the first one's key, if its effect is beyond chance.
	Inputs      []Influence `json:"inputs,omitempty"`
	MattersMost string      `json:"matters_most,omitempty"`
}

// An Influence is the part that one input has in a [Spread].
type Influence struct {
	Key string `json:"key"`
	// Share is the share of the variance of the value's ranks that the input explains.
	Share Number `json:"share"`
}
