package topology_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// A triangle whose direct link from s to t carries 2.
const triangle = `
measures = ["availability"]
failure.links.availability = 0.9
run.method = "analytic"
[network]
links = [{ from = "s", to = "t", capacity = 2 }, ["s", "a"], ["t", "a"]]
`

func TestCriteriaOnATriangle(t *testing.T) {
	const p, q, pair = 0.9, 0.1, `terminals = ["s", "t"]` + "\n"
	for keys, want := range map[string]float64{
		pair:                                     p + q*p*p,
		pair + "directed = true":                 p,
		pair + "max_hops = 1":                    p,
		pair + "min_flow = 3":                    p * p * p,
		"at_least = 2":                           1 - q*q*q,
		"at_least_share = 0.6":                   1 - q*q*q,
		`gateways = ["s"]` + "\nat_least = 1":    1 - q*q,
		`gateways = ["s"]` + "\ndirected = true": p * (1 - q*q),
		`gateways = ["t"]` + "\ndirected = true\nat_least = 1": p,
	} {
		doc := scenariotest.Run(t, triangle+keys)
		if got := doc.Results[0].Analytic; got.Kind != result.Exact || math.Abs(float64(got.Value)-want) > 1e-12 || len(doc.Warnings) > 0 {
			t.Errorf("%s: got %+v with %v, want %v", keys, got, doc.Warnings, want)
		}
	}
}

func TestBadCriteriaAreRefused(t *testing.T) {
	for keys, word := range map[string]string{
		"directed = true":     "source",
		"max_hops = 2":        "source",
		"min_flow = 2":        "source",
		"at_least = 4":        "from 1 to 3",
		"at_least = 0":        "at_least",
		"at_least_share = 0":  "always be up",
		"at_least_share = 80": "0.8",
		"max_hops = 1.5":      "max_hops",
		"min_flow = -1":       "min_flow",
		"at_least_share = 0.5\nterminals = [\"s\"]\nnodes = [{ id = \"s\", weight = 0 }]": "weight 0",
	} {
		scenariotest.Refused(t, triangle+keys, word)
	}
	traffic := "\n[traffic]\n" + `flows = [{ from = "s", to = "t", bytes = 100, interval = "1s" }]`
	scenariotest.Refused(t, strings.Replace(triangle, `["availability"]`, `["packet_delay"]`+"\nrun.horizon = \"5s\"", 1)+"gateways = [\"s\"]\ndirected = true"+traffic, "one-way")
}

func TestACriterionThatCannotHoldSaysSo(t *testing.T) {
	doc := scenariotest.Run(t, triangle+`terminals = ["t", "s"]`+"\ndirected = true")
	if len(doc.Warnings) != 1 || !strings.Contains(doc.Warnings[0].Text, "no service for node s") || doc.Results[0].Analytic.Value != 0 {
		t.Errorf("got %v with %v", doc.Results[0].Analytic, doc.Warnings)
	}
}

func TestAFilesArcsAreLinksOfTheirOwn(t *testing.T) {
	path := scenariotest.Write(t, `
measures = ["availability"]
run.method = "analytic"
network = { file = "n.dot", directed = true, terminals = ["a", "b"] }
failure.rules = [{ links = [["a", "b"]], availability = 0.9 }, { links = ["b-a"], availability = 0.6 }]`, "n.dot", "digraph { a -> b; b -> a }")
	for terminals, want := range map[string]result.Number{`["a", "b"]`: 0.9, `["b", "a"]`: 0.6} {
		if got := scenariotest.RunFile(t, path, "network.terminals="+terminals).Results[0].Analytic.Value; got != want {
			t.Errorf("%s: got %v, want %v", terminals, got, want)
		}
	}
}

func TestInspectAndExplainFollowTheCriterion(t *testing.T) {
	source, err := scenarios.Open("hop-limit", scenarios.SourceOptions{}) // two hops
	if err != nil {
		t.Fatal(err)
	}
	var points []string
	for _, p := range source.Inspect().SinglePoints {
		points = append(points, fmt.Sprint(p.ID, p.Behind.IDs))
	}
	if slices.Sort(points); strings.Join(points, " ") != "e-g[e] g-a[a] g-c[c] g[a b c d e]" {
		t.Errorf("single points %v", points)
	}
	s, err := scenarios.Load("least-flow")
	if err != nil {
		t.Fatal(err)
	}
	e, err := scenarios.Explain(t.Context(), s, scenarios.ExplainOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var cuts []string
	for _, c := range e.Cuts {
		cuts = append(cuts, strings.Join(c.Links, "+"))
	}
	if slices.Sort(cuts); strings.Join(cuts, " ") != "fibre+core-hill fibre+core-mast+hill-mast fibre+hill-site fibre+mast-site" {
		t.Errorf("cuts %v", cuts)
	}
}

func TestAPlanFollowsTheCriterion(t *testing.T) {
	const source = `
failure.links.availability = 0.9
plan = { objective = "availability", candidate_links = ["detour", "direct"], budget = 1 }
[network]
terminals = ["s", "t"]
links = [
  ["s", "t"], { from = "s", to = "a", availability = 1 },
  { from = "a", to = "t", id = "detour", cost = 1 }, { from = "s", to = "t", id = "direct", cost = 1, availability = 0.5 },
]
`
	for keys, want := range map[string]string{"": "detour", "max_hops = 1": "direct"} {
		s, err := scenarios.Load(scenariotest.Write(t, source+keys))
		if err != nil {
			t.Fatal(err)
		}
		doc, err := scenarios.Plan(t.Context(), s, scenarios.Options{})
		if err != nil || !slices.Equal(doc.Plan.Best.Add, []string{want}) {
			t.Errorf("%q: got %+v, %v, want %s", keys, doc.Plan.Best, err, want)
		}
	}
}

func TestUsersThatTheCriterionNeverServesAreNamed(t *testing.T) {
	const chain = `
measures = ["served_share"]
failure.links.availability = 0.9
run.method = "analytic"
[network]
gateways = ["g"]
links = [{ from = "g", to = "a", capacity = 2 }, ["b", "a"]]
`
	for _, key := range []string{"directed = true", "max_hops = 1", "min_flow = 2"} {
		doc := scenariotest.Run(t, chain+key)
		got := float64(doc.Results[0].Analytic.Value)
		if len(doc.Warnings) != 1 || !strings.Contains(doc.Warnings[0].Text, "no service for node b") || math.Abs(got-1.9/3) > 1e-12 {
			t.Errorf("%s: got %v with %v", key, got, doc.Warnings)
		}
	}
	if doc := scenariotest.Run(t, chain+"max_hops = 2"); len(doc.Warnings) > 0 {
		t.Errorf("everyone is served, and yet %v", doc.Warnings)
	}
}

func TestAnExportSaysWhatItLosesOfTheCriterion(t *testing.T) {
	for name, word := range map[string]string{"one-way-links": "", "least-flow": "min_flow"} {
		source, err := scenarios.Open(name, scenarios.SourceOptions{})
		if err != nil {
			t.Fatal(err)
		}
		_, losses, err := source.Export(nil)
		losses = slices.DeleteFunc(losses, func(loss string) bool { return loss == "the terminals are not marked" })
		if err != nil || len(losses) != min(1, len(word)) || !strings.Contains(strings.Join(losses, ""), word) {
			t.Errorf("%s: got %q, %v", name, losses, err)
		}
	}
}

func TestAOneWayLinkThatDisplacesATwoWayOneIsNamed(t *testing.T) {
	const common = `
measures = ["point_availability"]
failure.links.availability = 0.9
run = { times = [1], method = "analytic", max_events = 10000 }
network.directed = true
network.terminals = ["s", "t"]
network.nodes = [{ id = "s", x = 0, y = 0 }, { id = "t", x = 9, y = 9 }]
`
	for name, tables := range map[string]string{
		"radio": "network.random_nodes = 1\nnetwork.area = [9, 9]\n" + `radio = { model = "disk", range = 8 }`,
		"trace": `mobility = { model = "contacts", file = "c.csv" }`,
	} {
		path := scenariotest.Write(t, common+tables, "c.csv", "a,b,start (h),end (h)\ns,n1,0,2\nn1,t,0,2\n")
		for links, want := range map[string]bool{`[["n1", "s"]]`: true, `[["n1", "s"], ["s", "n1"]]`: false, `[["t", "s"]]`: false} {
			warnings := scenariotest.RunFile(t, path, "network.links="+links).Warnings
			if slices.ContainsFunc(warnings, func(w result.Warning) bool { return w.Code == "one-way" }) != want {
				t.Errorf("%s with %s: %v", name, links, warnings)
			}
		}
	}
}
