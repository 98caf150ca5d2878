package report

import (
	"fmt"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

func checked() *result.Document {
	doc := &result.Document{TimeUnit: "h"}
	for _, check := range []result.Text{"right", "wrong"} {
		for i, off := range []float64{0, 0.1, -0.5, 0.2} {
			row := result.Row{Measure: "reliability", At: number(float64(i)), Check: check, Verdict: result.Agrees,
				Analytic: &result.Analytic{Kind: result.Claim, RelativeError: number(0)}}
			if check == "wrong" && off != 0 {
				row.Verdict, row.Analytic.RelativeError = result.Disagrees, number(off)
			}
			doc.Results = append(doc.Results, row)
		}
	}
	return doc
}

func TestEachCheckIsSummedUp(t *testing.T) {
	wantAll(t, table(t, checked()), `Check "right" of reliability: 4 agree; worst relative error 0%.
Check "wrong" of reliability: 1 agrees, 3 DISAGREE; worst relative error -50% (at 2 h).
Verdicts: 5 agree, 3 DISAGREE.`)
}

func TestAWorstErrorIsReadableAtAnySize(t *testing.T) {
	for off, want := range map[float64]string{1e-7: "error under 0.001%.", 2.0024e73: "error +2.0e75% (at 0 h)."} {
		doc := checked()
		doc.Results[0].Analytic.RelativeError = number(off)
		wantAll(t, table(t, doc), want)
	}
}

func TestWholeDaysAreAlsoGivenAsSuch(t *testing.T) {
	doc := &result.Document{TimeUnit: "h"}
	for _, hours := range []float64{0, 720, 26280} {
		doc.Results = append(doc.Results, result.Row{Measure: "reliability", At: number(hours), Analytic: exact(1)})
	}
	wantAll(t, table(t, doc), "at 0 h   ", "at 720 h (30 d)", "at 26280 h (3 y)")
	doc.Results[0].At = number(10)
	if strings.Contains(table(t, doc), "(30 d)") {
		t.Error("days are given on a curve that is not read in days")
	}
}

func TestShortenKeepsEveryDisagreementUnderItsName(t *testing.T) {
	doc := checked()
	doc.Measures = testMeasures
	s := NewSheet(doc, Groups(doc))
	dropped := s.Shorten(2)
	if got := fmt.Sprint(s.Lines); dropped != 5 || len(s.Lines) != 6 || !strings.Contains(s.Lines[2].Text, "reliability: wrong") {
		t.Errorf("dropped %d, and kept %s", dropped, got)
	}
}

func TestLabelsStandBesideIDs(t *testing.T) {
	doc := &result.Document{Network: result.Network{Labels: map[string]string{"1": "Wien", "n-2": "Graz"}}}
	for _, id := range []result.Text{"1", "3", "1-n-2#2"} {
		doc.Results = append(doc.Results, result.Row{Measure: "birnbaum", Of: id, Analytic: exact(0.5)})
	}
	wantAll(t, table(t, doc), "  1 (Wien) ", "  3   ", "  1-n-2#2 (Wien – Graz) ")
}

func TestATableWithNoValuesLeadsWithTheReason(t *testing.T) {
	doc := &result.Document{}
	for i := range 100 {
		doc.Results = append(doc.Results, result.Row{Measure: "birnbaum", Of: result.Text(fmt.Sprint(i)), Note: "both", Notes: []string{"not solved; too large", "not simulated"}})
	}
	if _, got, _ := strings.Cut(table(t, doc), "\n\n"); got != "birnbaum has no value:\n  not solved; too large\n  not simulated\n" {
		t.Errorf("got:\n%s", got)
	}
}

func TestASweptKeyIsShownWithItsUnit(t *testing.T) {
	doc := sweep(4)
	doc.SweptUnits = map[string]string{"parameters.mu": "h"}
	wantAll(t, table(t, doc), "  mu (h)  ")
	if got := Where(doc, doc.Results[1].Point, doc.Swept); got != "run.clocks = auto, mu = 2 h" {
		t.Errorf("got %q", got)
	}

}

func TestACurveSaysOnceWhomItCovers(t *testing.T) {
	doc := &result.Document{TimeUnit: "h"}
	for hours := range 3 {
		doc.Results = append(doc.Results, result.Row{Measure: "reliability", At: number(float64(hours)), Analytic: exact(1), Covers: &result.Coverage{Nodes: 3, AllNodes: 7}})
	}
	if got := table(t, doc); !strings.Contains(got, "\nreliability (covers 3 of 7 nodes)\n") || strings.Count(got, "covers 3 of 7") != 1 {
		t.Errorf("all rows cover the same:\n%s", got)
	}
	doc.Results[2].Covers = &result.Coverage{Nodes: 4, AllNodes: 7}
	if got := table(t, doc); strings.Count(got, "covers 3 of 7") != 2 || strings.Count(got, "covers 4 of 7") != 1 {
		t.Errorf("one row covers more:\n%s", got)
	}
}
