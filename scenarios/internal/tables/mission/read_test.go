package mission_test

import (
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mission"
)

// No table can yet give a network that only the model declines, so a model of
// the test's own does.
func TestWhatTheModelDeclinesIsRefusedOnReading(t *testing.T) {
	for _, c := range []struct {
		source, words string
		change        func(*study.Point)
	}{
		{line, "two different nodes", func(p *study.Point) { p.Network.Terminals = []int{0, 0} }},
		{paper + `assumptions = "analytic"`, "in an area", func(p *study.Point) { p.Network.Width = 0 }},
	} {
		var models []study.Model
		for _, m := range catalog.Models {
			if len(m.Measures) > 0 && m.Measures[0] == mission.Model.Measures[0] {
				models = append(models, study.Model{Read: c.change})
			}
			models = append(models, m)
		}
		doc, err := config.Parse("test.toml", []byte(c.source), nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := study.Read(doc, models, study.Custom{}); err == nil || !strings.Contains(err.Error(), "[mission] cannot run") || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want a refusal with %q", err, c.words)
		}
	}
}
