package outagelog

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// midnight is the origin of the hours below: 13 January 2026.
var midnight = float64(time.Date(2026, 1, 13, 0, 0, 0, 0, time.UTC).Unix())

func read(content string, o Options) (*Log, error) {
	o.Unit = "h"
	return Read([]config.File{{Name: "roof.log", Data: []byte(content)}}, o)
}

// summary spells each series' changes as hours, each with v for down, ^ for up, ? for unknown or x for excused.
func summary(log *Log) string {
	var words []string
	for _, s := range log.Series {
		word := s.String()
		for _, c := range s.Changes {
			if log.Dated {
				c.At -= midnight
			}
			if !math.IsInf(c.At, 0) {
				word += fmt.Sprintf(" %.4g%c", c.At/3600, "^?vx"[c.State])
			}
		}
		words = append(words, word)
	}
	for _, life := range log.Lives {
		words = append(words, fmt.Sprint(life.Length/3600, life.Ended))
	}
	if log.Kind != Lives {
		slices.Sort(words)
	}
	return string(log.Kind) + ": " + strings.Join(words, "; ")
}

const (
	asOutages = "outages: a 1v 3^; b 2v"
	asChanges = "changes: a 1v 3^; b 2v"
	asSamples = "samples: a 0^ 4v 5^ 6?; b 0^ 3? 5^ 6?"
	asLives   = "lives: 100 true; 250.5 false; 30 true"
)

// These are written for the tests, in the forms that the monitors export.
var forms = map[string]struct{ content, want string }{
	"outages":            {"host,start,end\na,2026-01-13T01:00:00Z,2026-01-13T03:00:00Z\nb,2026-01-13T03:00:00+01:00,\n", asOutages},
	"no header":          {"a,2026-01-13 01:00,2026-01-13 03:00\nb,2026-01-13 02:00,\n", asOutages},
	"strange headings":   {"Outages, January\n\nWas;Kaputt;Heil\na;13.01.2026 01:00;13.01.2026 03:00\nb;13.01.2026 02:00;-\n", asOutages},
	"end first":          {"Restored\tSite\tFailed at\n1/13/2026 3:00 AM\ta\t1/13/2026 1:00 AM\nongoing\tb\t1/13/2026 2:00 AM\n", asOutages},
	"down and up":        {"node,down,up\na,2026-01-13 01:00,2026-01-13 03:00\nb,2026-01-13 02:00,\n", asOutages},
	"from and to":        {"node,from,to\na,1,3\nb,2,\n", asOutages},
	"bare, no header":    {"a 1 3\nb 2 -\n", asOutages},
	"lengths":            {"device,time,duration (min),status\na,2026-01-13 01:00,120,closed\nb,2026-01-13 02:00,45,open\n", asOutages},
	"overlaps":           {"host,start,duration\na,2,1h\na,1,90min\na,1.5,0.25\nb,2,\nb,2,\nb,9,0\n", asOutages},
	"links":              {"from,to,start,end\na,b,1,3\n", "outages: a-b 1v 3^"},
	"numbered links":     {"source,target,start,end\n1,2,1,3\n", "outages: 1-2 1v 3^"},
	"changes":            {"Time;Monitor;Status\n2026-01-13 01:00:00;a;DOWN\n2026-01-13 02:00:00;b;DOWN\n2026-01-13 02:30:00;b;DOWN\n2026-01-13 03:00:00;a;UP\n", asChanges},
	"changes, no header": {"1768273200000 a up\n1768269600000 b down\n1768266000000 a down\n", asChanges},
	"lengths in hours":   {"node,start,hours\na,1,2\nb,2,\n", asOutages},
	"numbered changes":   {"2026-01-13 01:00,7,down\n2026-01-13 02:00,8,down\n", "changes: 7 1v; 8 2v"},
	"bare changes":       {"t,node,up\n1,a,0\n2,b,0\n3,a,1\n", asChanges},
	"date and time":      {"Date,Time,Host,Event\n2026-01-13,01:00,a,offline\n2026-01-13,02:00,b,unreachable\n2026-01-13,03:00,a,online\n", "changes: a 1v 3^; b 2x"},
	"Uptime Kuma": {`id,important,name,status,msg,time,ping,duration
1,1,a,0,timeout,"2026-01-13 01:00:00.000",,60
2,0,b,2,timeout,"2026-01-13 01:59:00.000",,60
3,1,b,0,timeout,"2026-01-13 02:00:00.000",,60
4,1,a,1,"","2026-01-13 03:00:00.000",12,60
5,1,a,3,"","2026-01-13 04:00:00.000",,60
`, "changes: a 1v 3^ 4?; b 2v"},
	"Uptime Kuma's page": {`{"heartbeatList":{"a":[{"status":0,"time":"2026-01-13 01:00:00.000","msg":"","ping":null},{"status":1,"time":"2026-01-13 03:00:00.000","msg":"","ping":9}],
"b":[{"status":0,"time":"2026-01-13 02:00:00.000","msg":"","ping":null}]},"uptimeList":{"a_24":0.9}}`, asChanges},
	"Uptime Kuma's events": {"Name\tStatus\tDateTime\tMessage\na\t✅ Up\t2026-01-13 03:00:00\t\nb\t🔴 Down\t2026-01-13 02:00:00\ttimeout\na\t🔴 Down\t2026-01-13 01:00:00\ttimeout\n", asChanges},
	"Zabbix": {`"Severity","Time","Recovery time","Status","Host","Problem","Duration","Ack","Actions","Tags"
"Warning","2026-01-13 02:30:00 AM","2026-01-13 02:40:00 AM","RESOLVED","a","High ICMP ping loss","10m","No","",""
"High","2026-01-13 02:00:00 AM","","PROBLEM","b","Unavailable by ICMP ping","3d 1h 5m","No","","class: network"
"High","2026-01-13 01:00:00 AM","2026-01-13 03:00:00 AM","RESOLVED","a","ICMP: Unavailable by ICMP ping","2h","No","Actions (2)",""
`, asOutages},
	"Zabbix's events": {`{"jsonrpc":"2.0","result":[{"eventid":"1","clock":"1768266000","value":"1","name":"Unavailable by ICMP ping","severity":"4","hosts":[{"hostid":"7","host":"a"}]},
{"eventid":"2","clock":"1768269600","value":"1","name":"Unavailable by ICMP ping","severity":"4","hosts":[{"hostid":"8","host":"b"}]},
{"eventid":"3","clock":"1768270000","value":"1","name":"High CPU utilization","severity":"2","hosts":[{"hostid":"9","host":"c"}]},
{"eventid":"4","clock":"1768273200","value":"0","name":"Unavailable by ICMP ping","severity":"0","hosts":[{"hostid":"7","host":"a"}]}],"id":1}`, asChanges},
	"LibreNMS":       {"hostname\tgoing_down\tup_again\na\t1768266000\t1768273200\nb\t1768269600\tNULL\n", asOutages},
	"LibreNMS's API": {`{"status":"ok","outages":[{"going_down":1768266000,"up_again":1768273200},{"going_down":1768276800,"up_again":null}],"count":2}`, "outages: roof 1v 3^ 4v"},
	"LibreNMS's events": {`Timestamp,Type,Hostname,Message,User
2026-01-13 03:00:00,up,a,Device status changed to Up from icmp check.,System
2026-01-13 02:10:00,interface,a,ifOperStatus: up -> down,System
2026-01-13 02:05:00,reboot,a,Device rebooted,System
2026-01-13 02:00:00,down,b,Device status changed to Down from icmp check.,System
2026-01-13 01:00:00,down,a,Device status changed to Down from icmp check.,System
`, asChanges},
	"Icinga's log": {`[1768262400] LOG ROTATION: DAILY
[1768262400] CURRENT HOST STATE: a;UP;HARD;1;PING OK
[1768265940] HOST ALERT: a;DOWN;SOFT;1;PING CRITICAL
[1768266000] HOST ALERT: a;DOWN;HARD;3;PING CRITICAL
[1768266000] SERVICE ALERT: c;ssh;CRITICAL;HARD;1;refused
[1768269600] HOST ALERT: b;UNREACHABLE;HARD;3;PING CRITICAL
[1768273200] HOST ALERT: a;UP;HARD;1;PING OK
`, "changes: a 0^ 1v 3^; b 2x"},
	"Icinga DB": {"name,event_time,state_type,hard_state\na,1768265940000,soft,0\na,1768266000000,hard,1\nb,1768269600000,hard,1\na,1768273200000,hard,0\n", asChanges},
	"Icinga's IDO": {"name1,name2,state_time,state,state_type\na,NULL,2026-01-13 01:00:00,1,1\na,ssh,2026-01-13 01:30:00,0,1\nb,NULL,2026-01-13 02:00:00,1,1\na,NULL,2026-01-13 03:00:00,0,1\n",
		asChanges},
	"Prometheus": {`{"status":"success","data":{"resultType":"matrix","result":[
{"metric":{"__name__":"up","instance":"a","job":"node"},"values":[[1768262400,"1"],[1768266000,"1"],[1768269600,"1"],[1768273200,"1"],[1768276800,"0"],[1768280400.000,"1"]]},
{"metric":{"__name__":"up","instance":"b","job":"node"},"values":[[1768262400,"1"],[1768266000,"1"],[1768269600,"1"],[1768280400,"1"]]}]}}`, asSamples},
	"JSON lines of series": {`{"metric":{"instance":"a"},"values":[1,1,1,1,0,1],"timestamps":[1768262400000,1768266000000,1768269600000,1768273200000,1768276800000,1768280400000]}
{"metric":{"instance":"b"},"values":[1,1,1,1],"timestamps":[1768262400000,1768266000000,1768269600000,1768280400000]}`, asSamples},
	"Grafana": {`sep=,
"Time","up{instance=""a"", job=""node""}","b"
2026-01-13 00:00:00,1,1
2026-01-13 01:00:00,1,1
2026-01-13 02:00:00,1,1
2026-01-13 03:00:00,1,
2026-01-13 04:00:00,0,
2026-01-13 05:00:00,1,1
`, asSamples},
	"a row for each sample": {"__name__,instance,job,timestamp,value\nup,a,n,1768262400,1\nup,a,n,1768266000,1\nup,a,n,1768269600,1\nup,a,n,1768273200,1\nup,a,n,1768276800,0\nup,a,n,1768280400,1\n" +
		"up,b,n,1768262400,1\nup,b,n,1768266000,1\nup,b,n,1768269600,1\nup,b,n,1768280400,1\n", asSamples},
	"JSON lines":                 {"{\"ts\":1768266000,\"host\":\"a\",\"up\":false}\n{\"ts\":1768269600,\"host\":\"b\",\"up\":false}\n{\"ts\":1768273200,\"host\":\"a\",\"up\":true}\n", asChanges},
	"lives":                      {"hours,censored\n100,0\n250.5,1\n30,0\n", asLives},
	"lives that fail":            {"serial;age (min);failed\nA1;6000;yes\nA2;15030;no\nA3;1800;yes\n", asLives},
	"lives, as in R":             {"time,status\n100,1\n250.5,0\n30,1\n", asLives},
	"lives, in words":            {"unit,time,state\nx,100,F\ny,250.5,S\nz,30,F\n", asLives},
	"lives, no header":           {"100,failed\n250.5,running\n30,failed\n", asLives},
	"lives, numbered":            {"id,hours,event\n1,100,1\n2,250.5,0\n3,30,1\n", asLives},
	"lives, named":               {"device,hours,event\nx,100,1\ny,250.5,0\nz,30,1\n", asLives},
	"lives, with a row of units": {"hours,censored\n[h],-\n\"1,100.5\",0\n", "lives: 1100.5 true"},
	"a list of lives":            {"lifetime (d)\n1\n2.5\n", "lives: 24 true; 60 true"},
}

func TestForms(t *testing.T) {
	for name, form := range forms {
		log, err := read(form.content, Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := summary(log); got != form.want {
			t.Errorf("%s:\n got %s\nwant %s\n%s", name, got, form.want, log.Notes)
		}
	}
}

func TestMistakesHaveALine(t *testing.T) {
	for content, want := range map[string]string{
		"host,start,end\na,5,6\na,4,3\n":                                                      ":3: this outage ends before it starts",
		"host,start,duration\na,5,-1\n":                                                       ":2: this outage ends before it starts",
		"host,start,end\n\na,03/04/2026 10:00,03/04/2026 11:00\n":                             ":3: start \"03/04/2026 10:00\" is ambiguous",
		"host,start,end\na,03/04,03/05\n":                                                     ":2: start \"03/04\" is not a date",
		"host,start,end\na,25/03/2026,26/03/2026\na,03/27/2026,03/28/2026\n":                  ":3: start \"03/27/2026\" is a date or time that does not exist",
		"host,start,end\na,2026-01-01,2026-01-02\na,5,6\n":                                    ":3: start \"5\" is not like the times before it",
		"host,start,end\n,2026-01-01,2026-01-02\n":                                            ":2: this row has nothing",
		"host,start,end\na,2026-01-01,#REF!\n":                                                ":2: end \"#REF!\" is a spreadsheet's error",
		"time,host,status\n1,a,down\n2,a,sleepy\n3,a,up\n":                                    ":3: \"sleepy\" is not a state",
		"hours,failed\n10,1\n-3,1\n":                                                          ":3: this life is not a positive",
		"hours,failed\n10,1\n3,maybe\n4,0\n":                                                  ":3: failed \"maybe\" does not say",
		"host,downtime\na,3h\n":                                                               ":1: these outages have lengths and no starts",
		"100,7,down\n102,7,up\n":                                                              ":1: the columns are not those of a log",
		"from,to\na,b\n":                                                                      ":1: the columns are not those of a log",
		"[\n{\"host\":\"a\",\"start\":1,\"end\":2},\n{\"host\":\"a\",\"start\":4,\"end\":3}]": ":3: this outage ends",
		"[\n{\"host\":\"a\",\"start\":1,":                                                     ":2: the JSON ends too soon",
		strings.Repeat(`{"a":`, 30):                                                           ":1: values are nested",
		`{"data":{"result":[{"metric":{},"value":[1768262400,"1"]}]}}`:                        ":1: this series has no values over time",
		"Severity,Time,Recovery time,Host,Problem\nHigh,2026-01-01,,a,Disk full":              ": none of the problems",
	} {
		if _, err := read(content, Options{}); err == nil || !strings.Contains(err.Error(), "roof.log"+want) {
			t.Errorf("%q gives %v, want %s", content, err, want)
		}
	}
}

func TestOptions(t *testing.T) {
	for _, c := range []struct {
		content string
		o       Options
		want    string
	}{
		{"host,start,end\na,2026-01-13 02:00,2026-01-13 04:00\n", Options{Zone: quantity.Zone("Europe/Berlin")}, "outages: a 1v 3^"},
		{"host,start,end\na,12/01/2026 23:00,13/01/2026 03:00\n", Options{}, "outages: a -1v 3^"}, // a later date settles the order
		{"host,start,end\na,01/12/2026 22:00,01/12/2026 23:00\n", Options{Order: quantity.MonthFirst}, "outages: a -2v -1^"},
		{forms["Zabbix"].content, Options{Problems: []string{"PING LOSS"}}, "outages: a 2.5v 2.667^"},
	} {
		if log, err := read(c.content, c.o); err != nil || summary(log) != c.want {
			t.Errorf("%q gives %v, want %s", c.content, err, c.want)
		}
	}
}

func TestDoubts(t *testing.T) {
	for content, want := range map[string]string{
		"host,start,duration\na,2026-01-13,3600\n": "lengths have no unit",
		"host,start,end\na,1,\na,5,6\n":            "line 2 has no end",
		"host,start,end\na,46035.5,46035.75\n":     "spreadsheet's dates",
		forms["Zabbix"].content:                    "High ICMP ping loss",
	} {
		if log, err := read(content, Options{}); err != nil || len(log.Doubts) != 1 || !strings.Contains(log.Doubts[0], want) {
			t.Errorf("%q gives %v and %+v, want a doubt about %q", content, err, log, want)
		}
	}
}

// FuzzRead checks that any text gives a placed error, or changes in order and positive lives.
func FuzzRead(f *testing.F) {
	for _, form := range forms {
		f.Add(form.content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		log, err := read(content, Options{By: "type"})
		if err != nil {
			if placed, ok := errors.AsType[*config.Error](err); !ok || placed.File == "" || placed.Problem == "" {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		for _, s := range log.Series {
			for i, c := range s.Changes {
				if math.IsNaN(c.At) || c.State > Excused || i > 0 && !(c.At > s.Changes[i-1].At && c.State != s.Changes[i-1].State) {
					t.Fatalf("the changes of %s are %v", s, s.Changes)
				}
			}
		}
		for _, life := range log.Lives {
			if !(life.Length > 0 && life.Length < maxSeconds) {
				t.Fatalf("a life of %v", life.Length)
			}
		}
	})
}
