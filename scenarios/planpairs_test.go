package scenarios_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// TestAPlanBesideEveryFeature requires each exact value in a plan's table to be
// that of a plain run with the choice made. So the derivative pass must decline
// every feature under which it does not hold.
func TestAPlanBesideEveryFeature(t *testing.T) {
	path, compared := scenariotest.Write(t, ring, pairFiles...), 0
	for _, f := range features {
		if slices.ContainsFunc(f.sets, func(s string) bool { return strings.HasPrefix(s, "plan") || strings.HasPrefix(s, "sweep") }) {
			continue
		}
		plan := func(candidates string) []string {
			return slices.Concat(failing, f.needs, f.sets, []string{
				`measures=["availability"]`, "run.method=analytic", `network.nodes.x.weight=0`,
				`plan={ objective = "availability", steps = 0, options = [{ name = "masts", set = { "failure.links.mttf" = 9 } }], ` + candidates + " }",
			})
		}
		for _, candidates := range []string{`candidates = ["x"]`, `candidate_links = ["s-a"]`} {
			s, err := scenarios.Load(path, plan(candidates)...)
			var doc *result.Document
			if err == nil {
				doc, err = scenarios.Plan(t.Context(), s, scenarios.Options{Workers: 1})
			}
			if _, refused := errors.AsType[*scenarios.Error](err); refused || err == nil && doc.Plan.BaselineQuality.Kind != result.Exact {
				break
			} else if err != nil {
				t.Fatal(f.name, err)
			}
			for _, c := range doc.Plan.Alone {
				made := map[bool]string{true: "failure.links.mttf=9", false: "plan.built=1"}[c.Type == "option"]
				want := scenariotest.RunFile(t, path, append(plan(candidates), made)...).Results[0].Analytic
				compared++
				if c.Kind != want.Kind || c.Kind == result.Exact && !(math.Abs(float64(c.Value-want.Value)) < 1e-10) {
					t.Errorf("%s: %s gives %v (%s) in the plan, and %+v in a run", f.name, c.Name, c.Value, c.Kind, want)
				}
			}
		}
	}
	if compared < 80 {
		t.Errorf("only %d values were compared", compared)
	}
}
