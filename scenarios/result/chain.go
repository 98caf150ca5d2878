package result

// A ChainExplanation is the outcome of explain --chain.
type ChainExplanation struct {
	Format   int     `json:"format"`
	Version  string  `json:"version"`
	Title    string  `json:"title"`
	TimeUnit string  `json:"time_unit"`
	Network  Network `json:"network"`
	// Warnings say what was assumed that may change the answer.
	Warnings Warnings `json:"warnings"`
	Chain    Chain    `json:"chain"`
	Notes    []string `json:"notes,omitempty"`
}

// A Chain is a network's continuous-time Markov chain. In state 0 every part is
// up and new, and the states follow by how many parts are down.
type Chain struct {
	States      []ChainState      `json:"states"`
	Transitions []ChainTransition `json:"transitions"`
	// Times is run.times, at which each state has a probability.
	Times []Number `json:"times"`
}

// A ChainState is one state of a [Chain]. It names links and nodes by their
// identities, and shared risks by their names.
type ChainState struct {
	// Down lists the parts that have failed, and Up says whether the network is up.
	Down []string `json:"down"`
	Up   bool     `json:"up"`
	// Label says in words all that tells it from the other states.
	Label string `json:"label"`
	// Unhandled and Waiting are among those that are down, and Waiting is in the
	// order in which crews will take them. Spares work and are not in use.
	Unhandled []string `json:"unhandled,omitempty"`
	Waiting   []string `json:"waiting,omitempty"`
	Spares    []string `json:"spares,omitempty"`
	// Stages lists the parts whose life or repair is under way in stages.
	Stages []ChainStage `json:"stages,omitempty"`
	// Start is its probability at time 0, and At that at each of the chain's
	// Times. LongRun is its share of the long run; NaN if there is none.
	Start   Number   `json:"start"`
	At      []Number `json:"at"`
	LongRun Number   `json:"long_run"`
}

// A ChainStage says how far a part has got with an Activity: "life", "travel"
// or "repair". Stage counts from 1.
type ChainStage struct {
	Part     string `json:"part"`
	Activity string `json:"activity"`
	Stage    int    `json:"stage"`
	Of       int    `json:"of"`
}

// A ChainTransition is a change of one Part, at a Rate per time unit. Its Event
// is "fails", "fails unhandled", "is repaired", "ages", "crew travels" or
// "repair advances".
type ChainTransition struct {
	From  int    `json:"from"`
	To    int    `json:"to"`
	Rate  Number `json:"rate"`
	Part  string `json:"part"`
	Event string `json:"event"`
}
