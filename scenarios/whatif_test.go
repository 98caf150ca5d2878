package scenarios_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/formats"
)

// A ring g, a, b, c, with a spur from b to d. The roof is a candidate.
const ringWithSpur = `

[network]
nodes = [
  { id = "g", weight = 0, lat = 50, lon = 8 }, { id = "a", weight = 1, lat = 50.01, lon = 8, tags.label = "Abbey" }, { id = "b", weight = 2, lat = 50.01, lon = 8.01 },
  { id = "c", weight = 4, lat = 50, lon = 8.01 }, { id = "d", weight = 8, lat = 50.02, lon = 8.02 }, { id = "roof", lat = 50.02, lon = 8 },
]
links = [["g", "a"], ["a", "b"], ["b", "c"], ["c", "g"], { from = "b", to = "d", id = "d" }, ["g", "roof"], ["roof", "d"], ["a", "c"]]
gateways = ["g"]
[failure]
links.availability = 0.9
groups = [{ name = "duct", links = ["a-b", "b-c"], availability = 0.99 }]
[plan]
objective = "served_share"
candidates = ["roof"]
candidate_links = ["a-c"]
`

func openRing(t *testing.T, overrides ...string) *scenarios.Source {
	t.Helper()
	source, err := scenarios.Open(scenariotest.Write(t, ringWithSpur), scenarios.SourceOptions{Overrides: overrides})
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func TestWhatIf(t *testing.T) {
	for _, c := range []struct{ override, down, want string }{
		{"seed=1", "g-c", "[] 0 true: g-a a a-b b b-c"},
		{"seed=1", "Abbey", "[a] 1 false: c-g c b-c"},
		{"seed=1", "duct", "[b d] 10 false: g-a c-g"},
		{"seed=1", "node:d,g-a", "[d] 8 false: c-g c b-c b a-b"},
		{"seed=1", "g", "[g a b c d] 15 false:"},
		{"network.max_hops=2", "g-a", "[a] 1 false: c-g c b-c"},
		{"network.at_least=3", "link:d", "[d] 8 true:"},
		{"network.gateways=[]", "b", "[b d] 10 false: g-a g c-g"},
	} {
		in, err := openRing(t, c.override).InspectDown(c.down)
		if err != nil {
			t.Fatal(err)
		}
		var points []string
		for _, p := range in.WhatIf.SinglePoints {
			points = append(points, p.ID)
		}
		facts, wanted, _ := strings.Cut(c.want, ":")
		if got := fmt.Sprint(in.WhatIf.Lost, in.WhatIf.LostWeight, in.WhatIf.Up); got != facts || !sameWords(points, strings.Fields(wanted)) {
			t.Errorf("%s, %s down: %s: %v, want %s", c.override, c.down, got, points, c.want)
		}
	}
	for down, want := range map[string]string{"Abey": "did you mean Abbey", "d": "node:d, link:d", "roof": "is a candidate", "a,": "no node"} {
		_, err := openRing(t).InspectDown(down)
		if _, ok := errors.AsType[*scenarios.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", down, err, want)
		}
	}
}

func sameWords(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

func TestCandidatesAreNeverShownAsBuilt(t *testing.T) {
	source := openRing(t, `measures=["node_availability"]`)
	var marked []string
	layout := source.Scenario.Layout()
	for _, link := range layout.Links {
		if link.Candidate {
			marked = append(marked, link.ID)
		}
	}
	if !layout.Nodes[5].Candidate || layout.Nodes[4].Candidate || !sameWords(marked, []string{"g-roof", "roof-d", "a-c"}) {
		t.Errorf("nodes %+v, links %v", layout.Nodes, marked)
	}
	doc, err := source.PartResults(t.Context(), scenarios.Options{})
	if err == nil {
		doc.Plan, err = source.RankCandidates(t.Context(), scenarios.Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	n, _, err := source.Export(doc)
	if err != nil {
		t.Fatal(err)
	}
	roof, d := n.Nodes[5].Tags, n.Nodes[4].Tags
	if roof["plan_rank"] != "1" || roof["status"] != "planned" || roof["node_availability"] != "" || n.Links[7].Tags["plan_rank"] != "2" ||
		n.Links[5].Tags["candidate"] != "true" || d["candidate"] != "" || d["node_availability"] == "" || source.Network.Nodes[5].Tags["candidate"] != "" {
		t.Errorf("nodes %+v, links %+v", n.Nodes, n.Links)
	}
	for format, style := range map[string]string{"dot": `"style"="dashed"`, "geojson": "#009e73"} {
		var out strings.Builder
		if _, err := formats.Write(&out, n, format); err != nil || strings.Count(out.String(), style) != 4 {
			t.Errorf("%v:\n%s", err, &out)
		}
	}
}
