package main

import (
	"encoding/base64"
	"html"
	"regexp"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios"
)

// reportOn returns a scenario's report, with the text of its figures in place of their data.
func reportOn(t *testing.T, name string, overrides ...string) string {
	t.Helper()
	s, err := scenarios.Load(name, append(overrides, "run.method=analytic")...)
	if err != nil {
		t.Fatal(err)
	}
	doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	run, err := (&outputFlags{drawing: t.Context()}).illustrate(s, doc)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := writeReport(t.Context(), &out, s, *run); err != nil {
		t.Fatal(err)
	}
	body, _, _ := strings.Cut(html.UnescapeString(out.String()), `<script type="module">`)
	return regexp.MustCompile(`svg\+xml;base64,[^"]*`).ReplaceAllStringFunc(body, func(picture string) string {
		svg, _ := base64.StdEncoding.DecodeString(picture[strings.Index(picture, ",")+1:])
		return string(svg)
	})
}

func TestAReportSaysWhatIsTrueOfItsRun(t *testing.T) {
	const replay, criterion = `id="trace"`, "The network is up while"
	for _, c := range []struct {
		name      string
		overrides []string
		// has are in the order of the page.
		has, lacks []string
	}{
		{"yearly-limit", nil, []string{"Promise a customer", "This run sets", "breaks the 8.76 h limit in 40.1% of years", "the limit, 8.76 h", replay, criterion}, []string{"Try:"}},
		{"yearly-limit", []string{`sweep={"sla.max_downtime"=["4h","9h"]}`}, []string{"Chance of breaking the downtime limit: "}, []string{"h limit in", "the limit, "}},
		{"gateway-mesh", nil, []string{"served worst is oak", "never served", "Share of time without service", `id="atlas"`}, nil},
		{"region-six-nodes", []string{`measures=["hit_probability"]`}, []string{"most exposed node is 3", "A strike fails"}, []string{replay, criterion}},
		{"region-storms", nil, []string{replay, "The first strike", "every node within its radius"}, nil},
		{"region-storms", []string{"parameters.storms=1e-9"}, nil, []string{replay}},
		{"mission-design", nil, []string{"of missions succeed"}, []string{replay, criterion}},
		{"lesson-speed-decay", nil, []string{"Stationary start", replay, `"network":null`}, []string{criterion, "Answer:", "Lab:"}},
	} {
		whole := reportOn(t, c.name, c.overrides...)
		rest := whole
		for _, want := range c.has {
			_, after, found := strings.Cut(rest, want)
			if !found {
				t.Errorf("%s %v lacks %q, or has it too early", c.name, c.overrides, want)
				continue
			}
			rest = after
		}
		for _, unwanted := range c.lacks {
			if strings.Contains(whole, unwanted) {
				t.Errorf("%s %v has %q", c.name, c.overrides, unwanted)
			}
		}
	}
}
