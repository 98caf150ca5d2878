package result

// A Fit holds the failure laws that a log gives. Times are in TimeUnit.
type Fit struct {
	Format     int      `json:"format"`
	Version    string   `json:"version"`
	Title      string   `json:"title,omitempty"`
	TimeUnit   string   `json:"time_unit"`
	Confidence float64  `json:"confidence"`
	Warnings   Warnings `json:"warnings"`
	// ReadAs is "outages", "changes", "samples", "lives" or "snapshots".
	ReadAs  string `json:"read_as"`
	Records int    `json:"records"`
	// From and To bound the time observed, as dates of RFC 3339 or as numbers. Lives have none.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// Classes has those of nodes first.
	Classes []FitClass `json:"classes"`
	// FalseAlarm bounds the chance of any entry in Outliers, and likewise in
	// Together, if the parts of each class fail independently at one constant rate.
	FalseAlarm float64       `json:"false_alarm"`
	Outliers   []FitOutlier  `json:"outliers"`
	Together   []FitTogether `json:"together"`
	Downtime   []FitDowntime `json:"downtime"`
	Notes      []string      `json:"notes"`
	Inputs     []Input       `json:"inputs"`
	// Rules is the laws as [[failure.rules]], in TOML.
	Rules string `json:"rules"`
	// Paths lists the files that were read, the scenario's included.
	Paths []string `json:"-"`
	// Words hold the scenario's description, if there is a scenario.
	Words Words `json:"-"`
}

// A FitClass is a set of parts that are taken to fail alike.
type FitClass struct {
	Name string `json:"name"`
	// Of is "nodes" or "links".
	Of       string `json:"of"`
	Parts    int    `json:"parts"`
	Failures int    `json:"failures"`
	Repairs  int    `json:"repairs"`
	// These are summed over the parts.
	UpTime         Number `json:"up_time"`
	DownTime       Number `json:"down_time"`
	UnobservedTime Number `json:"unobserved_time"`
	// MTTF is the up time over the failures, and MTTR the down time over the
	// repairs. With none there is only a Low, and with no time either, nothing.
	MTTF *FitValue `json:"mttf,omitempty"`
	MTTR *FitValue `json:"mttr,omitempty"`
	// Unavailability is given where snapshots are too far apart to give rates.
	Unavailability *FitValue `json:"unavailability,omitempty"`
	// Lifetime and RepairTime are nil where no law is fitted.
	Lifetime   *FitLaw `json:"lifetime,omitempty"`
	RepairTime *FitLaw `json:"repair_time,omitempty"`
}

// A FitValue is an estimate with its interval, or only a lower bound.
type FitValue struct {
	Value *Number `json:"value,omitempty"`
	Low   Number  `json:"low"`
	High  *Number `json:"high,omitempty"`
}

// A FitLaw is the law of a duration, and the families that it was chosen from.
type FitLaw struct {
	// Chosen is "exponential", "weibull" or "lognormal".
	Chosen string `json:"chosen"`
	// Mean is that of the law in use, which has the chosen family's shape.
	Mean FitValue `json:"mean"`
	// The families are fitted to the Spells whose start was seen, of which Ended
	// were seen to end. Each is nil if those are too few.
	Spells      int        `json:"spells"`
	Ended       int        `json:"ended"`
	Exponential *FitFamily `json:"exponential,omitempty"`
	Weibull     *FitFamily `json:"weibull,omitempty"`
	Lognormal   *FitFamily `json:"lognormal,omitempty"`
	// Survival is those spells' Kaplan–Meier curve, thinned to at most 200 steps.
	Survival []FitStep `json:"survival,omitempty"`
}

// A FitFamily is one family's maximum-likelihood fit, with the keys of a scenario's distribution.
type FitFamily struct {
	Mean  Number `json:"mean"`
	Shape Number `json:"shape,omitempty"`
	Scale Number `json:"scale,omitempty"`
	Sigma Number `json:"sigma,omitempty"`
	AIC   Number `json:"aic"`
	// Intervals has the low and high end for each of those keys.
	Intervals map[string][2]Number `json:"intervals"`
}

// A FitStep is the share of spells that outlast a time, with its interval.
type FitStep struct {
	At    Number `json:"at"`
	Value Number `json:"value"`
	Low   Number `json:"low"`
	High  Number `json:"high"`
}

// A FitOutlier is a part that fails far more often than the rest of its class.
type FitOutlier struct {
	Part     string `json:"part"`
	Class    string `json:"class"`
	Failures int    `json:"failures"`
	// Expected is how often it would have failed at the rate of the rest.
	Expected Number `json:"expected"`
}

// A FitTogether is a set of parts that fail together too often for chance: a likely shared risk.
type FitTogether struct {
	Nodes []string `json:"nodes"`
	Links []string `json:"links"`
	// Times is how often its closest pair failed together, and Expected how often chance would have it so.
	Times    int    `json:"times"`
	Expected Number `json:"expected"`
	// Every is the time observed over Times, and Lasting how long both were then
	// down, on average. They are rough values for a group's mttf and mttr.
	Every   Number `json:"every"`
	Lasting Number `json:"lasting"`
}

// A FitDowntime sets a share of time without service in the log beside the fitted model's.
type FitDowntime struct {
	// Of is "network", or "users" for the mean by weight over the nodes.
	Of  string `json:"of"`
	Log Number `json:"log"`
	// Model is NaN if there is none. Kind is that of an analytic value, or
	// "simulated", and Low and High bound the error of computing it.
	Model Number `json:"model"`
	Low   Number `json:"low"`
	High  Number `json:"high"`
	Kind  string `json:"kind,omitempty"`
}
