package mission_test

import (
	"math"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

func TestALateMissionMeetsTheWorldAsItIsThen(t *testing.T) {
	// The relay lives to the start with chance e⁻², and through ten slots with e⁻⁰·¹.
	doc := scenariotest.Run(t, line, "mission.start=2", "mission.transmit_probability=0", "network.nodes.b.mttf=1",
		`measures=["path_probability", "mission_reliability"]`, "run.replications=20000")
	scenariotest.Near(t, scenariotest.Row(t, doc, "path_probability"), math.Exp(-2))
	scenariotest.Near(t, scenariotest.Row(t, doc, "mission_reliability"), math.Exp(-0.1))
}

func TestALateMissionOnATrace(t *testing.T) {
	// The target comes from out of reach, at 1 m/s.
	path := scenariotest.Write(t, `
time_unit = "s"
measures = ["mission_reliability", "mission_delay", "mean_hops", "mean_distance"]
network.terminals = [0, 2]
radio = { model = "disk", range = 100 }
mobility = { model = "trace", file = "a.movements" }
`+table, "a.movements", "0 0 0\n0 90 0\n0 1000 0 1000 0 0\n")
	for _, c := range []struct {
		start          string
		hops, distance float64
	}{{"850.3", 2, 149.7}, {"950.7", 1, 49.3}} {
		// With two hops the last packet arrives just as the reservation ends.
		doc := scenariotest.RunFile(t, path, "mission.start="+c.start, "mission.transmit_probability=0", "mission.reservation=0.1")
		for measure, want := range map[string]float64{"mission_reliability": 1, "mission_delay": 0.05 * c.hops, "mean_hops": c.hops, "mean_distance": c.distance} {
			if got := value(t, doc, measure); math.Abs(got-want) > 1e-9 {
				t.Errorf("from %s s, %s = %v, want %v", c.start, measure, got, want)
			}
		}
	}
}

// Reflection keeps the nodes uniform, so the chance of one hop stays that of a
// pair in range. The paper's rule drives them to the walls.
func TestOnlyThePapersWallRuleMakesTheStartMatter(t *testing.T) {
	const uniform = 0.2147933388
	for wall, alike := range map[string]bool{"reflect": true, "uniform": false} {
		doc := scenariotest.Run(t, paper, "mission.start=700", "mission.max_hops=1", "network.random_nodes=2", "mobility.start=placed",
			"mobility.wall="+wall, `measures=["path_probability"]`, "run.replications=20000")
		s := scenariotest.Row(t, doc, "path_probability").Simulated
		if z := math.Abs(float64(s.Value)-uniform) / float64(s.Stderr); z < 4.9 != alike {
			t.Errorf("wall = %s: %v is %.1f standard errors from %v", wall, s.Value, z, uniform)
		}
	}
}
