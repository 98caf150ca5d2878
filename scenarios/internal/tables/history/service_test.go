package history_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

// leafOutages has one of an hour at each of so many even times.
func leafOutages(first, step, count int) (log string) {
	for i := range count {
		log += fmt.Sprintf("leaf,%d,%d\n", first+i*step, first+i*step+1)
	}
	return log
}

func TestTimeInServiceAndInSight(t *testing.T) {
	const changes = "time,host,state\n"
	october := []string{"history.from=2026-10-25", "history.to=2026-10-26", "history.time_zone=Europe/Berlin"} // 25 hours
	january := func(date string) []string {
		return []string{"history.from=2026-01-01", "history.to=2026-01-11", `network.nodes=[{ id = "gw" }, { id = "hub" }, { id = "leaf", tags = { firstseen = "` + date + `" } }]`}
	}
	samples := func(hosts ...string) string {
		log := changes
		for hour := range 20 {
			for _, host := range hosts {
				log += fmt.Sprintf("%d,%s,%s\n", hour, host, map[bool]string{true: "down", false: "up"}[host == "leaf" && hour/2 == 3])
			}
		}
		return log
	}
	hubOutages := strings.ReplaceAll(leafOutages(25, 100, 10), "leaf", "hub")
	const guesses = "failure.rules=[{ nodes = %s, mttf = 100, mttr = 1 }]"
	for name, c := range map[string]struct {
		log           string
		set           []string
		want, warning string
	}{
		"built":             {outages + "leaf,700,710", []string{"history.built={ leaf = 600 }"}, "1 failures in 2390, 1 repairs in 10", ""},
		"built, never down": {outages + "hub,100,110", []string{"history.built={ leaf = 600 }"}, "1 failures in 2390, 1 repairs in 10", ""},
		"retired":           {outages + "leaf,100,110\nleaf,400,", []string{"history.retired={ leaf = 400 }"}, "1 failures in 2390, 1 repairs in 10", ""},
		"first seen":        {outages + "leaf,2026-01-08,2026-01-09", january("2026-01-06T00:00:00+0000"), "1 failures in 576, 1 repairs in 24", ""},
		"a date in doubt":   {outages + "leaf,2026-01-08,2026-01-09", january("06/01/2026"), "1 failures in 696, 1 repairs in 24", "history.date_order"},
		"its order stated":  {outages + "leaf,2026-01-08,2026-01-09", append(january("06/01/2026"), "history.date_order=dmy"), "1 failures in 576, 1 repairs in 24", ""},
		"its order shown by another": {outages + "leaf,2026-01-08,2026-01-09", append(january("06/01/2026"), "network.nodes.hub.tags.Installed=25/12/2025"),
			"1 failures in 576, 1 repairs in 24", ""},
		"logged before that":  {outages + "leaf,2026-01-08,2026-01-09", january("2026-01-10"), "1 failures in 696, 1 repairs in 24", ""},
		"seems retired":       {outages + hubOutages + "leaf,950,", nil, "11 failures in 2930, 10 repairs in 60", "history.retired"},
		"seems built late":    {outages + hubOutages + leafOutages(700, 20, 14), nil, "24 failures in 2966, 24 repairs in 24", "leaf begin too late"},
		"seems gone early":    {outages + hubOutages + leafOutages(10, 20, 14), nil, "24 failures in 2966, 24 repairs in 24", "leaf cease too early"},
		"late, and dated":     {outages + hubOutages + leafOutages(700, 20, 14), []string{"history.built={ leaf = 690 }"}, "24 failures in 2283, 24 repairs in 24", ""},
		"samples of 20 hours": {samples("hub", "leaf"), nil, "1 failures in 58, 1 repairs in 2", ""},
		"a node not sampled":  {samples("leaf"), nil, "1 failures in 58, 1 repairs in 2", "no sample of hub"},
		"gaps that overlap":   {outages + "leaf,900,910", []string{"history.gaps=[[0, 700], [100, 800]]"}, "1 failures in 590, 1 repairs in 10", ""},
		"autumn, outage":      {outages + "leaf,2026-10-25 02:45,2026-10-25 02:15", october, "1 failures in 74.5, 1 repairs in 0.5", "log.csv:2"},
		"autumn, changes":     {changes + "2026-10-25 02:45,leaf,down\n2026-10-25 02:15,leaf,up", october, "1 failures in 74.5, 1 repairs in 0.5", "came twice"},
		"autumn, newest first": {changes + "2026-10-25 02:15,leaf,up\n2026-10-25 02:45,leaf,down\n2026-10-25 00:00,leaf,up", october,
			"1 failures in 74.5, 1 repairs in 0.5", "came twice"},
		"autumn, offsets":    {outages + "leaf,2026-10-25 02:15+01:00,2026-10-25 02:45 CET", october, "1 failures in 74.5, 1 repairs in 0.5", ""},
		"autumn, around it":  {outages + "leaf,2026-10-25 01:30,2026-10-25 03:00", october, "1 failures in 72.5, 1 repairs in 2.5", ""},
		"guesses still rule": {outages + "leaf,700,710", []string{fmt.Sprintf(guesses, "{}")}, "1 failures in 2990, 1 repairs in 10", "No part has the law fitted for nodes"},
		"links count twice":  {outages + "leaf,700,710", []string{"failure.links={ mttf = 100, mttr = 1 }"}, "1 failures in 2990, 1 repairs in 10", "adds it again"},
		"links seldom fail":  {outages + "leaf,700,710", []string{"failure.links={ mttf = 1000, mttr = 1 }"}, "1 failures in 2990, 1 repairs in 10", ""},
		"a law belied":       {outages + "hub-leaf,700,710", []string{"failure.nodes={ mttf = 100, mttr = 1 }"}, "0 failures in 2990, 0 repairs in 0", "10 or more"},
		"a rule for one":     {outages + "leaf,700,710", []string{fmt.Sprintf(guesses, `["hub"]`)}, "1 failures in 2990, 1 repairs in 10", ""},
	} {
		t.Run(name, func(t *testing.T) {
			f := fit(t, chain, c.log, c.set...)
			if got := tally(f.Classes[0]); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			if len(f.Warnings) != min(1, len(c.warning)) || !strings.Contains(fmt.Sprint(f.Warnings), c.warning) {
				t.Errorf("the warnings are %v, want %q", f.Warnings, c.warning)
			}
			if len(f.Downtime) == 0 {
				t.Error("no downtime")
			}
		})
	}
	if links := fit(t, chain, outages+"gw-hub,1,2", "history.built={ leaf = 600 }").Classes[1]; links.UpTime != 999+400 {
		t.Errorf("with one end built late, the links have %s", tally(links))
	}
}

func TestBadDatesOfService(t *testing.T) {
	name := scenariotest.Write(t, chain, "log.csv", outages+"leaf,1,2")
	for want, set := range map[string][]string{
		"twig is not one part":       {"history.built={ twig = 5 }"},
		"retired before it is built": {"history.built={ leaf = 5 }", "history.retired={ leaf = 4 }"},
		"is a date":                  {"history.retired={ leaf = 2026-01-01 }"},
	} {
		if _, err := scenarios.Fit(t.Context(), name, scenarios.FitOptions{Overrides: set}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gave %v, want %q", set, err, want)
		}
	}
}

func TestEachPointOfASweepHasItsOwnTimes(t *testing.T) {
	// The leaf fails once, and each key takes the hours t from the nodes' 2,990 up.
	for key, hoursLost := range map[string]float64{
		`history.gaps=[[0, "=t"]]`: 3, `history.built={ leaf = "=t" }`: 1, `history.retired={ hub = "=1000 - t" }`: 1,
	} {
		path := scenariotest.Write(t, chain, "log.csv", outages+"leaf,700,710")
		doc := scenariotest.RunFile(t, path, key, "network.gateways=", "sweep.parameters.t=[100, 200]", `measures=["mtff"]`, "run.method=analytic")
		for i, row := range doc.Results {
			want := (2990 - hoursLost*100*float64(i+1)) / 3 // of three nodes in series
			if got := float64(row.Analytic.Value); !(math.Abs(got-want) < 1e-6) {
				t.Errorf("%s at %v: the MTFF is %g, want %g", key, row.Point, got, want)
			}
		}
	}
}
