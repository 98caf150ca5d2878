package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"image/png"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

var testMeasures = []result.Measure{
	{Name: "reliability", Title: "reliability", SurvivalOf: "time to first failure", Mean: "mtff", Curve: "time", Axis: "time", AxisUnit: "time", Probability: true, Better: "higher"},
	{Name: "point_availability", Title: "point_availability", Curve: "time", Axis: "time", AxisUnit: "time", Probability: true, Better: "higher"},
	{Name: "mission_delay_cdf", Title: "mission_delay_cdf", Curve: "time", Axis: "delay", AxisUnit: "time", Probability: true, Better: "higher"},
	{Name: "unavailability", Title: "unavailability", Probability: true, Better: "lower"},
	{Name: "mtff", Title: "mtff", Unit: "time", Better: "higher"},
	{Name: "mtbf", Title: "mtbf", Unit: "time", Better: "higher"},
	{Name: "birnbaum", Title: "birnbaum", Each: "part", Better: "lower"},
}

func described(doc *result.Document) *result.Document {
	doc.Measures = testMeasures
	return doc
}

const hostile = `<script>alert("é&µ")</script>` + "\x1b"

func row(measure string, exact float64) result.Row {
	v := exact * 1.01
	return result.Row{
		Measure: measure, Verdict: result.Agrees,
		Simulated: &result.Simulated{Value: result.Number(v), Low: result.Number(0.97 * v), High: result.Number(1.03 * v)},
		Analytic:  &result.Analytic{Value: result.Number(exact), Kind: result.Exact},
	}
}

func curve(measure string, points int, f func(t float64) float64) []result.Row {
	var rows []result.Row
	for i := range points {
		t := 40 * float64(i) / float64(points-1)
		r := row(measure, f(t))
		r.At = new(result.Number(t))
		rows = append(rows, r)
	}
	return rows
}

// everything has one of each thing that can be drawn without a sweep.
func everything() (*result.Document, *result.Layout) {
	doc := &result.Document{TimeUnit: "h", Confidence: 0.95}
	doc.Results = slices.Concat(
		curve("reliability", 21, func(t float64) float64 { return 0.95 * math.Exp(-t*t/300) }),
		curve("point_availability", 21, func(t float64) float64 { return 0.8 + 0.15*math.Exp(-t/5) }),
		curve("mission_delay_cdf", 4, func(t float64) float64 { return t / 45 }),
		[]result.Row{row("mtff", 15), row("mtbf", 19)})
	doc.Results[len(doc.Results)-1].Unit, doc.Results[len(doc.Results)-2].Unit = "h", "h"
	for i, part := range []string{hostile, "b", "ab", "ab#2", "bc"} {
		r := row("birnbaum", math.Pow(0.2, float64(i+1)))
		r.Of = result.Text(part)
		doc.Results = append(doc.Results, r)
	}
	doc.Plan = &result.Plan{Objective: "availability",
		Steps: []result.Step{{Add: []string{hostile}, Gain: 0.1}, {Add: []string{"d8", "d9"}, Gain: 0.03}}}
	doc.Maps = []result.Map{{Title: "loss", Unit: "%", Radius: 30, X: []float64{0, 50, 100}, Y: []float64{0, 60},
		Values: [][]float64{{1, 2, 3}, {4, 5, 9}}, Worst: result.Spot{X: 100, Y: 60, Value: 9}}}
	return doc, report.Arrange(&result.Layout{
		Nodes: []result.Site{{ID: hostile, Gateway: true, Placed: true}, {ID: "b", X: 100, Y: 10, Placed: true}, {ID: "c", Terminal: true}},
		Links: []result.Span{{ID: "ab", From: 0, To: 1}, {ID: "ab#2", From: 1, To: 0}, {ID: "bc", From: 1, To: 2}},
	})
}

// words returns the text of an SVG figure, which must be well formed, hold no
// script and have only finite coordinates.
func words(t rapid.TB, f Figure) string {
	t.Helper()
	svg := f.SVG()
	if bad := regexp.MustCompile(`[ ,"ML][-+]?(NaN|Inf)|<script`).Find(svg); bad != nil {
		t.Fatalf("%s holds %q", f.Name, bad)
	}
	var all []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.Join(all, "|")
		} else if err != nil {
			t.Fatalf("%s: %v", f.Name, err)
		}
		if s, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(s)) > 0 {
			all = append(all, string(s))
		}
	}
}

func TestEachKindOfFigure(t *testing.T) {
	want := map[string]string{
		"reliability-and-point_availability": "probability", "reliability": "time (h)", "point_availability": "simulated, 95% interval",
		"mission_delay_cdf": "exact", "time-to-first-failure": "exponential", "mtff-and-mtbf": "time (h)", "agreement": "(%)",
		"birnbaum": `<script>alert("é`, "birnbaum-ranking": "ab#2", "plan": "2. d8, d9", "map": "loss (%)", "network": "gateway",
	}
	doc, layout := everything()
	figures := All(described(doc), layout)
	for _, f := range figures {
		if got := words(t, f); want[f.Name] == "" || !strings.Contains(got, want[f.Name]) {
			t.Errorf("%s: want %q in %s", f.Name, want[f.Name], got)
		}
	}
	if len(figures) != len(want) {
		t.Errorf("%d figures, want %d", len(figures), len(want))
	}
}

func TestFormats(t *testing.T) {
	doc, layout := everything()
	figures := All(described(doc), layout)
	f := figures[slices.IndexFunc(figures, func(f Figure) bool { return f.Name == "map" })]
	var picture, pdf bytes.Buffer
	if err := errors.Join(f.Write(&picture, "png"), f.Write(&pdf, "pdf")); err != nil {
		t.Fatal(err)
	}
	if config, err := png.DecodeConfig(&picture); err != nil || config.Width != 1500 {
		t.Errorf("PNG is %d wide, error %v; want 5 inches at 300 dpi", config.Width, err)
	}
	if !bytes.HasPrefix(pdf.Bytes(), []byte("%PDF-")) {
		t.Error("not a PDF")
	}
	if f.Write(io.Discard, "gif") == nil {
		t.Error("an unknown format was accepted")
	}
}

func TestSmallProbabilitiesGetALogAxis(t *testing.T) {
	doc := &result.Document{Swept: []string{"parameters.mu"}}
	for _, mu := range []float64{1, 10, 100, 1000, 1e4} {
		r := row("unavailability", 1e-3/(mu*mu))
		r.Point, r.Simulated.Low = map[string]any{"parameters.mu": mu}, 0
		doc.Results = append(doc.Results, r)
	}
	if got := words(t, All(described(doc), nil)[0]); !strings.Contains(got, "10|−10") || !strings.Contains(got, "|1000|") {
		t.Errorf("want powers of ten on both axes, got %s", got)
	}
}

func TestAClaimIsDrawnBesideTheExactValues(t *testing.T) {
	for _, points := range []int{3, 21} {
		doc := &result.Document{Results: curve("reliability", points, func(t float64) float64 { return 1 - t/50 })}
		for _, r := range curve("reliability", points, func(t float64) float64 { return 1 - t/40 }) {
			r.Check, r.Analytic.Kind = "mine", result.Claim
			doc.Results = append(doc.Results, r)
		}
		if got := words(t, All(described(doc), nil)[0]); !strings.Contains(got, "exact|claim: mine") {
			t.Errorf("%d points: %s", points, got)
		}
	}
}

func TestAnyValuesCanBeDrawn(t *testing.T) {
	value := rapid.Custom(func(t *rapid.T) result.Number {
		return result.Number(rapid.OneOf(rapid.Float64Range(0, 1), rapid.Float64(),
			rapid.SampledFrom([]float64{0, 1, 1 - 1e-16, 5e-324, math.NaN(), math.Inf(1)})).Draw(t, "value"))
	})
	_, layout := everything()
	rapid.Check(t, func(t *rapid.T) {
		doc := &result.Document{}
		m := rapid.SampledFrom(testMeasures).Draw(t, "measure")
		for i := range rapid.IntRange(1, 12).Draw(t, "rows") {
			r := row(m.Name, float64(value.Draw(t, "exact")))
			r.Simulated.Low, r.Of = value.Draw(t, "low"), result.Text(layout.Nodes[i%3].ID)
			if m.Curve != "" {
				r.At = new(value.Draw(t, "at"))
			}
			doc.Results = append(doc.Results, r)
		}
		for _, f := range All(described(doc), layout) {
			words(t, f)
		}
		if err := report.Table(io.Discard, doc); err != nil {
			t.Fatal(err)
		}
	})
}

func TestALogAxisOverAllOfFloat64StaysFinite(t *testing.T) {
	if s := newScale("", true, []float64{1e-299, 1e299}).padded(0.05); !(s.low > 0) || math.IsInf(s.high, 0) {
		t.Errorf("the axis runs from %g to %g", s.low, s.high)
	}
}

func TestNamesAreSafeAndDistinct(t *testing.T) {
	got := named([]Figure{{Name: "mtff: ../../x"}, {Name: "mtff: X"}})
	if names := fmt.Sprint(got[0].Name, " ", got[1].Name); names != "mtff-x mtff-x-2" {
		t.Errorf("got %s", names)
	}
}

// The property tests are seeded; -rapid.seed tries others.
func init() { _ = flag.Set("rapid.seed", "1") }

func TestOneWayLinksShowTheirDirection(t *testing.T) {
	paths := func(oneWay bool) int {
		l := &result.Layout{Nodes: []result.Site{{ID: "a"}, {ID: "b", X: 1}}, Links: []result.Span{{To: 1, OneWay: oneWay}}}
		return bytes.Count(plainNetwork(l, nil).SVG(), []byte("<path"))
	}
	if added := paths(true) - paths(false); added != 3 { // its chevron, and a line and a chevron in the legend
		t.Errorf("a direction adds %d paths", added)
	}
	want := []vg.Point{{X: 9, Y: 11}, {X: 15, Y: 8}, {X: 9, Y: 5}}
	if got := arrowhead(vg.Point{}, vg.Point{X: 24}, 1.0/3); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
