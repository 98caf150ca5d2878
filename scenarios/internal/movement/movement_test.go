package movement

import (
	"bytes"
	"compress/gzip"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/sim"
)

const ns2Sample = `# Lines come in any order, and the first positions last.
set god_ [God instance]
$ns_ at 30.0 "$node_(2) set Y_ 50"
$ns_ at 5.0 "$node_(1) setdest 50.0 40.0 4.0" ;# replaces the running leg
$ns_ at 1.0 "$god_ set-dist 1 2 1"
$god_ set-dist 1 2 16777215
$ns_ at 0.0 "$node_(1) setdest 100.0 0.0 10.0"
$ns at 20 {$node_(2) setdest 7 1007 1}
$ns_ at 40.0 "$node_(2) setdest 0 0 0.0"
$node_(2) set Z_ 0
$node_(2) set Y_ 7
$node_(2) set X_ 7
$node_(1) set Y_ 0
$node_(1) set X_ 0
`

const bonnMotionSample = "2 0 0 12 100 0 12 100 50 22 100 50 32 0 50\r\n\r\n0 5 5\r\n"

func read(t *testing.T, source string, dimensions int) *Trace {
	t.Helper()
	trace, err := Read("test", []byte(source), dimensions)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

// passes fails the test unless the node is at each (t, x, y).
func passes(t *testing.T, n Node, points ...[3]float64) {
	t.Helper()
	for _, p := range points {
		if x, y := n.position(p[0]); !(math.Hypot(x-p[1], y-p[2]) < 1e-6) {
			t.Errorf("node %s is at (%g, %g) at time %g, want (%g, %g)", n.ID, x, y, p[0], p[1], p[2])
		}
	}
}

type at = [3]float64

func TestNS2(t *testing.T) {
	trace := read(t, ns2Sample, 0)
	if len(trace.Nodes) != 2 || trace.Nodes[0].ID != "1" || trace.End != 40 || len(trace.Notes) != 1 {
		t.Fatalf("read %+v", trace)
	}
	passes(t, trace.Nodes[0], at{0, 0, 0}, at{5, 50, 0}, at{10, 50, 20}, at{15, 50, 40}, at{99, 50, 40})
	passes(t, trace.Nodes[1], at{19, 7, 7}, at{29, 7, 16}, at{30, 7, 50}, at{99, 7, 50})
}

func TestBonnMotion(t *testing.T) {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	if _, err := z.Write([]byte(bonnMotionSample)); errors.Join(err, z.Close()) != nil {
		t.Fatal("cannot compress")
	}
	trace := read(t, packed.String(), 0)
	if len(trace.Nodes) != 2 || trace.End != 32 || trace.Notes != nil {
		t.Fatalf("read %+v", trace)
	}
	passes(t, trace.Nodes[0], at{1, 0, 0}, at{7, 50, 0}, at{12, 100, 50}, at{27, 50, 50}, at{99, 0, 50})
	passes(t, trace.Nodes[1], at{0, 5, 5}, at{99, 5, 5})
}

func TestHeightsAreNeverGuessed(t *testing.T) {
	const either = "0 0 0 10 20 0 20 30 30 40 0 50\n"
	plane := read(t, either, 0)
	passes(t, plane.Nodes[0], at{10, 20, 0})
	if len(plane.Notes) != 1 || read(t, either, 2).Notes != nil {
		t.Errorf("notes: %q", plane.Notes)
	}
	passes(t, read(t, either, 3).Nodes[0], at{20, 0, 20})
	passes(t, read(t, "#3D\n"+either, 0).Nodes[0], at{20, 0, 20})
	if notes := read(t, ns2Sample+"$node_(1) set Z_ 30", 0).Notes; !slices.Contains(notes, heightsNote) {
		t.Errorf("a height gave the notes %q", notes)
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	const start = "$node_(0) set X_ 1\n$node_(0) set Y_ 1\n"
	for _, c := range []struct {
		source string
		line   int
		words  string
	}{
		{start + `$ns_ at 1 "$node_(0) setdest 5 5"`, 3, "not an ns-2 movement command"},
		{start + `$ns_ at 1 "$node_(0) setdest 5 five 1"`, 3, `"five"`},
		{start + `$ns_ at -1 "$node_(0) setdest 5 5 1"`, 3, "time"},
		{start + `$ns_ at 1 "$node_(0) setdest 5 5 -1"`, 3, "speed"},
		{start + `$ns_ at 1 "$node_(0) setdest nan 5 1"`, 3, "coordinate"},
		{start + `$node_($i) set X_ 3`, 3, "does not name a node"},
		{start + `exec reboot`, 3, "not evaluated"},
		{start + `$ns_ at 1 "$node_(4) setdest 5 5 1"`, 3, "node 4 has no position"},
		{"$node_(0) set X_ 1\n", 1, "node 0 has no position"},
		{"0 1 1\n0 1 1 5 2\n", 2, "5 numbers"},
		{"0 1 1 0 5 2 2 0\n", 1, "dimensions = 3"},
		{"5 1 1 4 2 2\n", 1, "order of time"},
		{"# nothing\n", 0, "no nodes"},
	} {
		_, err := Read("test", []byte(c.source), 0)
		if mistake := (*config.Error)(nil); !errors.As(err, &mistake) || mistake.Line != c.line || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%q: got %v, want line %d and %q", c.source, err, c.line, c.words)
		}
	}
}

func TestWrittenMovementReadsBack(t *testing.T) {
	roles := []mobility.Role{{Random: true, Moves: true, Stationary: true}, {X: 3, Y: 4}, {X: 0, Y: 50, Moves: true}}
	for _, plan := range []mobility.Model{{Kind: mobility.Waypoint, Pause: 0.1}, {Kind: mobility.Direction, Wall: mobility.Wrap}} {
		plan.Width, plan.Height, plan.MinSpeed, plan.MaxSpeed, plan.Nodes = 100, 50, 60, 600, roles
		run := Run{Model: &plan, Seeds: sim.Seeds{Seed: 1}, IDs: []string{"a\nb", "7", "c"}, Until: 10, Seconds: 60}
		var file strings.Builder
		if err := run.WriteNS2(t.Context(), &file); err != nil {
			t.Fatal(err)
		}
		for node, n := range read(t, file.String(), 0).Nodes {
			minute := 0.0
			for leg := range plan.Legs(run.Seeds, node) {
				for ; minute <= 10 && minute < leg.Until; minute += 1.0 / 64 {
					x, y := leg.At(minute)
					passes(t, n, at{60 * minute, x, y})
				}
				if minute > 10 {
					break
				}
			}
		}
	}
}

// FuzzRead checks that whatever is accepted is a track that can be followed,
// written and read again.
func FuzzRead(f *testing.F) {
	for _, sample := range []string{ns2Sample, bonnMotionSample, "#3D\n0 1 2 3 1e-300 9 9 9", `$ns_ at 0 "$n(3) set X_ 1"`} {
		f.Add([]byte(sample))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		trace, err := Read("fuzz", data, 0)
		if err != nil {
			if mistake := (*config.Error)(nil); !errors.As(err, &mistake) {
				t.Fatalf("the error %v has no place", err)
			}
			return
		}
		for _, n := range trace.Nodes {
			now := 0.0
			for _, leg := range n.Track {
				if sum := leg.X + leg.Y + leg.Speed(); leg.From != now || !(leg.Until > now) || math.IsNaN(sum) || math.IsInf(sum, 0) {
					t.Fatalf("after time %g comes the leg %+v", now, leg)
				}
				now = leg.Until
			}
			if !math.IsInf(now, 1) || n.Track[len(n.Track)-1].Speed() != 0 || len(n.Lines) != len(n.Track) {
				t.Fatalf("the track %+v does not end at rest", n)
			}
		}
		var file bytes.Buffer
		if err := trace.Run().WriteNS2(t.Context(), &file); err != nil {
			t.Fatal(err)
		}
		if again, err := Read("written", file.Bytes(), 0); err == nil && len(again.Nodes) != len(trace.Nodes) {
			t.Fatalf("%d nodes came back as %d", len(trace.Nodes), len(again.Nodes))
		}
	})
}

func TestClimbTakesTime(t *testing.T) {
	const source = "$node_(bus) set X_ 0\n$node_(bus) set Y_ 0\n$node_(bus) set Z_ 10\n" +
		"$ns_ at 0 \"$node_(bus) setdest 30 0 50 1\"\n$ns_ at 25 \"$node_(bus) setdest 30 0 10 1\"\n"
	passes(t, read(t, source, 0).Nodes[0], at{25, 15, 0}, at{40, 24, 0}, at{50, 30, 0})
}

// ns-3 counts nodes from 0, and starts one with jumps at its last unless the first is to its start.
func TestWrittenForNS3(t *testing.T) {
	const want = `# node 1 is "2"
$node_(1) set X_ 7
$node_(1) set Y_ 7
$node_(1) set Z_ 0
$ns_ at 0 "$node_(1) set X_ 7"
$ns_ at 0 "$node_(1) set Y_ 7"
$ns_ at 20 "$node_(1) setdest 7 17 1"
$ns_ at 30 "$node_(1) set X_ 7"
$ns_ at 30 "$node_(1) set Y_ 50"
`
	var file strings.Builder
	if err := read(t, ns2Sample, 0).Run().WriteNS2(t.Context(), &file); err != nil {
		t.Fatal(err)
	}
	if !strings.HasSuffix(file.String(), want) {
		t.Errorf("wrote\n%s", file.String())
	}
	if notes := read(t, file.String(), 0).Notes; notes != nil {
		t.Errorf("the written file has the notes %q", notes)
	}
}
