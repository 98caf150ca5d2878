package result

// Coverage says whom a value is about, where that is not the whole network.
type Coverage struct {
	// Nodes of AllNodes are covered, and they have Weight of AllWeight.
	Nodes     int    `json:"nodes"`
	AllNodes  int    `json:"all_nodes"`
	Weight    Number `json:"weight"`
	AllWeight Number `json:"all_weight"`
	// LeftOut says in words who the others are.
	LeftOut string `json:"left_out"`
}
