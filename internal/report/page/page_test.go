package page

import (
	"crypto/sha256"
	"encoding/base64"
	"html"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/scenarios/result"
)

const markup = `</script><img src=x onerror="alert(1)">`

var measures = []result.Measure{{Name: "availability", Probability: true, Definition: "The share of time up."}}

func run(paper, verdict string) Run {
	doc := &result.Document{
		Title: markup, Paper: paper, Confidence: 0.95, Notes: []string{markup}, Inputs: []result.Input{{File: markup, SHA256: "c0ffee"}},
		Assumptions: []string{"All parts start up."}, Warnings: result.Warnings{{Code: "cut-off", Text: markup}},
		Results: []result.Row{{
			Measure: "availability", Check: markup, Verdict: result.Text(verdict),
			Simulated: &result.Simulated{Value: 0.766, Low: 0.764, High: 0.768},
			Analytic:  &result.Analytic{Value: 0.76551, Kind: result.Exact},
			Published: &result.Published{Value: 0.765, Source: "Table I", Note: "truncated, not rounded"},
		}},
	}
	layout := &result.Layout{Nodes: []result.Site{{ID: markup}, {ID: "b"}}, Links: []result.Span{{ID: markup, To: 1}}}
	doc.Measures = measures
	return Run{Name: markup, Doc: doc, Scenario: markup, Figures: figure.All(doc, nil), Trace: &result.Trace{Layout: layout, Until: 1}}
}

// check wants a page to hold each string, with no markup from users and no remote address.
func check(t *testing.T, page string, err error, wants ...string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`<img src=x|https?:|(src|href)="[^d#]|ZgotmplZ`).FindString(page); found != "" {
		t.Errorf("the page holds %q", found)
	}
	for _, want := range wants {
		if !strings.Contains(html.UnescapeString(page), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestReport(t *testing.T) {
	var out strings.Builder
	err := Report(&out, run("", result.Agrees))
	script := regexp.MustCompile(`(?s)<script type="module">(.*?)</script>`).FindStringSubmatch(out.String())
	if script == nil {
		t.Fatalf("no script; error %v", err)
	}
	sum := sha256.Sum256([]byte(script[1]))
	check(t, out.String(), err, markup, "” agrees with the results.", "of availability: 1 agrees.", "0.7660 ± 0.0020", "The share of time up.", "All parts start up", "c0ffee",
		"</div>\n<p class=\"warning\">Warning (cut-off): ", "data:image/svg+xml", "script-src 'sha256-"+base64.StdEncoding.EncodeToString(sum[:]))
}

func TestAFitOpensWithItsLawsInWords(t *testing.T) {
	fit := &result.Fit{TimeUnit: "h", Confidence: 0.95, Words: result.Words{Description: []string{markup}}, Classes: []result.FitClass{
		{Name: markup, Of: "nodes", Parts: 5, Failures: 20, MTTF: &result.FitValue{Value: new(result.Number(2400)), Low: 1440, High: new(result.Number(3600))}},
		{Name: "links", Of: "links", Parts: 19, MTTF: &result.FitValue{Low: 43800}},
	}}
	var out strings.Builder
	err := Fit(&out, fit, nil)
	check(t, out.String(), err, "<p>"+markup, "Nodes of class "+markup, "one works for 100 days (60 to 150).", "The log shows no failure. If the monitor watches these, on average one works for at least 5 years.")
}

func TestAPlanOpensWithItsAdvice(t *testing.T) {
	doc := &result.Document{Confidence: 0.95, Measures: []result.Measure{{Name: "m", Probability: true, Sentence: "It is up {value} of the time"}}, Plan: &result.Plan{
		Objective: "m", Advice: "Buy " + markup + ".", Status: result.Interrupted, Baseline: new(result.Number(0.9)), BaselineQuality: &result.Quality{Kind: result.Exact},
		Best: &result.Best{Value: 0.95, Method: result.Greedy, Quality: result.Quality{Kind: result.BySimulation, Stderr: 0.005}},
	}}
	var out strings.Builder
	err := Report(&out, Run{Doc: doc})
	check(t, out.String(), err, "these answers are partial", "Buy "+markup+". <small>the best that a greedy search found", "It is up 90% of the time.", "It is up 95.0% (94.0 to 96.0) of the time.")
}

func TestAPlansTablesAreTables(t *testing.T) {
	exact := result.Quality{Kind: result.Exact}
	plan := result.Plan{
		Objective: "m", Better: "higher", Baseline: new(result.Number(1)), BaselineQuality: &exact, Notes: []string{"A remark."},
		Alone: []result.Choice{{Name: markup, Rank: 1, Value: 3, Gain: 2, Quality: exact}},
		Steps: []result.Step{{Add: []string{"b"}, Value: 3, Gain: 2, Quality: exact}},
	}
	for _, doc := range []*result.Document{{Plan: &plan}, {Plans: []result.Plan{plan, plan}}} {
		var out strings.Builder
		err := Report(&out, Run{Doc: doc})
		check(t, out.String(), err, "Objective: higher m.", "<li>A remark.</li>", "<code>dessim plan</code>",
			"<tr><th>rank</th><th>choice</th><th>gain in m</th><th>m</th></tr>", "<tr><td>1</td><td>"+markup+"</td><td>2.00</td><td>3</td></tr>",
			"<tr><td>0</td><td>nothing</td><td>1</td><td></td></tr>")
	}
}

func TestBook(t *testing.T) {
	Manual = fstest.MapFS{"models/region.md": {Data: []byte("## Errata of Rak\n\n| Where | Problem |\n|---|---|\n| Eq. 5 | `P(a \\| b)` |\n\n" +
		"## Errata of Rakov\n\n| Another paper's |\n")}}
	var out strings.Builder
	err := Book(&out, []Run{run("", result.Agrees), run("Rak 2014", result.Disagrees), run("Rak 2014", result.Agrees)})
	book := out.String()
	check(t, book, err, "there are disagreements in", "2 agree, 1 DISAGREES", `chapter-1">Rak 2014</h2>`, `chapter-2">Other scenarios</h2>`, "<td>0.76551</td>", "<td>0.765 [1]</td>",
		"Rak 2014, Table I: truncated, not rounded", "<th>Problem</th></tr>\n<tr><td>Eq. 5</td><td>P(a | b)</td></tr>\n</table>")
	if top, _, _ := strings.Cut(book, "<table>"); strings.Count(top, "Warning (cut-off)") != 3 {
		t.Error("the warnings do not head the book")
	}
	if strings.Contains(book, "Another paper") || strings.Count(book, "<h3>Errata") != 1 {
		t.Error("errata stand in the wrong chapter")
	}
}
