package result

// A Map holds a value at each point of a grid over the network's plane.
type Map struct {
	Title string `json:"title"`
	Unit  string `json:"unit"`
	// Point holds the swept values.
	Point map[string]any `json:"point,omitempty"`
	// Radius is that of the strike, in metres, or 0 if it is random.
	Radius Number `json:"radius"`
	// X and Y are the grid's coordinates, as the nodes' are. Values[j][i]
	// belongs to X[i] and Y[j].
	X      []float64   `json:"x"`
	Y      []float64   `json:"y"`
	Values [][]float64 `json:"values"`
	// Stderr is the greatest standard error among the Values, which rest on
	// Samples strikes each.
	Stderr  Number `json:"stderr"`
	Samples int64  `json:"samples"`
	// Worst is the place with the greatest value that a search found, on the
	// grid or off it. Its value is estimated afresh, and so is unbiased.
	Worst Spot `json:"worst"`
	// Spot says what that place is, if it is not the worst epicentre of a strike.
	Spot string `json:"spot,omitempty"`
}

// A Spot is a value at a position.
type Spot struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Value  Number  `json:"value"`
	Stderr Number  `json:"stderr"`
}
