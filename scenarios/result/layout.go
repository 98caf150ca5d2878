package result

// Networks beyond these sizes are not drawn or replayed.
const (
	MaxDrawnNodes = 5000
	MaxDrawnLinks = 20000
)

// A Layout is a network as it is drawn.
type Layout struct {
	Nodes []Site `json:"nodes"`
	Links []Span `json:"links"`
	// Geographic says that X is longitude and Y latitude, in degrees.
	// Otherwise both are metres.
	Geographic bool `json:"geographic"`
	// Width and Height give the area, from the origin, if one is stated.
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	// Torus joins the opposite edges of the area.
	Torus bool `json:"torus"`
	// Varies says that positions or links change with time or from run to
	// run. The layout then shows the start of one run.
	Varies bool `json:"varies"`
}

// A Site is a node of a Layout.
type Site struct {
	ID string `json:"id"`
	// Label is the node's second name, if it has one.
	Label string `json:"label,omitempty"`
	// X and Y are the node's true position if Placed is set. Otherwise they
	// are for whoever draws the network to choose.
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Placed   bool    `json:"placed,omitempty"`
	Terminal bool    `json:"terminal,omitempty"`
	Gateway  bool    `json:"gateway,omitempty"`
	// Candidate says that the node is not built: a plan may add it.
	Candidate bool `json:"candidate,omitempty"`
}

// A Span is a link of a Layout, between the nodes with these indices.
type Span struct {
	ID   string `json:"id"`
	From int    `json:"from"`
	To   int    `json:"to"`
	// OneWay says that the link works only from From to To.
	OneWay bool `json:"one_way,omitempty"`
	// Candidate says that the link, or one of its ends, is not built.
	Candidate bool `json:"candidate,omitempty"`
	// Bend is how far the link's middle is drawn to the left of the straight
	// line, as a share of its length. It is for whoever draws it to choose.
	Bend float64 `json:"bend,omitempty"`
}
