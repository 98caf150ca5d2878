// Package result holds what a run found, as plain data. Its JSON form is
// results format 1.
package result

// Format is the version of the results format that this package writes.
const Format = 1

// A Document is the outcome of one command. Everything outside Cost is the
// same for a given seed, version and kind of processor.
type Document struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	Title   string `json:"title"`
	// Paper names the paper that the scenario reproduces, if any.
	Paper    string  `json:"paper,omitempty"`
	Seed     int64   `json:"seed"`
	TimeUnit string  `json:"time_unit"`
	Network  Network `json:"network"`
	// Warnings say what was assumed that may change the answer.
	Warnings Warnings `json:"warnings"`
	// Confidence is the level of every simulated interval.
	Confidence float64 `json:"confidence"`
	// Swept lists the swept keys, slowest first.
	Swept []string `json:"swept,omitempty"`
	// SweptUnits gives the unit of each swept key that has one.
	SweptUnits map[string]string `json:"swept_units,omitempty"`
	// Measures describes those that the rows or plans name. Assumptions are
	// what the models take to be so, at every point. Version 0.1.0 has neither.
	Measures    []Measure `json:"measures,omitempty"`
	Assumptions []string  `json:"assumptions,omitempty"`
	Results     []Row     `json:"results"`
	// Plan is the advice of the plan command; with a sweep, Plans has one
	// for each point.
	Plan  *Plan  `json:"plan,omitempty"`
	Plans []Plan `json:"plans,omitempty"`
	// Maps holds values over the plane, such as loss by epicentre.
	Maps []Map `json:"maps,omitempty"`
	// Notes are remarks on the run as a whole.
	Notes []string `json:"notes,omitempty"`
	// Scenario is the scenario as run, with overrides applied.
	Scenario map[string]any `json:"scenario"`
	Inputs   []Input        `json:"inputs"`
	Cost     Cost           `json:"cost"`
	// Words are for figures and pages. They come partly from comments, on
	// which no stored result may depend, and so are not in the JSON.
	Words Words `json:"-"`
}

// Words are what a scenario says of itself to people.
type Words struct {
	// Description holds the paragraphs of its opening comment, which was
	// written without knowing the Overrides.
	Description []string `json:"description,omitempty"`
	Overrides   []string `json:"overrides,omitempty"`
	// Keys has a title for each swept key. A gloss may follow it, after a colon.
	Keys map[string]string `json:"keys,omitempty"`
	// Points names the points of a sweep, if all have names, by their settings
	// as in "mu = 30, n = 4".
	Points map[string]string `json:"points,omitempty"`
}

// Network gives the size of the network, at the first point of a sweep.
type Network struct {
	Nodes      int `json:"nodes"`
	Links      int `json:"links"`
	Components int `json:"components"`
	// CutOff lists the nodes that reach no gateway even with everything up.
	CutOff []string `json:"cut_off,omitempty"`
	// Labels gives the second names of nodes, by id, if rows are for nodes or links.
	Labels map[string]string `json:"labels,omitempty"`
}

// An Input is a file that a run read, named as the scenario names it.
type Input struct {
	File   string `json:"file"`
	SHA256 string `json:"sha256"`
}

// Cost is the work that a run took.
type Cost struct {
	Events  int64   `json:"events"`
	Seconds float64 `json:"seconds"`
}

// A Row is one value of one measure, by both routes.
type Row struct {
	Measure string `json:"measure"`
	// At is the abscissa on a curve, and Of the node or link.
	At *Number `json:"at"`
	Of Text    `json:"of"`
	// Point holds the swept values.
	Point map[string]any `json:"point"`
	// Check names the user's claim that stands as Analytic.
	Check     Text       `json:"check"`
	Unit      string     `json:"unit"`
	Simulated *Simulated `json:"simulated"`
	Analytic  *Analytic  `json:"analytic"`
	// Verdict is Agrees, Disagrees or Inconclusive, or empty if none is due.
	Verdict Text `json:"verdict"`
	// Status is Complete, Budget or Interrupted.
	Status string `json:"status"`
	// Notes are remarks on the row, and Note is the same in one text. Rows may
	// share a list. Version 0.1.0 has only Note.
	Note  Text     `json:"note"`
	Notes []string `json:"notes,omitempty"`
	// Covers is set if the value leaves some nodes out. Rows may share it.
	Covers *Coverage `json:"covers,omitempty"`
	// Published is the value that the scenario's paper gives.
	Published *Published `json:"published,omitempty"`
	// Spread is how far the value moves with the scenario's uncertain inputs.
	Spread *Spread `json:"spread,omitempty"`
	// OfflineHours and OutagesPerYear say how long and how often in a year a
	// node has no service, where the row is about that node's service.
	OfflineHours   *Number `json:"offline_hours_per_year,omitempty"`
	OutagesPerYear *Number `json:"outages_per_year,omitempty"`
}

// Published is a value from a paper. It gets no verdict.
type Published struct {
	Value Number `json:"value"`
	// Source is its place in the paper, and Note any erratum.
	Source string `json:"source"`
	Note   string `json:"note,omitempty"`
}

// Simulated is an estimate with its confidence interval.
type Simulated struct {
	Value  Number `json:"value"`
	Stderr Number `json:"stderr"`
	Low    Number `json:"low"`
	High   Number `json:"high"`
	// Bound says that the run saw too little for more than a bound, which is
	// Low or High. Stderr is then NaN, and Value is just what the samples came
	// to, such as an availability of 1, or else NaN. Version 0.1.0 lacks it.
	Bound   bool  `json:"bound,omitempty"`
	Samples int64 `json:"samples"`
	// Censored counts the samples that were cut off before their outcome.
	Censored int64 `json:"censored"`
	// Method names the way of simulating.
	Method string `json:"method"`
	// StoppedBy names the stopping rule that ended the run, such as "precision"
	// or "budget". It is empty if the run was interrupted or nothing was sampled.
	StoppedBy string `json:"stopped_by,omitempty"`
}

// Analytic is a value that was calculated rather than simulated.
type Analytic struct {
	Value Number `json:"value"`
	// Kind is Exact, Sampled, Bounds, Approximation or Claim.
	Kind   string `json:"kind"`
	Method string `json:"method"`
	// Stderr belongs to Sampled, and Low and High to Bounds and to an
	// Approximation that has rigorous ones.
	Stderr *Number `json:"stderr,omitempty"`
	Low    *Number `json:"low,omitempty"`
	High   *Number `json:"high,omitempty"`
	// Digits spells out a count beyond 2⁵³.
	Digits string `json:"digits,omitempty"`
	// RelativeError compares an Approximation or a Claim with the best other value.
	RelativeError *Number `json:"relative_error,omitempty"`
	// ComplementError is the same for 1 minus a Claim about a probability.
	ComplementError *Number `json:"complement_error,omitempty"`
}

// Kinds of analytic value.
const (
	Exact         = "exact"
	Sampled       = "sampled" // a formula with a sampled input
	Bounds        = "bounds"
	Approximation = "approximation"
	Claim         = "claim" // a user's check
)

// Verdicts.
const (
	Agrees       = "agrees"
	Disagrees    = "disagrees"
	Inconclusive = "inconclusive"
)

// Statuses.
const (
	Complete    = "complete"
	Budget      = "budget"
	Interrupted = "interrupted"
)

// UnitIn spells out the Unit or AxisUnit of a [Measure] in a time unit.
func UnitIn(unit, timeUnit string) string {
	switch unit {
	case "time":
		return timeUnit
	case "1/time":
		return "1/" + timeUnit
	}
	return unit
}

// A Measure defines one of the quantities that a scenario can ask for.
type Measure struct {
	Name   string `json:"name"`
	Family string `json:"family"`
	// Unit is "time" or "1/time" where it follows the scenario's time unit.
	Unit string `json:"unit"`
	// Curve names a curve's abscissa, such as "time" or "radius".
	Curve string `json:"curve,omitempty"`
	// Each is "node", "link" or "part" if there is a row for each.
	Each        string `json:"each,omitempty"`
	Probability bool   `json:"probability"`
	// Better is "higher" or "lower".
	Better     string `json:"better"`
	Definition string `json:"definition"`

	// Title is the measure in words. Axis is a curve's abscissa in words, and
	// AxisUnit its unit, written as Unit is.
	Title    string `json:"title,omitempty"`
	Axis     string `json:"axis,omitempty"`
	AxisUnit string `json:"axis_unit,omitempty"`
	// ComplementOf names the measure that this one is 1 minus.
	ComplementOf string `json:"complement_of,omitempty"`
	// SurvivalOf is the random time, in words, whose survival function the
	// curve is. Mean names the measure that is that time's mean.
	SurvivalOf string `json:"survival_of,omitempty"`
	Mean       string `json:"mean,omitempty"`

	// The rest are given only with results, and only if true of every point.
	//
	// Sentence says what a row means, with no full stop. In it {value}, {at} and
	// {of} stand for the row's own, {share of a year} for its value as a time, and
	// {rest of a year} for 1 minus it. If there is a row for each part, it speaks of the worst.
	Sentence string `json:"sentence,omitempty"`
	// Remark says which question the rows answer, where that needs saying.
	Remark string `json:"remark,omitempty"`
	// Opposite is the title of 1 minus the measure, and AxisTitle is Axis at more length.
	Opposite  string `json:"opposite,omitempty"`
	AxisTitle string `json:"axis_title,omitempty"`
	// Limit is a place on a curve's abscissa that deserves a mark, if it has a LimitName.
	Limit     Number `json:"limit,omitempty"`
	LimitName string `json:"limit_name,omitempty"`
}
