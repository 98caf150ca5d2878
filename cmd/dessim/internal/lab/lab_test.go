package lab

import (
	"bytes"
	"context"
	"encoding/json"
	"iter"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
)

const twoLinks = `measures = ["reliability"]
[network]
links = [["a", "b"], ["a", "b"]]
[failure.links]
mttf = 100
mttr = 10
[run]
times = [100, 200, 400]
`

// endless would run for days.
const endless = twoLinks + "replications = 1_000_000_000_000\n"

func start(tb testing.TB, limits Limits) string {
	server := httptest.NewServer(New(2, limits))
	tb.Cleanup(server.Close)
	return server.URL
}

func post(tb testing.TB, url, scenario string, change func(*http.Request)) *http.Response {
	tb.Helper()
	body, _ := json.Marshal(request{Scenario: scenario})
	r, _ := http.NewRequestWithContext(tb.Context(), http.MethodPost, url+"/run", bytes.NewReader(body))
	r.Header.Set("Content-Type", "application/json")
	if change != nil {
		change(r)
	}
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		tb.Fatal(err)
	}
	return response
}

// messages yields what the lab answers. Stopping early hangs up.
func messages(tb testing.TB, url, scenario string) iter.Seq[message] {
	return func(yield func(message) bool) {
		response := post(tb, url, scenario, nil)
		defer response.Body.Close()
		for in := json.NewDecoder(response.Body); in.More(); {
			var m message
			if err := in.Decode(&m); err != nil {
				tb.Error(err)
				return
			}
			if !yield(m) {
				return
			}
		}
	}
}

func last(tb testing.TB, url, scenario string) (m message) {
	for m = range messages(tb, url, scenario) {
	}
	return m
}

func TestResultsAreThoseOfRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "two.toml")
	if err := os.WriteFile(path, []byte(twoLinks), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	var want strings.Builder
	if err := report.CSV(&want, doc); err != nil {
		t.Fatal(err)
	}
	all := slices.Collect(messages(t, start(t, DefaultLimits), twoLinks))
	if got := all[len(all)-1].Snapshot; got == nil || !got.Final || got.CSV != want.String() {
		t.Errorf("the last message is %+v, want the CSV\n%s", got, want.String())
	}
	if early := all[1].Snapshot; all[0].Trace == nil || early == nil || early.Final || early.Pictures[0].SVG == "" {
		t.Errorf("want a trace and then a picture of the run under way, got %+v", all[:2])
	}
}

func TestLessons(t *testing.T) {
	url := start(t, DefaultLimits)
	for i, l := range lessons() {
		if !strings.HasPrefix(l.Title, strconv.Itoa(i+1)+". ") || len(l.Text) == 0 || !strings.Contains(l.Question, "?") || !strings.Contains(l.Scenario, "[parameters]") {
			t.Errorf("%s needs a number, a text, a question and parameters: %+v", l.Name, l)
		}
		if m := last(t, url, l.Scenario); m.Snapshot == nil || m.Snapshot.Pictures[0].Name == "network" {
			t.Errorf("%s gives no figure of its results: %+v", l.Name, m.Fault)
		}
	}
	if len(lessons()) < 6 {
		t.Errorf("only %d lessons", len(lessons()))
	}
}

func TestFaults(t *testing.T) {
	path := filepath.Join(t.TempDir(), "links.csv")
	if err := os.WriteFile(path, []byte("from,to\na,b\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	url, links := start(t, DefaultLimits), `links = [["a", "b"], ["a", "b"]]`
	for _, c := range []struct {
		old, new, want string
		line           int
	}{
		{"mttf", "mtff", "mttf", 5},
		{"mttr = 10", "mttr = ", "", 6},
		{links, "file = " + strconv.Quote(path), "only bundled files", 3},
		{links, "grid = [1000, 1000]", "limit", 3},
		{"times = [100, 200, 400]", "replications = 2\nmethod = 'simulate'\ntimes = { from = 0, to = 1, steps = 9000 }\n[sweep]\nseed = [1, 2, 3, 4, 5, 6]", "too many", 0},
	} {
		f := last(t, url, strings.Replace(twoLinks, c.old, c.new, 1)).Fault
		if f == nil || f.Line != c.line || !strings.Contains(f.Message, c.want) {
			t.Errorf("%s: got %+v, want %q at line %d", c.new, f, c.want, c.line)
		}
	}
}

func TestRefusals(t *testing.T) {
	url := start(t, DefaultLimits)
	for name, c := range map[string]struct {
		scenario string
		change   func(*http.Request)
		want     int
	}{
		"its own page":   {"", func(r *http.Request) { r.Header.Set("Origin", url) }, http.StatusOK},
		"another page":   {"", func(r *http.Request) { r.Header.Set("Origin", "http://other.example") }, http.StatusForbidden},
		"another port":   {"", func(r *http.Request) { r.Header.Set("Origin", "http://127.0.0.1:1") }, http.StatusForbidden},
		"another name":   {"", func(r *http.Request) { r.Host = "localhost.other.example" }, http.StatusForbidden},
		"a form":         {"", func(r *http.Request) { r.Header.Set("Content-Type", "text/plain") }, http.StatusUnsupportedMediaType},
		"too much to do": {strings.Repeat("#", int(DefaultLimits.Bytes)), nil, http.StatusRequestEntityTooLarge},
	} {
		response := post(t, url, c.scenario, c.change)
		response.Body.Close()
		if response.StatusCode != c.want {
			t.Errorf("%s: status %d, want %d", name, response.StatusCode, c.want)
		}
	}
}

func TestLimitsEndARunWithWhatIsKnown(t *testing.T) {
	for want, limits := range map[string]Limits{
		"after 100ms":      {Bytes: 1 << 20, Heap: 1 << 40, Time: 100 * time.Millisecond},
		"needs over 0 MiB": {Bytes: 1 << 20, Heap: 1, Time: time.Hour},
	} {
		got, _ := json.Marshal(last(t, start(t, limits), endless))
		if !strings.Contains(string(got), want) {
			t.Errorf("want %q in %.2000s", want, got)
		}
	}
}

func TestANewRequestCancelsTheLast(t *testing.T) {
	url := start(t, Limits{Bytes: 1 << 20, Heap: 1 << 40, Time: time.Hour})
	second := make(chan message, 1)
	var m message
	for m = range messages(t, url, endless) {
		if m.Trace != nil {
			go func() { second <- last(t, url, twoLinks) }()
		}
	}
	if m.Fault == nil || m.Fault.Message != errSuperseded.Error() {
		t.Errorf("the first ended with %+v", m)
	}
	if m := <-second; m.Snapshot == nil || !m.Snapshot.Final {
		t.Errorf("the second ended with %+v", m)
	}
}

func TestServeListensOnLoopbackUntilCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	address := ""
	err := Serve(ctx, 0, http.NotFoundHandler(), func(url string) { address = url; cancel() })
	if err != nil || !strings.HasPrefix(address, "http://127.0.0.1:") {
		t.Errorf("address %q, error %v", address, err)
	}
}

// BenchmarkFirstPicture times a slider move on the backhaul lesson, from the
// request to the first figure with results in it, while the last run goes on.
func BenchmarkFirstPicture(b *testing.B) {
	url, scenario := start(b, DefaultLimits), lessons()[0].Scenario
	move := 0
	for b.Loop() {
		move++
		moved := strings.Replace(scenario, "mttr = 20 ", "mttr = "+strconv.Itoa(1+move%100), 1)
		seen := false
		for m := range messages(b, url, moved) {
			seen = m.Snapshot != nil && strings.Contains(m.Snapshot.Pictures[0].SVG, "simulated")
			if seen {
				break
			}
		}
		if !seen || moved == scenario {
			b.Fatal("no new picture")
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/picture")
}
