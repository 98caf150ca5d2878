package scenarios_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios"
)

const twoLinksSolved = `measures = ["availability", "mtbf"]
time_unit = "min"
[parameters]
mu = 1
nu = "=mu"
[network]
links = [["a", "b"], ["a", "b"]]
[run]
method = "analytic"
`

func TestASweptKeyHasTheUnitInWhichItWasRead(t *testing.T) {
	for tables, want := range map[string]map[string]string{
		"mttf = 9\n[sweep]\nfailure.links.mttr = [1, 2]":                    {"failure.links.mttr": "min"},
		"mttf = 9\n[sweep]\nfailure.links.repair_rate = [1, 2]\nseed = [1]": {"failure.links.repair_rate": "1/min"},
		"mttf = 9\nmttr = '= nu'\n[sweep]\nparameters.mu = [1, 2]":          {"parameters.mu": "min"},
		"mttf = 9\nmttr = '=1/mu'\n[sweep]\nparameters.mu = [1, 2]":         {},
		"failure_rate = '=mu'\nmttr = '=mu'\n[sweep]\nparameters.mu = [1]":  {},
	} {
		doc := run(t, load(t, twoLinksSolved+"[failure.links]\n"+tables), scenarios.Options{})
		if !maps.Equal(doc.SweptUnits, want) {
			t.Errorf("%s\ngives the units %v, want %v", tables, doc.SweptUnits, want)
		}
	}
}

func TestResultsDescribeThemselves(t *testing.T) {
	const repaired = twoLinksSolved + "[failure.links]\nmttf = 9\nmttr = 1\n"
	doc := run(t, load(t, repaired), scenarios.Options{})
	if len(doc.Measures) != 2 || doc.Measures[1].Title != "Mean time between failures" {
		t.Errorf("the measures are %+v", doc.Measures)
	}
	if row := doc.Results[0]; len(row.Notes) == 0 || strings.Join(row.Notes, "; ") != string(row.Note) {
		t.Errorf("the notes %q are not the note %q", row.Notes, row.Note)
	}
	unrepaired := strings.Replace(repaired, `"availability", "mtbf"`, `"mtff"`, 1) + "[sweep]\nfailure.links.mttr = [1, 'inf']"
	for _, c := range []struct {
		scenario, words string
		want            bool
	}{
		{repaired, "as good as new", true},
		{repaired, "crew", false},
		{repaired, "gateway", false},
		{repaired + "[failure]\ncrews = 1", "crew", true},
		{unrepaired, "as good as new", false},
		{unrepaired, "start up", true},
	} {
		all := run(t, load(t, c.scenario), scenarios.Options{}).Assumptions
		if got := slices.ContainsFunc(all, func(a string) bool { return strings.Contains(a, c.words) }); got != c.want {
			t.Errorf("%s\nassumes %q; want %v for %q", c.scenario, all, c.want, c.words)
		}
	}
}

func TestEveryMeasureHasATitle(t *testing.T) {
	for _, m := range scenarios.Measures() {
		if m.Title == m.Name {
			t.Errorf("%s has no title", m.Name)
		}
	}
}
