package result

// A Map holds a value at each point of a grid over the network's plane.
type Map struct {
	Title string `json:"title"`
	Unit  string `json:"unit"`
	// Point holds the swept values.
	Point map[string]any `json:"point,omitempty"`
	// Radius is that of the strike, in metres.
	Radius Number `json:"radius"`
	// X and Y are the grid's coordinates, as the nodes' are. Values[j][i]
	// belongs to X[i] and Y[j].
	X      []float64   `json:"x"`
	Y      []float64   `json:"y"`
	Values [][]float64 `json:"values"`
	// Worst is where the value is greatest.
	Worst Spot `json:"worst"`
}

// A Spot is a value at a position.
type Spot struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Value  Number  `json:"value"`
	Stderr Number  `json:"stderr"`
}
