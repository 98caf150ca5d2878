package result

// An Inspection says what a network file or a scenario holds. For a sweep it
// describes the first point.
type Inspection struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	File    string `json:"file"`
	// ReadAs is the format of the network file, if there is one.
	ReadAs  string  `json:"read_as,omitempty"`
	Network Network `json:"network"`
	// Warnings say what was assumed that may change the answer.
	Warnings Warnings `json:"warnings"`
	// Placed counts the nodes with a position, which is a latitude and a
	// longitude if Geographic is set.
	Placed     int      `json:"placed"`
	Geographic bool     `json:"geographic"`
	Gateways   []string `json:"gateways"`
	Terminals  int      `json:"terminals"`
	Demands    int      `json:"demands"`

	Merged  []Records `json:"merged"`
	Dropped []Records `json:"dropped"`
	Notes   []string  `json:"notes"`

	// Title, Measures and Swept are a scenario's. Points counts its sweep.
	Title    string   `json:"title,omitempty"`
	Measures []string `json:"measures,omitempty"`
	Swept    []string `json:"swept,omitempty"`
	Points   int      `json:"points,omitempty"`

	Attributes []Attribute `json:"attributes"`
	// Components are the connected ones, the largest first.
	Components []NodeSet `json:"components"`
	// SinglePoints are the single points of failure, the worst first. It is
	// nil if the links are not known in advance.
	SinglePoints []SinglePoint `json:"single_points"`
	// OwnUsers are the other nodes whose failure loses users: their own. It
	// lists the heaviest first, and none if every node has the default weight.
	OwnUsers []SinglePoint `json:"own_users,omitempty"`
	// WhatIf is set if some parts were taken to be down.
	WhatIf *WhatIf `json:"what_if,omitempty"`
}

// A WhatIf says what follows while some parts are down.
type WhatIf struct {
	// Down names them, as in "node a", "link a-b" or "group mains".
	Down []string `json:"down"`
	// Lost lists the nodes that had service and no longer do, those that are
	// down included. LostWeight is their weight, of the Weight that had service.
	Lost       []string `json:"lost"`
	LostWeight Number   `json:"lost_weight"`
	Weight     Number   `json:"weight"`
	// Up says whether the network is still up, by the scenario's criterion.
	Up bool `json:"up"`
	// SinglePoints are the single points of failure that were none before, or
	// that now have other nodes behind them too. It is nil if they were not sought.
	SinglePoints []SinglePoint `json:"single_points"`
}

// Records counts those of a file's records that were treated alike.
type Records struct {
	What  string `json:"what"`
	Count int    `json:"count"`
	// File and Line locate the first of them.
	File string `json:"file"`
	Line int    `json:"line"`
}

// An Attribute is one that rules can match.
type Attribute struct {
	// Of is "nodes" or "links", and Count how many of them have it.
	Of    string `json:"of"`
	Name  string `json:"name"`
	Count int    `json:"count"`
	// Values lists the commonest of its Distinct values.
	Distinct int      `json:"distinct"`
	Values   []string `json:"values"`
}

// A NodeSet is some nodes. IDs may list only the first of them, where a full
// list for every set would be far larger than the network.
type NodeSet struct {
	Count  int      `json:"count"`
	Weight Number   `json:"weight"`
	IDs    []string `json:"ids"`
}

// A SinglePoint is a node or link whose failure alone cuts other nodes off:
// from every gateway or, with none, from the main piece that remains. That is
// the one with most terminals, then with most nodes, then with the first node.
type SinglePoint struct {
	// Kind is "node" or "link".
	Kind  string `json:"kind"`
	ID    string `json:"id"`
	Label string `json:"label,omitempty"`
	// Behind is the nodes that are cut off.
	Behind NodeSet `json:"behind"`
	// LostWeight is their weight and, for a node, its own.
	LostWeight Number `json:"lost_weight"`
	// CutsTerminals says that terminals which were connected no longer are.
	CutsTerminals bool `json:"cuts_terminals"`
}
