package result

// An Explanation says why a network fails. It is the outcome of the explain
// command.
type Explanation struct {
	Format   int     `json:"format"`
	Version  string  `json:"version"`
	Title    string  `json:"title"`
	TimeUnit string  `json:"time_unit"`
	Network  Network `json:"network"`
	// Warnings say what was assumed that may change the answer.
	Warnings Warnings `json:"warnings"`
	// At is the time at which the probabilities hold; nil for the long run.
	At *Number `json:"at"`

	// Cuts are the smallest minimal cuts, and Likeliest those most often down.
	// AllCuts says that there are no others.
	Cuts      []Cut `json:"cuts"`
	Likeliest []Cut `json:"likeliest_cuts"`
	AllCuts   bool  `json:"all_cuts"`
	// Ends gives the two nodes of each link in a cut.
	Ends map[string][2]string `json:"link_ends"`

	// Terms are the disjoint products between Source and Target, and
	// Availability is their sum. Terms is nil where there are too many, or
	// there are not two terminals.
	Source       string  `json:"source,omitempty"`
	Target       string  `json:"target,omitempty"`
	Terms        []Term  `json:"terms"`
	Availability *Number `json:"availability,omitempty"`
	// Expression and LaTeX write out the sum.
	Expression string `json:"expression,omitempty"`
	LaTeX      string `json:"latex,omitempty"`
	// Events is the event tree of Dominiak et al., where it is small, and
	// EventExpression the sum of its successes.
	Events          []Event `json:"events,omitempty"`
	EventExpression string  `json:"event_expression,omitempty"`
	// Bounds stand in for terms that are too many. The last is the tightest.
	Bounds []RunningBound `json:"bounds,omitempty"`

	Notes []string `json:"notes,omitempty"`
}

// A Cut is a set of parts whose failure brings the network down, and of which
// none can be spared.
type Cut struct {
	Size   int      `json:"size"`
	Links  []string `json:"links"`
	Nodes  []string `json:"nodes"`
	Groups []string `json:"groups"`
	// Probability is the chance that all of them are down; NaN if unknown.
	Probability Number `json:"probability"`
	// Minutes is what that comes to in a year of the long run. Cuts can be down
	// together, so theirs may add up to more than the network's. Where parts are
	// not independent it is simulated, and has an interval.
	Minutes     *Number `json:"minutes_a_year,omitempty"`
	MinutesLow  *Number `json:"minutes_low,omitempty"`
	MinutesHigh *Number `json:"minutes_high,omitempty"`
	// Unhandled says that it is one part's failure that is not handled.
	Unhandled bool `json:"unhandled,omitempty"`
}

// A Term is one of the mutually exclusive ways for two terminals to be connected.
type Term struct {
	// Up are the links that work, with their ends. Each link in Down has
	// failed, or leads to a node that has.
	Up   []string `json:"up"`
	Down []string `json:"down"`
	// Text writes out the term's Probability, which is NaN if unknown.
	Text        string `json:"text"`
	Probability Number `json:"probability"`
}

// An Event is one node of an event tree. Events are numbered from 1.
type Event struct {
	// Parent is the event that it splits from, or 0 for the first.
	Parent int `json:"parent"`
	// Up and Down are the links that it fixes, as in a [Term].
	Up   []string `json:"up"`
	Down []string `json:"down"`
	// Success says that a path is left, and Path lists its other links.
	Success bool     `json:"success"`
	Path    []string `json:"path"`
	// Probability is that of the event with its Path working, or else of the
	// failure; NaN if unknown. Text writes out that of a success.
	Probability Number `json:"probability"`
	Text        string `json:"text,omitempty"`
}

// A RunningBound brackets the availability once so many events are decided.
type RunningBound struct {
	Events int    `json:"events"`
	Low    Number `json:"low"`
	High   Number `json:"high"`
	// The bounds on the unavailability have digits of their own.
	UnavailabilityLow  Number `json:"unavailability_low"`
	UnavailabilityHigh Number `json:"unavailability_high"`
}
