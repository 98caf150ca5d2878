package result

// A Plan is advice on what to add or how to set a scenario's keys.
type Plan struct {
	Objective string `json:"objective"`
	// At and Of pick the objective's row, if it has several.
	At   *Number `json:"at,omitempty"`
	Of   string  `json:"of,omitempty"`
	Unit string  `json:"unit"`
	// Better is "higher" or "lower".
	Better string `json:"better"`
	// Covers is set if the objective leaves some nodes out.
	Covers *Coverage `json:"covers,omitempty"`
	// Point holds the swept values.
	Point map[string]any `json:"point,omitempty"`
	// Advice says in one sentence what to do.
	Advice string `json:"advice,omitempty"`
	// HoursPerGain turns a gain into the hours that it saves in a year, if the
	// objective is a share of time. Users is their weight, if it is a mean over them.
	HoursPerGain Number `json:"hours_per_gain,omitempty"`
	Users        Number `json:"users,omitempty"`
	// Budget is the most that may be spent, if there is a limit.
	Budget *Number `json:"budget,omitempty"`
	// Baseline is the objective with no candidate added.
	Baseline        *Number  `json:"baseline,omitempty"`
	BaselineQuality *Quality `json:"baseline_quality,omitempty"`
	// Alone has every candidate and option by itself, the best first.
	Alone []Choice `json:"alone,omitempty"`
	Steps []Step   `json:"steps,omitempty"`
	Best  *Best    `json:"best,omitempty"`
	// Evaluations counts the designs that were solved or simulated.
	Evaluations int `json:"evaluations"`
	// Status is Complete, Budget or Interrupted.
	Status string   `json:"status"`
	Notes  []string `json:"notes,omitempty"`
}

// BySimulation is the kind of a plan's value that was simulated.
const BySimulation = "simulated"

// Quality says how well one of a plan's values is known.
type Quality struct {
	// Complement is 1 minus the value for a probability, with digits of its own.
	Complement *Number `json:"complement,omitempty"`
	// Kind is BySimulation or a kind of analytic value.
	Kind string `json:"kind"`
	// Stderr is the sampling error. Slack is how far off the value may be
	// beside that: half the width of bounds, or of a one-sided interval.
	Stderr Number `json:"stderr,omitempty"`
	Slack  Number `json:"slack,omitempty"`
}

// A Choice is one candidate or option, taken alone.
type Choice struct {
	Name string `json:"name"`
	// Type is "node", "link" or "option". Label is a part's second name, if it has one.
	Type  string `json:"type"`
	Label string `json:"label,omitempty"`
	// Rank counts from 1. Those that were not told from the first of a rank share it.
	Rank int `json:"rank"`
	// Value is the objective with it, and Gain how much better that is than the baseline.
	Value Number `json:"value"`
	Quality
	Gain Number `json:"gain"`
	// GainLow and GainHigh are the interval of a gain that is not exact.
	GainLow  *Number `json:"gain_low,omitempty"`
	GainHigh *Number `json:"gain_high,omitempty"`
	// Helps says that it was told from the baseline, and is better.
	Helps bool    `json:"helps"`
	Cost  *Number `json:"cost,omitempty"`
	// DowntimeSaved is in hours a year, with an interval if it is not exact.
	DowntimeSaved *Number `json:"downtime_saved_hours,omitempty"`
	DowntimeLow   *Number `json:"downtime_saved_low,omitempty"`
	DowntimeHigh  *Number `json:"downtime_saved_high,omitempty"`
	// UserHoursSaved, for served_share, is that times the weight of all users.
	UserHoursSaved *Number `json:"user_hours_saved,omitempty"`
	// PerCost is the gain for each unit of cost: in user-hours or hours a year
	// if the objective is a share of time.
	PerCost *Number `json:"per_cost,omitempty"`
	// Wins is the share of the draws of uncertain inputs in which it is best,
	// with a tie split evenly. Spread is that of its gain.
	Wins   *Number `json:"wins,omitempty"`
	Spread *Spread `json:"spread,omitempty"`
}

// A Step adds the best remaining candidate, or those that tie for best.
type Step struct {
	Add []string `json:"add"`
	// Alternatives tie with those, and are not added because they would keep no
	// more than half of their gain.
	Alternatives []string `json:"alternatives,omitempty"`
	// Value is the objective after the step, and Gain how much better that is
	// than before it.
	Value Number `json:"value"`
	Quality
	Gain Number `json:"gain"`
	// Margin is the lead of one of Add, alone, over RunnerUp alone. It is NaN
	// if there is no runner-up.
	Margin   Number `json:"margin"`
	RunnerUp string `json:"runner_up,omitempty"`
	// DowntimeSaved is in hours a year, UserHoursSaved as in [Choice], and Cost that of Add.
	DowntimeSaved  *Number `json:"downtime_saved_hours,omitempty"`
	UserHoursSaved *Number `json:"user_hours_saved,omitempty"`
	Cost           *Number `json:"cost,omitempty"`
}

// Methods of finding the [Best].
const (
	Exhaustive = "exhaustive"
	Greedy     = "greedy"
	Genetic    = "genetic"
)

// Best is the best set of candidates within a budget, or the best setting of
// the varied keys, that a search found.
type Best struct {
	Value Number `json:"value"`
	Quality
	// Method is Exhaustive, Greedy or Genetic. Only the first proves its answer.
	Method string `json:"method"`

	// Add is the set, and Ties the other sets of the same cost that are as good.
	Add  []string   `json:"add,omitzero"`
	Ties [][]string `json:"ties,omitempty"`
	Cost *Number    `json:"cost,omitempty"`
	// DowntimeSaved is in hours a year, against the baseline, and UserHoursSaved as in [Choice].
	DowntimeSaved  *Number `json:"downtime_saved_hours,omitempty"`
	UserHoursSaved *Number `json:"user_hours_saved,omitempty"`

	// Point is the setting. AsGood gives, for each key with the others held,
	// the lowest and highest value that cannot be told from the best.
	Point  map[string]any       `json:"point,omitempty"`
	AsGood map[string][2]Number `json:"as_good,omitempty"`
	// Flat says that one of those spans a tenth or more of its key's range.
	Flat bool `json:"flat"`
}
