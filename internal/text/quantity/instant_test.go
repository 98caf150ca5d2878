package quantity

import (
	"strings"
	"testing"
	"time"
)

func TestDates(t *testing.T) {
	want := float64(time.Date(2026, 3, 14, 15, 30, 0, 0, time.UTC).Unix())
	for _, s := range []string{
		"2026-03-14T15:30:00Z", "2026-03-14 15:30", "2026-03-14T16:30:00+01:00", "2026-03-14 10:00:00.000-0530", "2026-03-14 16:30:00+01",
		"2026/03/14 15:30:00", "14.03.2026 15:30", "14/03/2026 15:30", "3/14/2026 3:30 PM", "3/14/26 3:30:00 p.m.", "2026-03-14 03:30:00 PM",
		"Mar 14, 2026 15:30", "14 March 2026, 15:30", "14-Mar-26 15:30", "March 14th, 2026 at 3:30pm", "Sat Mar 14 15:30:00 UTC 2026",
		"Sat, 14 Mar 2026 15:30:00 GMT", "Sat Mar 14 2026 16:30:00 GMT+0100 (Central European Standard Time)", "2026-03-14 16:30:00 +0100 CET",
		"2026-03-14 11:30:00 EDT", "20260314T153000Z", "20260314-1530", "20260314153000", "2026年3月14日 15:30", "14. März 2026 15:30 Uhr",
	} {
		if got, fault := new(Calendar).Date(s); got != want || fault != nil {
			t.Errorf("%q is off by %v s: %v", s, got-want, fault)
		}
	}
	for s, problem := range map[string]string{
		"03/04/2026": "ambiguous", "03-04-2026 10:00": "ambiguous", "03/04": "not a date", "26-03-04": "not a date", "10:30:00": "not a date",
		"2026-02-30": "not exist", "2026-13-01": "not exist", "2026-03-14 25:00": "not exist", "2026-03-14 10:00 IST": "zone",
		"#VALUE!": "spreadsheet", "": "not a date", "10.0.0.1": "not a date", "2,905.1": "not a date", "2026-03-14 10:3": "not a date", "Mar 14 10:00": "not a date",
	} {
		if _, fault := new(Calendar).Date(s); fault == nil || !strings.Contains(fault.Problem, problem) {
			t.Errorf("%q gives %v, want %q", s, fault, problem)
		}
	}
}

func TestZonesAndOrders(t *testing.T) {
	for _, c := range []struct {
		calendar   Calendar
		text, want string
	}{
		{Calendar{Zone: Zone("Europe/Berlin")}, "2026-01-10 12:00", "2026-01-10T11:00:00Z"},
		{Calendar{Zone: Zone("Europe/Berlin")}, "2026-07-10 12:00", "2026-07-10T10:00:00Z"},
		{Calendar{Zone: Zone("Europe/Berlin")}, "2026-07-10 12:00Z", "2026-07-10T12:00:00Z"},
		{Calendar{Zone: Zone("Asia/Kolkata")}, "2026-07-10 12:00 IST", "2026-07-10T06:30:00Z"},
		{Calendar{Zone: Zone("-03:00")}, "2026-07-10 12:00 AM", "2026-07-10T03:00:00Z"},
		{Calendar{Order: DayFirst}, "03/04/2026", "2026-04-03T00:00:00Z"},
		{Calendar{Survey: func() DateOrder { return OrderOf("3/25/2026") }}, "03/04/2026", "2026-03-04T00:00:00Z"},
	} {
		seconds, fault := c.calendar.Date(c.text)
		if got := time.Unix(int64(seconds), 0).UTC().Format(time.RFC3339); got != c.want {
			t.Errorf("%q is %s (%v), want %s", c.text, got, fault, c.want)
		}
	}
	if Zone("Local") != nil || Zone("Mars/Olympus") != nil || Zone("") != nil {
		t.Error("a zone that is none, or differs between machines, was accepted")
	}
}
