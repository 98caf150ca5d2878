package history_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// A chain from a gateway, watched for 1,000 hours.
const chain = `
time_unit = "h"
[network]
links = [["gw", "hub"], ["hub", "leaf"]]
gateways = ["gw"]
[history]
file = "log.csv"
from = 0
to = 1000
`

const outages = "host,start,end\n"

func fit(t testing.TB, source, log string, overrides ...string) *result.Fit {
	t.Helper()
	f, err := scenarios.Fit(t.Context(), scenariotest.Write(t, source, "log.csv", log), scenarios.FitOptions{Overrides: overrides})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func lawsOf(t *testing.T, path string, overrides ...string) *network.Network {
	t.Helper()
	source, err := scenarios.Open(path, scenarios.SourceOptions{Overrides: overrides})
	if err != nil {
		t.Fatal(err)
	}
	return source.Network
}

func tally(c result.FitClass) string {
	return fmt.Sprintf("%d failures in %.6g, %d repairs in %.6g", c.Failures, c.UpTime, c.Repairs, c.DownTime)
}

func TestWhatIsObserved(t *testing.T) {
	for name, c := range map[string]struct {
		log  string
		set  []string
		want string
	}{
		"hidden":                    {outages + "hub,100,110\nleaf,100,110\nleaf,500,502", nil, "2 failures in 2978, 2 repairs in 12"},
		"hidden, and not logged":    {outages + "hub,100,110", nil, "1 failures in 2980, 1 repairs in 10"},
		"no gateways":               {outages + "hub,100,110\nleaf,100,110", []string{"network.gateways="}, "2 failures in 2980, 2 repairs in 20"},
		"another path":              {outages + "hub,100,110\nleaf,100,110", []string{`network.gateways=["gw", "leaf"]`}, "2 failures in 2980, 2 repairs in 20"},
		"down before and after":     {outages + "hub,100,110\nleaf,90,115", nil, "2 failures in 2965, 2 repairs in 25"},
		"fails out of sight":        {outages + "hub,100,110\nleaf,105,115", nil, "1 failures in 2975, 2 repairs in 15"},
		"met early by the monitor":  {outages + "hub,100,110\nleaf,99.5,110.5", []string{"history.lag=1"}, "1 failures in 2979, 1 repairs in 10"},
		"behind a link":             {outages + "gw-hub,100,110\nhub,100,110\nleaf,100,110", nil, "0 failures in 2980, 0 repairs in 0"},
		"open":                      {outages + "leaf,990,", nil, "1 failures in 2990, 0 repairs in 10"},
		"over both ends":            {outages + "leaf,5,20\nleaf,990,1010", []string{"history.from=10"}, "1 failures in 2950, 1 repairs in 20"},
		"ends as the window opens":  {outages + "leaf,5,10", []string{"history.from=10"}, "0 failures in 2970, 0 repairs in 0"},
		"a gap":                     {outages + "leaf,90,120\nleaf,150,160\nleaf,190,205", []string{"history.gaps=[[100, 200], [150, 170]]"}, "1 failures in 2685, 1 repairs in 15"},
		"first and last record":     {outages + "leaf,100,110\nleaf,190,200", []string{"history.from=", "history.to="}, "2 failures in 280, 2 repairs in 20"},
		"no record at all":          {outages, nil, "0 failures in 3000, 0 repairs in 0"},
		"first seen up":             {"time,host,status\n100,leaf,up\n200,leaf,down\n210,leaf,up", nil, "1 failures in 2890, 1 repairs in 10"},
		"under other names":         {outages + "LEAF.example.org:9100,100,110\nhttp://leaf/,105,120\nprinter,1,2", []string{`history.ignore=["print*"]`}, "1 failures in 2980, 1 repairs in 20"},
		"a candidate was not there": {outages + "hub,100,110\nleaf,100,110", []string{`network.links=[["gw", "hub"], ["hub", "leaf"], ["gw", "new"], ["new", "leaf"]]`, `plan={ objective = "availability", candidates = ["new"] }`}, "1 failures in 2980, 1 repairs in 10"},
		"a node with its links":     {outages + "gw-hub,100,110\ngw-hub#2,100,110\nhub,100,110", []string{`network.links=[["gw", "hub"], ["gw", "hub"], ["hub", "leaf"]]`}, "1 failures in 2980, 1 repairs in 10"},
		"a stated group":            {outages + "hub,100,110\nleaf,100,110\nleaf,300,301", []string{`network.links=[["gw", "hub"], ["gw", "leaf"]]`, `failure.groups=[{ nodes = ["hub", "leaf"], mttf = 1000, mttr = 10 }]`}, "1 failures in 2979, 1 repairs in 1"},
	} {
		if got := tally(fit(t, chain, c.log, c.set...).Classes[0]); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for want, c := range map[string][]string{
		`log.csv:3: "laef" is not a part of the network; did you mean leaf?`: {outages + "hub,1,2\nlaef,3,4"},
		"is not a date, and the log's times are":                             {outages + "hub,2026-01-01,2026-01-02"},
		"is neither an attribute":                                            {outages + "hub,1,2", "history.by=type"},
		"is empty":                                                           {outages + "hub,1,2", "history.to=0"},
		"is not a time zone":                                                 {outages, "history.time_zone=Mars"},
		"means nothing for a list of lives":                                  {"hours,failed\n5,1"},
		"no file matches":                                                    {outages, "history.file=none-*.csv"},
		"may be any of the nodes":                                            {outages + "roof,1,2", `network.nodes=[{ id = "hub", tags = { label = "roof" } }, { id = "leaf", tags = { label = "Roof" } }]`},
	} {
		if _, err := scenarios.Load(scenariotest.Write(t, chain, "log.csv", c[0]), c[1:]...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

const typed = `
time_unit = "h"
[network]
file = "links.csv"
nodes = [{ id = "b", mttf = 77, mttr = 7 }]
[failure.links]
mttf = 5
mttr = 1
[[failure.rules]]
links = ["c-d"]
mttf = 9
mttr = 1
[history]
file = "log.csv"
from = 0
to = 1000
by = "Type"
`

func TestWhichLawWins(t *testing.T) {
	path := scenariotest.Write(t, typed, "links.csv", "from,to,type,mttf,mttr\na,b,wifi,3,1\nb,c,WiFi,,\nc,d,wifi,,\nd,e,fibre,,\n",
		"log.csv", outages+"b-a,10,40\nb,100,150")
	net := lawsOf(t, path)
	var got []float64
	for _, law := range []*network.Law{net.Links[0].Law, net.Links[1].Law, net.Links[2].Law, net.Links[3].Law, net.Nodes[0].Law, net.Nodes[1].Law} {
		got = append(got, law.Life.Mean, law.Repair.Mean)
	}
	// Over the file's law and the default; under a rule; no failure; and over nothing, but under an inline law.
	if want := []float64{2970, 30, 2970, 30, 9, 1, 5, 1, 4950, 50, 77, 7}; !slices.Equal(got, want) {
		t.Errorf("the means are %v, want %v", got, want)
	}
	if law := lawsOf(t, path, "history.mttr_factor=0.5").Links[0].Law; law.Repair.Mean != 15 || law.Life.Mean != 2970 {
		t.Errorf("with repairs twice as fast: %+v, %+v", law.Life, law.Repair)
	}
}

func TestTooFewFailuresGiveABound(t *testing.T) {
	f := fit(t, chain, outages+"leaf,990,")
	if links := f.Classes[1]; links.MTTF.Value != nil || links.MTTF.High != nil || links.Lifetime != nil || math.Abs(float64(links.MTTF.Low)+2000/math.Log(0.025)) > 1e-6 {
		t.Errorf("no failure gave %+v", links.MTTF)
	}
	if nodes := f.Classes[0]; nodes.MTTR.Value != nil || nodes.RepairTime != nil || len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0].Text, "no finished repair") {
		t.Errorf("no repair gave %+v and %v", nodes.MTTR, f.Warnings)
	}
	law := lawsOf(t, scenariotest.Write(t, chain, "log.csv", outages+"leaf,990,"), "failure.nodes={ mttf = 1, mttr = 8 }").Nodes[0].Law
	if law.Life.Mean != 2990 || law.Repair.Mean != 8 {
		t.Errorf("the stated repair was not kept: %+v, %+v", law.Life, law.Repair)
	}
}

// A second gateway does not bring into sight, after the event, what the hub hid.
func TestASweepDoesNotChangeThePast(t *testing.T) {
	path := scenariotest.Write(t, chain, "log.csv", outages+"hub,100,110\nleaf,100,110")
	doc := scenariotest.RunFile(t, path, `measures=["node_availability"]`, "run.method=analytic", `sweep={ "network.gateways" = [["gw"], ["gw", "leaf"]] }`)
	if last := doc.Results[len(doc.Results)-1]; last.Of != "leaf" || math.Abs(float64(last.Analytic.Value)-2980.0/2990) > 1e-12 {
		t.Errorf("as a gateway, %s has %+v", last.Of, last.Analytic)
	}
	if len(doc.Inputs) != 1 || doc.Inputs[0].File != "log.csv" {
		t.Errorf("the inputs are %v", doc.Inputs)
	}
}

func TestTheLogsOwnDowntime(t *testing.T) {
	f := fit(t, chain, outages+"hub,100,110\nleaf,500,530", "history.gaps=[[800, 1000]]", `network.nodes=[{ id = "leaf", weight = 3 }]`)
	a := 2350.0 / 2390
	want := [][2]float64{{40.0 / 800, 1 - a*a*a}, {(10 + 3*40) / 5.0 / 800, 1 - (a+a*a+3*a*a*a)/5}}
	for i, d := range f.Downtime {
		if math.Abs(float64(d.Log)-want[i][0]) > 1e-12 || math.Abs(float64(d.Model)-want[i][1]) > 1e-12 || len(f.Downtime) != 2 {
			t.Errorf("%+v, want %v", d, want[i])
		}
	}
}

func TestASilenceIsDoubted(t *testing.T) {
	log := outages
	for i := range 30 {
		log += fmt.Sprintf("leaf,%d,%d\n", 500+16*i, 501+16*i)
	}
	if f := fit(t, chain, log); len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0].Text, "from 0 to 500") {
		t.Errorf("the warnings are %v", f.Warnings)
	}
	if f := fit(t, chain, log, "history.gaps=[[0, 490]]"); f.Warnings != nil {
		t.Errorf("with the gap stated: %v", f.Warnings)
	}
	if f := fit(t, chain, outages+"leaf,1,2\nleaf,900,", "history.from=", "history.to="); f.Warnings != nil {
		t.Errorf("between the first record and the last: %v", f.Warnings)
	}
}

func TestWhatCountsTwiceIsDoubted(t *testing.T) {
	for _, set := range []string{"failure.crews=1", "failure.travel_time=2", `failure.maintenance=[{ nodes = ["hub"], every = 100, duration = 1 }]`} {
		key, _, _ := strings.Cut(set, "=")
		if f := fit(t, chain, outages+"leaf,1,2", set); len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0].Text, key) {
			t.Errorf("%s gives %v", set, f.Warnings)
		}
	}
}

// The rules give the laws that [history] does, whatever the names hold.
func TestRulesReadBack(t *testing.T) {
	const kind = "a\"]\n[[x]] \x1b=<b>"
	head := "time_unit = \"h\"\n[network]\ncomplete = 3\n"
	log := "host,start,end,kind\n"
	for i := range 12 {
		log += fmt.Sprintf("%d,%d,%g,\"%s\"\n", 1+i%2, 80*i+i*i%7, float64(80*i+i*i%7)+math.Pow(1.9, float64(i%6))/2, strings.ReplaceAll(kind, `"`, `""`))
	}
	log += "3,5,6,\n"
	path := scenariotest.Write(t, head+"[history]\nfile = \"log.csv\"\nby = \"kind\"", "log.csv", log)
	f, err := scenarios.Fit(t.Context(), path, scenarios.FitOptions{})
	if err != nil || f.Classes[0].Name != kind || f.Classes[0].Lifetime.Chosen == "exponential" {
		t.Fatalf("%v: %+v", err, f)
	}
	fitted, stated := lawsOf(t, path), lawsOf(t, scenariotest.Write(t, head+f.Rules))
	for i, n := range fitted.Nodes {
		for _, pair := range [][2]*network.Dist{{n.Law.Life, stated.Nodes[i].Law.Life}, {n.Law.Repair, stated.Nodes[i].Law.Repair}} {
			if a, b := pair[0], pair[1]; a.Family != b.Family || math.Abs(a.Mean/b.Mean-1)+math.Abs(a.Shape-b.Shape)+math.Abs(a.Sigma-b.Sigma) > 1e-7 {
				t.Errorf("node %s is fitted as %+v, and stated as %+v in\n%s", n.ID, a, b, f.Rules)
			}
		}
	}
}

func TestSnapshots(t *testing.T) {
	path := scenariotest.Write(t, strings.Replace(chain, "file = \"log.csv\"\nfrom = 0\nto = 1000", `snapshots = "maps/*.json"`, 1))
	dir := filepath.Join(filepath.Dir(path), "maps")
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	// The leaf is hidden on the days when the hub is offline.
	hub, leaf := "uuuuuudduuuuuuuuuuuu", "uuduuuddduuuudddduuu"
	for day := range hub {
		links := ""
		if hub[day] == 'u' {
			links = `{"source": "gw", "target": "hub"}`
		}
		if hub[day] == 'u' && leaf[day] == 'u' {
			links += `, {"source": "leaf", "target": "hub"}`
		}
		content := fmt.Sprintf(`{"timestamp": "2026-01-%02dT03:00:00+0100", "nodes": [{"node_id": "gw", "is_online": true}, {"node_id": "hub", "is_online": %t},
			{"node_id": "leaf", "is_online": %t}, {"node_id": "gone", "is_online": false}], "links": [%s]}`, day+1, hub[day] == 'u', leaf[day] == 'u', links)
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%c.json", 'z'-day)), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	f, err := scenarios.Fit(t.Context(), path, scenarios.FitOptions{})
	if err != nil {
		t.Fatal(err)
	}
	a, b := 3.0/(19+17+10), 4.0/(2+6)
	rate := -math.Log(1-a-b) / 24
	nodes := f.Classes[0]
	if math.Abs(float64(*nodes.MTTF.Value)*rate*a/(a+b)-1) > 1e-12 || math.Abs(float64(*nodes.MTTR.Value)*rate*b/(a+b)-1) > 1e-12 {
		t.Errorf("%s gave %v and %v", tally(nodes), *nodes.MTTF.Value, *nodes.MTTR.Value)
	}
	if f.Classes[1].Failures != 0 || len(f.Inputs) != len(hub) {
		t.Errorf("links: %s; %d inputs", tally(f.Classes[1]), len(f.Inputs))
	}
	if alone, err := scenarios.Fit(t.Context(), dir, scenarios.FitOptions{}); err != nil || alone.ReadAs != "snapshots" || alone.Classes[0].Parts != 4 {
		t.Errorf("the folder alone gives %v, %+v", err, alone)
	}
}

// Rates are drawn from a gamma law, whose mean and variance are n/T and n/T².
func TestDraws(t *testing.T) {
	const draws, failures, up = 300, 4.0, 2996.0
	path := scenariotest.Write(t, chain, "log.csv", outages+"leaf,1,2\nleaf,300,301\nleaf,340,341\nleaf,900,901")
	var sum, squares float64
	for draw := range draws {
		x := up/lawsOf(t, path, fmt.Sprint("history.draw=", draw+1)).Nodes[0].Law.Life.Mean - failures
		sum, squares = sum+x, squares+x*x
	}
	// Each limit is 4.5 standard errors.
	if mean, variance := sum/draws, squares/draws; math.Abs(mean) > 4.5*math.Sqrt(failures/draws) || math.Abs(variance/failures-1) > 4.5*math.Sqrt((2+6/failures)/draws) {
		t.Errorf("the draws are off by %v, with variance %v", mean, variance)
	}
}

// FuzzFit checks that whatever a log holds, the fit is refused or can be shown, and its laws can be used.
func FuzzFit(f *testing.F) {
	f.Add(outages + "hub,100,110\nleaf,90,115\nleaf,200,201\nleaf,300,302\nleaf,350,350.1\nleaf,400,409\nleaf,500,501\ngw-hub,700,")
	f.Add("time,host,status\n0,hub,down\n1,hub,up\n2,leaf,unknown\n3,leaf,down\n1000,gw,down")
	f.Add("hours,failed\n1,1\n1e9,0\n1e-9,1\n4,1\n4,1\n5,1")
	path := scenariotest.Write(f, strings.Replace(chain, "from = 0\nto = 1000", "", 1))
	f.Fuzz(func(t *testing.T, content string) {
		log := filepath.Join(filepath.Dir(path), "log.csv")
		if err := os.WriteFile(log, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{path, log} {
			fit, err := scenarios.Fit(t.Context(), name, scenarios.FitOptions{Overrides: []string{"history.draw=1"}})
			if _, placed := errors.AsType[*scenarios.Error](err); placed {
				continue
			}
			if err != nil {
				t.Fatal(err)
			}
			if err := errors.Join(report.Fit(io.Discard, fit, "table"), report.Fit(io.Discard, fit, "json")); err != nil {
				t.Fatal(err)
			}
			for _, c := range fit.Classes {
				if v := c.MTTF; v != nil && v.Value != nil && !(v.Low <= *v.Value && *v.Value <= *v.High) {
					t.Fatalf("the mttf is %v, from %v to %v", *v.Value, v.Low, *v.High)
				}
			}
		}
	})
}

func TestSnapshotsAttributesIgnoreCase(t *testing.T) {
	var files []string
	for day, state := range "uuuudduuuuuuddduuuuu" {
		status := map[rune]string{'u': "Up", 'd': "Down"}[state]
		files = append(files, fmt.Sprintf("2026-01-%02d.csv", day+1), "Source,Target,Status,Band\ngw,hub,"+status+",5 GHz\n")
	}
	path := scenariotest.Write(t, "[history]\nsnapshots = '*.csv'\nby = 'band'", files...)
	for _, overrides := range [][]string{nil, {"history.by="}} {
		f, err := scenarios.Fit(t.Context(), path, scenarios.FitOptions{Overrides: overrides})
		if err != nil {
			t.Error(err)
		} else if c := f.Classes[0]; c.Failures != 2 || c.Repairs != 2 || overrides == nil && c.Name != "5 GHz" {
			t.Errorf("%v: %s has %s", overrides, c.Name, tally(c))
		}
	}
}

func TestChangesUnderTwoSpellingsAreOneSeries(t *testing.T) {
	const log = "time,host,state\n100,%s,down\n110,leaf,up\n"
	for _, spelling := range []string{"LEAF", "leaf.", "ｌｅａｆ"} {
		if got := tally(fit(t, chain, fmt.Sprintf(log, spelling)).Classes[0]); got != "1 failures in 2990, 1 repairs in 10" {
			t.Errorf("%s: %s", spelling, got)
		}
	}
	// Here they are two nodes, of which one never comes back and the other is seen from 110.
	twins := `network.links=[["gw", "LEAF"], ["gw", "leaf"]]`
	if got := tally(fit(t, chain, fmt.Sprintf(log, "LEAF"), twins).Classes[0]); got != "1 failures in 1990, 0 repairs in 900" {
		t.Errorf("two nodes: %s", got)
	}
}
