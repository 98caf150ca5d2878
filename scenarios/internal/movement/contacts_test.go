package movement

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// Each of these says that 2 meets 10 from 0 to 90 s, and 10 meets p3 from 30 s on.
var sameContacts = []string{
	"0 CONN 2 10 up\n30 CONN 10 p3 up\n90 CONN 2 10 down\n",
	"90,00 CONN 10 2 DOWN\r\n1 C M1 2 10 500\r\n30,00 conn p3 10 up # open\r\n0,00 CONN 2 10 up\r\n0,00 CONN 10 2 up\r\n",
	"0 CONN 2 10 up\n5 CONN 2 10 up\n40 CONN 2 10 up\n40 CONN 2 10 down\n90 CONN 2 10 down\n30 CONN 10 p3 up bt\n50 CONN 2 p3 up\n50 CONN 2 p3 down\n",
	"a,b,start,end\n2,10,0,90\n10,p3,30,\n2,2,0,5\n",
	"Field trial\n\nEnd (min);Start (min);Source;Target\ninf;0,5;p3;10\n1,5;0;10;2\n",
	"Times in minutes\nnode1\tnode2\tstart\tend\n2\t10\t0\t1.5\n10\tp3\t0.5\tNA\n",
	"from,to,start,duration\n2,10,00:00:00,1min 30s\n10,p3,30s,-\n",
	"2 10 0 90 1 0\n10 p3 30 inf 1 0\n",
}

func TestContactsInEveryForm(t *testing.T) {
	want := []mobility.Contact{{A: 0, B: 1, Until: 90}, {A: 1, B: 2, From: 30, Until: math.Inf(1)}}
	for _, source := range sameContacts {
		c, err := ReadContacts("test", []byte(source))
		if err != nil {
			t.Errorf("%q: %v", source, err)
			continue
		}
		for i, one := range c.List {
			c.List[i].A, c.List[i].B = min(one.A, one.B), max(one.A, one.B)
		}
		slices.SortFunc(c.List, func(a, b mobility.Contact) int { return a.A - b.A })
		if !slices.Equal(c.IDs, []string{"2", "10", "p3"}) || !slices.Equal(c.List, want) || c.End != 90 || c.Doubt != "" {
			t.Errorf("%q: read %+v", source, c)
		}
	}
}

func TestDurationsThatTouch(t *testing.T) {
	c, err := ReadContacts("test", []byte("a,b,start,duration\nx,y,0.7,0.1\nx,y,0.8,1\n"))
	if err != nil || c.List[0].Until != c.List[1].From {
		t.Errorf("read %+v, %v", c, err)
	}
}

func TestMistakesInContactsAndActivity(t *testing.T) {
	const header, start = "a,b,start,end\n", `$ns_ at 5 "$g(0) start"` + "\n"
	contacts := func(source string) error { _, err := ReadContacts("test", []byte(source)); return err }
	activity := func(source string) error { _, err := ReadActivity("test", []byte(source)); return err }
	positions := func(source string) error { _, err := Read("test", []byte(source), 0); return err }
	for _, c := range []struct {
		err   error
		line  int
		words string
	}{
		{contacts("0 CONN 1 2 up\n5 CONN 1 2 sideways\n"), 2, "neither up nor down"},
		{contacts("0 CONN 1 2 up\n5 CONN 1 2\n"), 2, "not an event"},
		{contacts("0 CONN 1 2 up\n1,500 CONN 1 2 down\n"), 2, "the time"},
		{contacts("0 CONN p1 p2 up\n5 CONN 1 2 down\n"), 0, "one host"},
		{contacts(header + "x,y,5,4\n"), 2, "before the contact's start"},
		{contacts(header + "x,y,5,#REF!\n"), 2, "error"},
		{contacts(header + "x,y,,4\n"), 2, "nothing in its column"},
		{contacts(header + "x,y,inf,\n"), 2, "not a time"},
		{contacts(header + "x,y,-1,4\n"), 2, "not a time"},
		{contacts(header + "x,y,2024-01-05 10:00:00,2024-01-05 10:01:00\n"), 2, "is a date"},
		{contacts("a,b,start (min),end\nx,y,1,4\n"), 2, "no unit"},
		{contacts(header), 0, "no contact"},
		{contacts("source,target\nx,y\n"), 0, "not a trace of contacts"},
		{contacts(bonnMotionSample), 0, "positions, not contacts"},
		{positions(sameContacts[0]), 0, "contacts, not positions"},
		{positions("0 100 0 500 0 500\n0 0 10 10\n0 1 20 20\n"), 0, "movement file of the ONE"},
		{activity(start + `$ns_ at 4 "$g(0) stop"`), 2, "before it starts"},
		{activity(start + start), 2, "second start"},
		{activity(ns2Sample), 2, "does not say when"},
		{activity(""), 0, "no node"},
	} {
		if mistake, ok := errors.AsType[*config.Error](c.err); !ok || mistake.Line != c.line || !strings.Contains(c.err.Error(), c.words) {
			t.Errorf("got %v, want line %d and %q", c.err, c.line, c.words)
		}
	}
}

// driven writes a vehicle as SUMO does, with a command for each second on the road.
func driven(node, from, until int) string {
	text := fmt.Sprintf("$node_(%d) set X_ %d\n$node_(%[1]d) set Y_ 0\n", node, from)
	for at := from; at < until; at++ {
		text += fmt.Sprintf("$ns_ at %d \"$node_(%d) setdest %[1]d 0 1\"\n", at, node)
	}
	return text
}

func TestTransients(t *testing.T) {
	const start = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 0\n$node_(1) set Y_ 0\n"
	move := func(node, at, x int) string {
		return fmt.Sprintf("$ns_ at %d \"$node_(%d) setdest %d 0 1\"\n", at, node, x)
	}
	for name, c := range map[string][2]string{
		"SUMO":                {driven(0, 0, 9) + driven(1, 2, 9) + driven(2, 0, 5), "[1] [2]"},
		"SUMO, all there":     {driven(0, 0, 9) + driven(1, 0, 9), "[] []"},
		"a very late mover":   {start + move(0, 0, 100) + move(1, 90, 5), "[1] []"},
		"a common pause":      {start + move(0, 90, 10) + move(1, 90, 5), "[] []"},
		"a pause like others": {start + move(0, 0, 5) + move(0, 80, 25) + move(1, 90, 5), "[] []"},
		"a staggered start":   {start + move(0, 10, 90) + move(1, 50, 5), "[] []"},
	} {
		if got := fmt.Sprint(read(t, c[0], 0).Transients()); got != c[1] {
			t.Errorf("%s: late and early are %s, want %s", name, got, c[1])
		}
	}
}

func FuzzReadContacts(f *testing.F) {
	for _, sample := range sameContacts {
		f.Add([]byte(sample))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := ReadContacts("fuzz", data)
		if err != nil {
			hasPlace(t, err)
			return
		}
		if _, err := mobility.NewSchedule(c.List); err != nil {
			t.Fatal(err)
		}
		for _, one := range c.List {
			if max(one.A, one.B) >= len(c.IDs) || one.From < c.Start || one.Until > c.End && !math.IsInf(one.Until, 1) {
				t.Fatalf("%+v is not within %+v", one, c)
			}
		}
	})
}

func FuzzReadActivity(f *testing.F) {
	f.Add([]byte("$ns_ at 3.0 \"$g(0) start\"; # SUMO-ID: veh0\n$ns_ at 0 \"$g(0) stop\"; # SUMO-ID: veh0\n$ns_ at 9 \"$g(bus) stop\"\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		visits, err := ReadActivity("fuzz", data)
		if err != nil {
			hasPlace(t, err)
		}
		for _, v := range visits {
			if v.ID == "" || !(v.Enters >= 0 && (v.Leaves == 0 || v.Leaves >= v.Enters)) {
				t.Fatalf("read %+v", v)
			}
		}
	})
}

func hasPlace(t *testing.T, err error) {
	t.Helper()
	if mistake, ok := errors.AsType[*config.Error](err); !ok || mistake.File == "" || mistake.Remedy == "" {
		t.Fatalf("the error %v has no place or no remedy", err)
	}
}

// BenchmarkRead shows that time and memory for a byte hardly grow with the file.
func BenchmarkRead(b *testing.B) {
	contacts := func(data []byte) error { _, err := ReadContacts("", data); return err }
	for _, c := range []struct {
		name, header, record string // of a node, another, a time and a later one
		read                 func([]byte) error
	}{
		{"one", "", "%[3]d CONN %[1]d %[2]d up\n%[4]d CONN %[1]d %[2]d down\n", contacts},
		{"table", "a,b,start,end\n", "%d,%d,%d,%d\n", contacts},
		{"activity", "", "$ns_ at %[3]d \"$g(%[3]d) start\"\n$ns_ at %[4]d \"$g(%[3]d) stop\"\n", func(data []byte) error { _, err := ReadActivity("", data); return err }},
	} {
		for _, records := range []int{20_000, 200_000} {
			b.Run(fmt.Sprint(c.name, "/", records), func(b *testing.B) {
				data := []byte(c.header)
				for i := range records {
					data = fmt.Appendf(data, c.record, i%97, 100+i%89, i, i+5)
				}
				b.SetBytes(int64(len(data)))
				b.ReportAllocs()
				for b.Loop() {
					if err := c.read(data); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
