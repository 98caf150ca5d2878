package quantity

import (
	"math"
	"strings"
	"testing"
)

var durations = []struct {
	text string
	Context
	want string // or the start of the problem
}{
	{text: "90", want: "90"}, {text: "1,5 h", want: "1.5h"}, {text: "1.251,5 Std.", want: "1251.5h"}, {text: "1e3s", want: "1000s"},
	{text: "3 days", want: "3d"}, {text: "2 weeks", want: "14d"}, {text: "1\u00a0200\u00a0h", want: "1200h"}, {text: "+.5µs", want: "0.5us"},
	{text: "９０．５ｈ", want: "90.5h"}, {text: "1h 30m", want: "90min"}, {text: "1H30M", want: "90min"}, {text: "1h30", want: "90min"}, {text: "45m", want: "45min"},
	{text: "1 day, 2 hours and 3 minutes", want: "1563min"}, {text: "1w 2d", want: "9d"}, {text: "-1h 30m", want: "-90min"},
	{text: "01:30:00", want: "5400s"}, {text: "36:00:00,5", want: "129600.5s"}, {text: "1 day, 0:00:01", want: "86401s"},
	{text: "1-00:00:01", want: "86401s"}, {text: "2 days 1:30", want: "2970min"}, {text: "1:30 h", want: "90min"}, {text: "1:30.5", want: "90.5s"},
	{text: "PT1H30M", want: "90min"}, {text: "P0Y0M1DT1M", want: "1441min"}, {text: "Inf", want: "inf"},
	{"90", Context{Unit: "min"}, "90min"}, {"2h", Context{Unit: "min"}, "2h"}, {"1:30", Context{Unit: "m:ss"}, "90s"}, {"1:30", Context{Unit: "h"}, "90min"},
	{"2h 15m", Context{Long: true}, "135min"},

	{"6m", Context{Long: true}, "is ambiguous"}, {"1:30", Context{Unit: "min"}, "is ambiguous"}, {"0.0625", Context{Unit: "h:mm"}, "is a bare number"},
	{"6", Context{Unit: "month"}, "is in months"},
	{text: "1:30", want: "is ambiguous"}, {text: "1,500 h", want: "is ambiguous"}, {text: "1M 2d", want: "is ambiguous"}, {text: "1y 6m", want: "is ambiguous"},
	{text: "P1M", want: "is in months"}, {text: "#DIV/0!", want: "is a spreadsheet"}, {text: "1e999h", want: "is not finite"},
	{text: "", want: "is not a duration"}, {text: "h", want: "is not a duration"}, {text: "30m 1h", want: "is not a duration"}, {text: "1d 5", want: "is not a duration"},
	{text: "1h -30m", want: "is not a duration"}, {text: "1:75:00", want: "is not a duration"}, {text: "1:30:00 PM", want: "is not a duration"},
	{text: "2026-01-01", want: "is not a duration"}, {text: "P", want: "is not a duration"},
}

func TestDuration(t *testing.T) {
	for _, c := range durations {
		d, fault := new(Reader).Duration(c.text, c.Context)
		if fault == nil && d.String() != c.want || fault != nil && !strings.HasPrefix(fault.Problem, c.want) {
			t.Errorf("%q under %+v: got %v, %v; want %s", c.text, c.Context, d, fault, c.want)
		}
	}
}

func TestStyleDecidesOnlyDoubts(t *testing.T) {
	const refused = 0
	for text, want := range map[string][4]float64{
		"1,500": {refused, 1500, 1.5, refused}, "1.500": {1.5, 1.5, 1500, refused},
		"1.251,5": {1251.5, 1251.5, 1251.5, 1251.5}, "1,251.5": {1251.5, 1251.5, 1251.5, 1251.5}, "0,125": {0.125, 0.125, 0.125, 0.125},
	} {
		for style, want := range want {
			r := Reader{Style: Style(style)}
			if got, fault := r.Number(text, false); got != want || (fault != nil) != (want == refused) {
				t.Errorf("%s in style %d: got %v, %v; want %v", text, style, got, fault, want)
			}
		}
	}
}

func TestSplitUnit(t *testing.T) {
	for heading, want := range map[string]string{
		"Duration (min)": "duration|min", "Dauer [Std.]": "dauer|h", "downtime_hours": "downtime|h", "durationMs": "duration|ms", "t/s": "t|s",
		"Duration, min": "duration|min", "Days to repair": "to repair|d", "Repair time in minutes": "repair time|min", "Minutes": "|min",
		"Duration (hh:mm)": "duration|h:mm", "MTTR（d）": "mttr|d", "MTTR(m)": "mttr|m", "min duration (s)": "min duration|s",
		"Repairs in the last 30 days": "repairs the last 30 days|", "Repairs last year": "repairs last year|", "min duration": "min duration|", "y": "y|",
	} {
		if name, unit, _ := SplitUnit(heading); name+"|"+unit != want {
			t.Errorf("%s: got %s|%s, want %s", heading, name, unit, want)
		}
	}
}

// FuzzDuration demands that whatever is read can be written and read back.
func FuzzDuration(f *testing.F) {
	for _, c := range durations {
		f.Add(c.text, "Duration ("+c.Unit+")")
	}
	f.Fuzz(func(t *testing.T, text, heading string) {
		_, unit, _ := SplitUnit(heading)
		d, fault := new(Reader).Duration(text, Context{Unit: unit})
		if fault != nil {
			return
		}
		back, fault := new(Reader).Duration(d.String(), Context{})
		if fault != nil || back != d || math.IsNaN(d.In("h")) {
			t.Errorf("%q is %v, which reads back as %v, %v", text, d, back, fault)
		}
	})
}
