package network

// A Law says how a part fails and is repaired. Parts may share one Law, so
// treat it as read-only. They fail independently all the same.
//
// A law with a Life is timed. One without is a bare availability: it has no
// clock, and the part's state is drawn afresh at each observation.
type Law struct {
	// Life is the time from new to failure.
	Life *Dist
	// Repair is the time to make the part new again; nil if it stays down.
	Repair *Dist
	// Age is how long the part has already worked at time 0.
	Age float64
	// Uncovered is the chance that a failure is not handled, which is 1 less
	// the coverage. No node is then served until the part is repaired.
	Uncovered float64
	// Priority orders the parts that wait for a crew: the highest goes first,
	// and among equals the one that has waited longest.
	Priority int
	// MinimalRepair says that a repair leaves the part as old as it was.
	MinimalRepair bool

	// Availability and Unavailability make up a bare law and sum to 1. Both
	// are kept, because 1 − p loses a small complement.
	Availability, Unavailability float64
}

// A Family is a family of distributions, named as in a scenario file.
type Family string

// The families, and the fields of [Dist] that each uses beside Mean.
const (
	Exponential Family = "exponential"
	Weibull     Family = "weibull"   // Shape, Scale
	Lognormal   Family = "lognormal" // Sigma, of the logarithm
	Gamma       Family = "gamma"     // Shape
	Uniform     Family = "uniform"   // Min, Max
	Fixed       Family = "fixed"
	Empirical   Family = "empirical" // Samples, ascending and equally likely
)

// A Dist is the distribution of a duration.
type Dist struct {
	Family Family
	// Mean is positive and finite in every family.
	Mean                          float64
	Shape, Scale, Sigma, Min, Max float64
	Samples                       []float64
}
