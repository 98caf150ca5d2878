package lab

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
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

	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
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

func start(tb testing.TB, limits engine.Limits) string {
	server := httptest.NewServer(New(engine.Engine{Workers: 2, Limits: limits}, ""))
	tb.Cleanup(server.Close)
	return server.URL
}

func post(tb testing.TB, url, scenario string, change func(*http.Request)) *http.Response {
	tb.Helper()
	body, _ := json.Marshal(engine.Request{Scenario: scenario})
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
func messages(tb testing.TB, url, scenario string) iter.Seq[engine.Message] {
	return func(yield func(engine.Message) bool) {
		response := post(tb, url, scenario, nil)
		defer response.Body.Close()
		for in := json.NewDecoder(response.Body); in.More(); {
			var m engine.Message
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

func last(tb testing.TB, url, scenario string) (m engine.Message) {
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
	all := slices.Collect(messages(t, start(t, engine.DefaultLimits), twoLinks))
	if got := all[len(all)-1].Snapshot; got == nil || !got.Final || got.CSV != want.String() {
		t.Errorf("the last message is %+v, want the CSV\n%s", got, want.String())
	}
	if early := all[1].Snapshot; all[0].Trace == nil || early == nil || early.Final || early.Pictures[0].SVG == "" {
		t.Errorf("want a trace and then a picture of the run under way, got %+v", all[:2])
	}
}

func get(t *testing.T, url string) (status int, body []byte) {
	t.Helper()
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, _ = io.ReadAll(response.Body)
	return response.StatusCode, body
}

func TestReleasedRoutes(t *testing.T) {
	url := start(t, engine.DefaultLimits)
	for _, route := range []string{"", "lab.css", "lab.js", "drafts.js", "sliders.js", "page.css", "replay.js", "lessons"} {
		if status, body := get(t, url+"/"+route); status != http.StatusOK || len(body) == 0 {
			t.Errorf("/%s: status %d", route, status)
		}
	}
}

func write(t *testing.T, folder string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAFolderOfLessonsIsReadAtEachVisit(t *testing.T) {
	folder := t.TempDir()
	server := httptest.NewServer(New(engine.Engine{}, folder))
	defer server.Close()
	write(t, folder, map[string]string{"Week 1.TOML": `title = "0. First"`, "._junk.toml": "", "notes.txt": "", "lesson-repair.toml": "mistake"})
	var lessons []engine.Lesson
	_, body := get(t, server.URL+"/lessons")
	if err := json.Unmarshal(body, &lessons); err != nil {
		t.Fatal(err)
	}
	if n := len(lessons); n != len(engine.Lessons(nil))+1 || lessons[0].Name != "Week 1" || lessons[n-1].Scenario != "mistake" {
		t.Errorf("got %d lessons, from %+v to %+v", n, lessons[0], lessons[n-1])
	}
	if _, err := ReadLessons(filepath.Join(folder, "notes.txt")); err == nil {
		t.Error("a file passes for a folder")
	}
}

func TestFaults(t *testing.T) {
	path := filepath.Join(t.TempDir(), "links.csv")
	if err := os.WriteFile(path, []byte("from,to\na,b\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	url, links := start(t, engine.DefaultLimits), `links = [["a", "b"], ["a", "b"]]`
	for _, c := range []struct {
		old, new, want string
		line           int
	}{
		{"mttf", "mtff", "mttf", 5},
		{"mttr = 10", "mttr = ", "", 6},
		{links, "file = " + strconv.Quote(path), "only bundled files", 3},
		{"200, 400]", "200, 400\nprecision = 0.1", "never closed", 8},
		{links, "grid = [1000, 1000]", "limit", 3},
		{"times = [100, 200, 400]", "replications = 2\nrare_events = 'off'\nmethod = 'simulate'\ntimes = { from = 0, to = 1, steps = 9000 }\n[sweep]\nseed = [1, 2, 3, 4, 5, 6]", "too many", 0},
	} {
		f := last(t, url, strings.Replace(twoLinks, c.old, c.new, 1)).Fault
		if f == nil || f.Line != c.line || !strings.Contains(f.Message, c.want) {
			t.Errorf("%s: got %+v, want %q at line %d", c.new, f, c.want, c.line)
		}
	}
}

func TestRefusals(t *testing.T) {
	url := start(t, engine.DefaultLimits)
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
		"too much to do": {strings.Repeat("#", int(engine.DefaultLimits.Bytes)), nil, http.StatusRequestEntityTooLarge},
	} {
		response := post(t, url, c.scenario, c.change)
		response.Body.Close()
		if response.StatusCode != c.want {
			t.Errorf("%s: status %d, want %d", name, response.StatusCode, c.want)
		}
	}
}

func TestLimitsEndARunWithWhatIsKnown(t *testing.T) {
	for want, limits := range map[string]engine.Limits{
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
	url := start(t, engine.Limits{Bytes: 1 << 20, Heap: 1 << 40, Time: time.Hour})
	second := make(chan engine.Message, 1)
	var m engine.Message
	for m = range messages(t, url, endless) {
		if m.Trace != nil {
			go func() { second <- last(t, url, twoLinks) }()
		}
	}
	if m.Fault == nil || m.Fault.Message != engine.ErrSuperseded.Error() || !m.Fault.Passing {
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
	url, scenario := start(b, engine.DefaultLimits), engine.Lessons(nil)[0].Scenario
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
