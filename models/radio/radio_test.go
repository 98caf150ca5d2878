package radio

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

func TestNewRefusesMistakes(t *testing.T) {
	for words, o := range map[string]Options{
		"no kind of radio":         {Range: 1},
		"range is not positive":    {Kind: Disk, Range: math.NaN()},
		"psi is out of range":      {Kind: Shadowing, Range: 1, Psi: -1},
		"outage_time is out":       {Kind: Shadowing, Range: 1, OutageTime: -1},
		"no terrain":               {Kind: WiMAX},
		"no known term":            {Kind: WiMAX, Station: Station{Terrain: "A", AntennaHeight: 7, HeightCorrection: "x"}},
		"frequency_mhz is out of ": {Kind: WiMAX, Station: Station{Terrain: "A", AntennaHeight: 7, FrequencyMHz: 3.5}},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

// receding moves node 1 away at 100 m in a unit of time.
type receding struct{}

func (receding) Position(node int, t float64) (x, y float64) { return 100 * t * float64(node), 0 }

// With no shadowing, the link works just while it is within 250 m.
func TestALinkFollowsItsEndsHoweverTheyMove(t *testing.T) {
	r, err := New(Options{Kind: Shadowing, Range: 250})
	if err != nil {
		t.Fatal(err)
	}
	w := world.New(&network.Network{Nodes: []network.Node{{}, {X: 200}}, Links: []network.Link{{To: 1}}})
	c := r.NewChannel(w)
	w.Add(c)
	for _, step := range []struct {
		name  string
		do    func()
		works bool
	}{
		{"as described", func() { w.Begin(sim.Seeds{}, false) }, true},
		{"placed out of range", func() { w.Place(1, 300, 0) }, false},
		{"in the next replication", func() { w.Begin(sim.Seeds{}, false) }, true},
		{"under a mover", func() { w.SetMover(receding{}) }, true},
		{"moved out of range", func() { w.Run(3, 1) }, false},
	} {
		step.do()
		if got := c.Works(0); got != step.works {
			t.Errorf("%s: Works = %v", step.name, got)
		}
	}
}
