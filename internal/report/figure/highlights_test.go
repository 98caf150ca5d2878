package figure

import (
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

func TestOnlyAPeakThatIsToldFromTheEndsIsMarked(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   string
	}{
		{[]float64{10, 20, 30, 29.9, 10}, "Best of those tried: 2 m (ties with 3)."},
		{[]float64{10, 20, 30, 40, 50}, ""},
		{[]float64{10, 20, 30, 29.9, 29.8}, ""},
	} {
		doc := &result.Document{Swept: []string{"radio.range"}, SweptUnits: map[string]string{"radio.range": "m"}, Words: result.Words{Keys: map[string]string{"radio.range": "radio range"}}}
		for x, v := range c.values {
			r := row("mtff", v)
			r.Point, r.Analytic = map[string]any{"radio.range": x}, nil
			doc.Results = append(doc.Results, r)
		}
		f := All(described(doc), nil)[0]
		text := words(t, f)
		if strings.Contains(text, "best of those tried") != (c.want != "") || !strings.HasSuffix(f.Caption, c.want) || !strings.Contains(text, "radio range (m)") {
			t.Errorf("%v gives %s, and the caption %s", c.values, text, f.Caption)
		}
	}
}

func TestALimitIsMarkedOnlyOnTheAxis(t *testing.T) {
	for limit, want := range map[result.Number]bool{8: true, 400: false} {
		m := testMeasures[2]
		m.Limit, m.LimitName = limit, "the limit"
		doc := &result.Document{Measures: []result.Measure{m}, Results: curve(m.Name, 5, func(t float64) float64 { return t / 45 })}
		if text := words(t, All(doc, nil)[0]); strings.Contains(text, "the limit") != want {
			t.Errorf("a limit of %v gives %s", limit, text)
		}
	}
}
