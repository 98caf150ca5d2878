package result

// A Trace is the start of one replication, short enough to be replayed.
type Trace struct {
	// Layout has the nodes as they stand at time 0, and every link that is
	// ever present.
	Layout *Layout `json:"layout"`
	// Until is the time at which the trace ends, in Unit. With no Unit, time
	// counts independent observations.
	Until float64 `json:"until"`
	Unit  string  `json:"unit"`
	// Note says what a viewer should know, such as what is left out.
	Note string `json:"note"`
	// Beside says that the run is beside the point: it lacks what the measures
	// are about, as when a strike or a mission is outside the world's time.
	// Unjudged says that no measure asks whether the network is up.
	Beside   bool `json:"beside,omitempty"`
	Unjudged bool `json:"unjudged,omitempty"`

	// Nodes, Links and Network hold the changes of each, in order of time.
	// Whatever has no change at time 0 starts Up.
	Nodes   []Change `json:"nodes"`
	Links   []Change `json:"links"`
	Network []Change `json:"network"`
	// CutOff holds the changes in whether each terminal is cut off: it is Down
	// while it works but is not served. Version 0.1.0 lacks it.
	CutOff []Change `json:"cut_off,omitempty"`
	// Frames holds x and y of each node in turn, at evenly spaced times from
	// 0 to Until. It is empty if no node moves.
	Frames [][]float32 `json:"frames"`
}

// A Change puts the node or link with this index into a new state.
type Change struct {
	Time  float64 `json:"t"`
	Index int     `json:"i"`
	State State   `json:"s"`
}

// A State is what a part, or the network, is at some time.
type State int

// States. A part is Absent if a plan has not added it, and a link also
// while its ends are out of range. A Spare works, and waits in standby.
const (
	Up State = iota
	Down
	Absent
	Spare
)
