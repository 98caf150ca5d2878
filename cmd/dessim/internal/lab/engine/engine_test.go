package engine

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

var lab = Engine{Workers: 1, Limits: DefaultLimits}

func run(t *testing.T, scenario string) (all []Message) {
	lab.Run(t.Context(), Request{Scenario: scenario}, func(m Message) { all = append(all, m) })
	return all
}

func results(t *testing.T, scenario string) *Snapshot {
	t.Helper()
	all := run(t, scenario)
	last := all[len(all)-1]
	if last.Snapshot == nil {
		t.Fatal(last.Fault)
	}
	return last.Snapshot
}

func TestBundledLessonsAreWhole(t *testing.T) {
	for i, l := range Lessons(nil) {
		if !strings.HasPrefix(l.Title, strconv.Itoa(i+1)+". ") || len(l.Text) == 0 || !strings.Contains(l.Question, "?") || l.Answer == "" || l.doubts != nil {
			t.Errorf("%s needs a number, a text, a question, an answer and sound settings: %+v", l.Name, l)
		}
		// An axis is held still only in the figure that the lesson names.
		if got := results(t, l.Scenario).Pictures[0].Name; got != l.figure || l.view.High == 0 {
			t.Errorf("%s opens with the figure %s, and holds %s to %+v", l.Name, got, l.figure, l.view)
		}
	}
}

func TestALessonIsReadFromAnyText(t *testing.T) {
	l := readLesson(`#:schema dessim.json
title = 'It is "ours"' # not this
  ## One
# line.
#
# Two: more.
# Try: Why?
# Answer: So.
# Lab: read at 2; log axis 0 to 1; axis 1 to 2; read at nan;
measures = [
# Not this.
`)
	if l.Title != `It is "ours"` || !slices.Equal(l.Text, []string{"One line.", "Two: more."}) || l.Question != "Why?" || l.Answer != "So." ||
		*l.ReadAt != 2 || l.view.High != 2 || l.view.Log || len(l.doubts) != 2 {
		t.Errorf("got %+v", l)
	}
	if l := readLesson("[run]\n# Of this table.\n"); len(l.Text) > 0 {
		t.Errorf("got %+v", l)
	}
}

func TestCommandsInCommentsDoNotRunTogether(t *testing.T) {
	l := readLesson("# Run this with: dessim run THIS-FILE\n# Words.\n#\n# Try: dessim run a\n#      dessim explain a\n")
	if !slices.Equal(l.Text, []string{"Words."}) || l.Question != "dessim run a\ndessim explain a" {
		t.Errorf("got %+v", l)
	}
}

func TestCasesGoByTheirNamesOnlyIfThoseTellThemApart(t *testing.T) {
	const scenario = `measures = ["mtff"]
run.method = "analytic"
network.links = [["a", "b"]]
failure.links.mttf = 1
[[sweep.cases]] # short
"failure.links.mttf" = 2
[[sweep.cases]] # the same
"failure.links.mttf" = 2
[[sweep.cases]] # long
"failure.links.mttf" = 3
`
	for text, want := range map[string]string{
		scenario: "short 2;the same 2;long 3;",
		strings.Replace(scenario, "# long", "", 1):        "failure.links.mttf = 3 h 3;",
		strings.Replace(scenario, "# long", "# short", 1): "failure.links.mttf = 3 h 3;",
		scenario + "[sweep]\nseed = [1, 2]\n":             "seed = 2 3;",
	} {
		got := ""
		for _, r := range results(t, text).Readings {
			got += r.Case + " " + r.Calculated + ";"
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q, of\n%s", got, want, text)
		}
	}
}

func TestWhatIfFollowsTheCriterion(t *testing.T) {
	const ring = `measures = ["availability"]
failure.links = { mttf = 10, mttr = 1 }
[network]
links = [["a", "b"], ["b", "c"], ["c", "d"], ["d", "a"]]
`
	for _, c := range []struct {
		more   string
		failed Parts
		want   Outcome
	}{
		{"", Parts{Links: []int{0}}, Outcome{Up: true}},
		{"", Parts{Links: []int{0, 3}}, Outcome{CutOff: []int{0}}},
		{"", Parts{Nodes: []int{1}}, Outcome{}},
		{"at_least = 3", Parts{Links: []int{0, 3}}, Outcome{Up: true, CutOff: []int{0}}},
		{"gateways = ['a']\nmax_hops = 2", Parts{Links: []int{0}}, Outcome{CutOff: []int{1}}},
		{"terminals = ['a', 'c']\nmin_flow = 2", Parts{Nodes: []int{1}}, Outcome{CutOff: []int{2}}},
		{"directed = true\ngateways = ['a']", Parts{Links: []int{2}}, Outcome{CutOff: []int{3}}},
		{"", Parts{Links: []int{4}}, Outcome{Fault: FaultOf(errNoSuchPart)}},
		{"", Parts{Nodes: []int{-1}}, Outcome{Fault: FaultOf(errNoSuchPart)}},
	} {
		if got := lab.Suppose(t.Context(), WhatIf{Scenario: ring + c.more, Failed: c.failed}); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%q with %v failed: got %+v, want %+v", c.more, c.failed, got, c.want)
		}
	}
}

func TestASpareIsNotShownAsFailed(t *testing.T) {
	const pair = `measures = ["availability"]
run.method = "analytic"
network.links = [["a", "b"], ["a", "b"]]
failure.links = { mttf = 10, mttr = 5 }
failure.standby = [{ links = [["a", "b"]], dormant = 0.5 }]
`
	changes := run(t, pair)[0].Trace.Links
	var now [2]result.State
	seen := map[[2]result.State]bool{}
	for i, c := range changes {
		now[c.Index] = c.State
		if i == len(changes)-1 || changes[i+1].Time > c.Time {
			seen[[2]result.State{min(now[0], now[1]), max(now[0], now[1])}] = true
		}
	}
	want := map[[2]result.State]bool{{result.Up, result.Spare}: true, {result.Up, result.Down}: true, {result.Down, result.Down}: true}
	if !reflect.DeepEqual(seen, want) {
		t.Errorf("the links are seen as %v, want %v", seen, want)
	}
	for failed, spares := range map[int][]int{0: nil, 1: nil, -1: {1}} {
		q := WhatIf{Scenario: pair}
		if failed >= 0 {
			q.Failed.Links = []int{failed}
		}
		if got := lab.Suppose(t.Context(), q); !got.Up || !slices.Equal(got.Spares.Links, spares) {
			t.Errorf("with link %d failed: %+v", failed, got)
		}
	}
}

// With nothing failed, the engine must find what the replay recorded.
func TestWhatIfTakesTheLinksOfItsMoment(t *testing.T) {
	const moving = `measures = ["point_availability"]
network = { area = [100, 100], random_nodes = 4 }
radio = { model = "disk", range = 60 }
mobility = { model = "random-direction", speed = 1 }
run = { times = [1], replications = 2, horizon = 1000 }
`
	changes := run(t, moving)[0].Trace.Network
	if len(changes) < 4 {
		t.Fatalf("only %d changes", len(changes))
	}
	for _, c := range changes[:4] {
		if got := lab.Suppose(t.Context(), WhatIf{Scenario: moving, Time: c.Time}); got.Up != (c.State == result.Up) || got.Up != (got.CutOff == nil) {
			t.Errorf("at %v the replay has state %d, and the engine %+v", c.Time, c.State, got)
		}
	}
}
