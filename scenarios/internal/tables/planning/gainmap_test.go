package planning_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

// A relay in range of both ends adds a path of two links: 0.1 · 0.81.
const relayed = `
network.nodes = [{ id = "s", x = 0, y = 0 }, { id = "t", x = 1, y = 0 }, { id = "relay", x = 0.5, y = 0 }]
network.terminals = ["s", "t"]
radio = { model = "disk", range = 1 }
failure.links.availability = 0.9
[plan]
objective = "unavailability"
vary = { "network.nodes.relay.y" = [0, 2], "network.nodes.relay.x" = [-1, 3] }
map = { cells = 8 }
`

func TestTheGainByPosition(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, relayed))
	if err != nil {
		t.Fatal(err)
	}
	doc, err := scenarios.Plan(t.Context(), s, scenarios.Options{})
	if err != nil || len(doc.Maps) != 1 || len(doc.Maps[0].X) != 8 || len(doc.Maps[0].Y) != 4 {
		t.Fatalf("the plan gave %+v (%v)", doc, err)
	}
	check := func(x, y, got float64) {
		want := 0.0
		if math.Hypot(x, y) <= 1 && math.Hypot(x-1, y) <= 1 {
			want = 0.081
		}
		if math.Abs(got-want) > 1e-12 {
			t.Errorf("the gain at (%v, %v) is %v, want %v", x, y, got, want)
		}
	}
	m := doc.Maps[0]
	for j, row := range m.Values {
		for i, gain := range row {
			check(m.X[i], m.Y[j], gain)
		}
	}
	check(m.Worst.X, m.Worst.Y, 0.081)
	check(m.Worst.X, m.Worst.Y, float64(m.Worst.Value))
	scenariotest.Refused(t, strings.Replace(relayed, "relay.y", "t.y", 1), "two coordinates of one node")
}
