package table

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

var lists = map[string]string{
	"90\n45\n":                 "90 45",
	"Duration (min)\n90\n2h\n": "90min 2h",
	"Repairs, north ring\n\nDuration\n01:30:00\n45m\n2h 15m\n": "5400s 45min 135min",
	"2025 repairs\nMinutes\n90\n":                              "90min",
	"Repair times in minutes\nDuration\n90\n":                  "90min",
	"# Duration (s)\n90 # quick\n\"1\"\n":                      "90s 1s",
	"# converted from minutes\n1.5\n":                          "1.5",
	"North ring\nobserved\n1,5\n1.251,5\n":                     "1.5 1251.5",
	"Duration, min\n1,5\n2\n":                                  "1.5min 2min",
	"Duration;;\n1,5;;\n;;\n1.500;;\n":                         "1.5 1500",
	",Duration (h)\n,1.5\n":                                    "1.5h",
	"id,duration\n1,90\n2,45\n":                                "90 45",
	"Site;Start;Downtime [min]\nhill;1.2.;1,5\n":               "1.5min",
	"duration,unit\n90,min\n2,h\n":                             "90min 2h",
	"```\n1\n```\n":                                            "1",
	"site,duration\na,soon\nb,1\n":                             `line 2: duration "soon" is not a duration`,
	"Downtime, north\nMinutes\n1,5\n":                          "1.5min",
	"# of the link(s)\n1\n":                                    "1",
	"Duration\nseveral hours\n1\n":                             `line 2: Duration "several hours" is not a duration`,
	"Repairs\nabout 90\n1\n":                                   `line 2: Repairs "about 90" is not a duration`,
	"<5\n1\n":                                                  `line 1: time "<5" is not a duration`,
	"Duration\n":                                               "",

	"Duration\n1\n#DIV/0!\n2\n":       `line 3: Duration "#DIV/0!" is a spreadsheet's error`,
	"1,,\n#REF!,,\n":                  `line 2: time "#REF!" is a spreadsheet's error`,
	"#N/A\n1\n":                       `line 1: time "#N/A" is a spreadsheet's error`,
	"site,duration\na,1\nb,Err:502\n": `line 3: duration "Err:502" is a spreadsheet's error`,
	"Repairs\nn/a\n1\n":               `line 2: Repairs "n/a" is not a duration`,
	"hours\nsoon\n1\n":                `line 2: hours "soon" is not a duration`,
	"site,duration\na,1\nb,\n":        `line 3: this row has nothing`,
	"site,duration\na,1\nTotal,1\n":   `line 3: "Total" seems to be a row of totals`,
	"id,value\n1,90\n2,45\n":          `line 2: "1,90" is ambiguous`,
	"Duration, north\n1,5\n":          `line 2: "1,5" is ambiguous`,
	"Duration\n1,500\n":               `line 2: Duration "1,500" is ambiguous`,
	"Duration (months)\n2\n":          `line 2: Duration (months) "2" is in months`,
	"ttf;ttr\n1;2\n":                  `line 1: both "ttf" and "ttr"`,
	"site,value\na,1\n":               `line 2: "a,1" is not a duration`,
}

func TestTimes(t *testing.T) {
	for list, want := range lists {
		times, err := Times([]byte(list), false)
		var got []string
		for _, time := range times {
			got = append(got, time.String())
		}
		if err == nil && strings.Join(got, " ") != want || err != nil && (want == "" || !strings.HasPrefix(err.Error(), want)) {
			t.Errorf("%q: got %v, %v; want %s", list, got, err, want)
		}
	}
}

func TestFindAndRead(t *testing.T) {
	const log = "# node;duration\nOutages\n\nNode;Duration (min);Users\nhill;1,5;1.200\n#old;1;1\nNODE;duration (min);users\n\"a;b\";2h;3\n"
	table := Find([]byte(log), func(names []string) []int {
		if node, duration := Column(names, "node"), Column(names, "duration"); node >= 0 && duration >= 0 {
			return []int{node, duration}
		}
		return nil
	})
	var got []any
	table.Passed = func(line int, _ string) { got = append(got, line) }
	err := table.Each(func(row Row) error {
		d, err := table.Duration(row, table.Keys[1])
		users, err2 := table.Number(row, 2, false)
		got = append(got, row.Cell(table.Keys[0]), d, users)
		return errors.Join(err, err2)
	})
	if want := "[1 2 hill 1.5min 1200 6 7 a;b 2h 3]"; err != nil || fmt.Sprint(got) != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
}

// FuzzTimes demands an error with a line of the file, or times in the order of their lines.
func FuzzTimes(f *testing.F) {
	for list := range lists {
		f.Add(list)
	}
	f.Fuzz(func(t *testing.T, list string) {
		times, err := Times([]byte(list), false)
		lines := 1 + strings.Count(list, "\n")
		if fault, ok := errors.AsType[*Error](err); err != nil && (!ok || fault.Line < 1 || fault.Line > lines) {
			t.Fatalf("error %#v", err)
		}
		last := 0
		for _, time := range times {
			if time.Line <= last || time.Line > lines {
				t.Fatalf("times %+v", times)
			}
			last = time.Line
		}
	})
}

func BenchmarkTimes(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			list := []byte("site;duration (min)\n" + strings.Repeat("hill;1,5\nfarm;2h 15m\n", rows/2))
			b.ReportAllocs()
			for b.Loop() {
				if times, err := Times(list, false); err != nil || len(times) != rows {
					b.Fatal(len(times), err)
				}
			}
		})
	}
}
