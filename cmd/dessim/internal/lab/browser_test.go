//go:build browser

package lab

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/scenarios"
)

// hostile has markup wherever a user can put a name.
const hostile = `title = "</title><script>window.ran = 1</script>"
measures = ["point_availability", "birnbaum"]
[network]
links = [["<script>", "<img src=x onerror=window.ran=1>"]]
[failure.nodes]
mttf = 10
mttr = 10
[run]
times = [1, 2]
precision = 0.1
`

// A tab is a page in headless Chromium. Anything on its console fails the test.
type tab struct {
	testing.TB
	ctx context.Context
}

func open(tb testing.TB, url string) tab {
	path, err := exec.LookPath("chromium")
	if err != nil {
		tb.Fatal("the browser tests need chromium on PATH")
	}
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.Headless, chromedp.WindowSize(1400, 900)}
	for _, flag := range []string{"disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	console, read := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(read)
		for m, err := range console {
			if err != nil {
				return
			}
			tb.Errorf("console: %v", m)
		}
	}()
	tb.Cleanup(func() { closeTab(); stop(); <-read })
	t := tab{tb, ctx}
	t.do(chromedp.Navigate(url))
	return t
}

const patience = 60 * time.Second

func (t tab) do(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		t.Fatal(err)
	}
}

// value returns a JavaScript expression's value as a string. In it, $ is querySelector.
func (t tab) value(expression string) string {
	t.Helper()
	script := "(async ($) => String(await (" + expression + ")))((selector) => document.querySelector(selector))"
	v, err := chromedp.Run(t.ctx, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise))
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	return v
}

func (t tab) await(condition string) {
	t.Helper()
	for start := time.Now(); t.value(condition) != "true"; time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("never true: %s; the page says:\n%s", condition, t.value("document.body.innerText"))
		}
	}
}

func (t tab) finish() {
	t.Helper()
	t.await(`$("#save-csv").disabled === false && $("#summary").textContent !== ""`)
}

// retype replaces the scenario, as pasting would.
func (t tab) retype(scenario string) {
	t.value(fmt.Sprintf(`($("#editor").focus(), $("#editor").select(), document.execCommand("insertText", false, %q))`, scenario))
}

// checkReplay plays, pauses and scrubs, and wants the picture to follow.
func (t tab) checkReplay() {
	t.Helper()
	t.value(`($(".scrub").value = 0, $(".scrub").dispatchEvent(new Event("input")), window.first = $(".stage").toDataURL())`)
	t.do(chromedp.Click(chromedp.CSS(".play")))
	t.await(`$(".scrub").value > 0 && $(".stage").toDataURL() !== first`)
	t.do(chromedp.Click(chromedp.CSS(".play")))
	paused := t.value(`$(".status").textContent`)
	t.do(chromedp.Sleep(200 * time.Millisecond))
	if t.value(`$(".status").textContent`) != paused {
		t.Error("the replay goes on while paused")
	}
	t.do(chromedp.Focus(chromedp.CSS(".scrub")), chromedp.KeyEvent(kb.Home))
	t.await(`$(".stage").toDataURL() === first`)
}

func (t tab) checkNamesStayText(scripts int) {
	t.Helper()
	t.await(`[...document.querySelectorAll("td")].some((cell) => cell.textContent.trim() === "<script>")`)
	t.await(`[...document.images].every((image) => image.naturalWidth > 0)`)
	t.await(`($(".step").click(), $(".status").textContent.includes("<script>"))`)
	if got := t.value(`[window.ran, document.scripts.length]`); got != fmt.Sprint(",", scripts) {
		t.Errorf("a name became markup: ran, scripts = %s", got)
	}
}

func (t tab) checkFitsAPhone() {
	t.Helper()
	t.do(chromedp.EmulateViewport(360, 740))
	if wide := t.value(`document.documentElement.scrollWidth > innerWidth`); wide != "false" {
		t.Error("the page scrolls sideways on a phone")
	}
}

func TestBrowserSliderChangesTheCurve(test *testing.T) {
	t := open(test, start(test, DefaultLimits))
	t.finish()
	t.value(`window.before = [$("#figure").src, $("#sheet").textContent]`)
	t.do(chromedp.Focus(chromedp.CSS(`input[name="mttr"]`)), chromedp.KeyEvent(kb.End))
	t.finish()
	t.await(`$("#editor").value.includes("mttr = 100 ") && $("#figure").src !== before[0] && $("#sheet").textContent !== before[1]`)
	t.await(`$("#figure").naturalWidth > 0`)
	t.checkReplay()
	t.checkFitsAPhone()
}

func TestBrowserShowsAnErrorAtItsLine(test *testing.T) {
	t := open(test, start(test, DefaultLimits))
	t.finish()
	t.retype(strings.Replace(twoLinks, "mttr = 10", "mttr = -10", 1))
	t.await(`!$("#error").hidden && $("#problem").textContent.startsWith("Line 6: ") && $("#gutter mark").textContent === "6\n"`)
	t.do(chromedp.Click(chromedp.CSS("#show-line")))
	t.await(`$("#editor").value.slice($("#editor").selectionStart, $("#editor").selectionEnd) === "mttr = -10"`)
	t.retype(hostile)
	t.await(`$("#error").hidden`)
	t.checkNamesStayText(1)
}

func TestBrowserSavesWhatItShows(test *testing.T) {
	t := open(test, start(test, DefaultLimits)+"#lesson-repair")
	t.finish()
	t.value(`(window.create = URL.createObjectURL, URL.createObjectURL = (blob) => create(window.saved = blob), HTMLAnchorElement.prototype.click = () => {})`)
	for button, want := range map[string]string{"#save-scenario": "What repair buys", "#save-csv": "parameters.repair,measure,at", "#save-figure": "</svg>"} {
		t.do(chromedp.Click(chromedp.CSS(button)))
		if !strings.Contains(t.value(`saved.text()`), want) {
			t.Errorf("%s saved no %q", button, want)
		}
	}
}

func TestBrowserKeepsEditsThroughAReload(test *testing.T) {
	t := open(test, start(test, DefaultLimits))
	t.finish()
	t.retype(twoLinks)
	t.do(chromedp.Reload())
	t.finish()
	if got := t.value(`$("#editor").value`); got != twoLinks {
		t.Errorf("after a reload the scenario is:\n%s", got)
	}
	t.do(chromedp.Click(chromedp.CSS("#reset")))
	t.await(`$("#editor").value.startsWith("title = \"1. ")`)
}

func TestBrowserLessonsFitALaptop(test *testing.T) {
	t := open(test, start(test, DefaultLimits))
	t.do(chromedp.EmulateViewport(1366, 768))
	for _, l := range lessons() {
		t.value(fmt.Sprintf(`location.hash = %q`, l.Name))
		t.await(fmt.Sprintf(`$("#editor").value.includes(%q)`, l.Title))
		t.finish()
		if t.value(`$("#rows").scrollWidth > $("#rows").clientWidth`) != "false" {
			t.Errorf("%s: the table is clipped", l.Name)
		}
	}
}

func TestBrowserReport(test *testing.T) {
	s, err := scenarios.Sandbox("hostile", []byte(hostile))
	if err != nil {
		test.Fatal(err)
	}
	run := page.Run{Scenario: s.TOML()}
	run.Doc, err = scenarios.Run(test.Context(), s, scenarios.Options{})
	if err != nil {
		test.Fatal(err)
	}
	run.Trace, err = s.Replay(test.Context())
	if err != nil {
		test.Fatal(err)
	}
	run.Figures = figure.All(run.Doc, report.Arrange(s.Layout()))
	var file bytes.Buffer
	if err := page.Report(&file, run); err != nil {
		test.Fatal(err)
	}
	path := filepath.Join(test.TempDir(), "report.html")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		test.Fatal(err)
	}
	t := open(test, "file://"+path)
	t.checkReplay()
	t.checkNamesStayText(2)
	t.checkFitsAPhone()
}

// BenchmarkBrowserFirstPicture is BenchmarkFirstPicture as a user sees it: from
// the slider's event until the new figure has been decoded.
func BenchmarkBrowserFirstPicture(b *testing.B) {
	t := open(b, start(b, DefaultLimits))
	t.finish()
	var total, ms float64
	for move := 0; b.Loop(); move++ {
		_, _ = fmt.Sscan(t.value(fmt.Sprintf(`new Promise((resolve) => {
			const slider = $("input[name=mttr]"), start = performance.now();
			$("#figure").onload = () => resolve(performance.now() - start);
			slider.value = %d;
			slider.dispatchEvent(new Event("input"));
		})`, move*37%200)), &ms)
		total += ms
		t.finish()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(total/float64(b.N), "ms/picture")
}

func TestAWarningHeadsTheLabUntilItIsAccepted(t *testing.T) {
	const fades = `measures = ["availability"]
network.nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 80, y = 0 }]
radio = { model = "shadowing", range = 100, psi = 2, outage_time = 1 }
run.replications = 2
`
	page := open(t, start(t, DefaultLimits))
	page.finish()
	page.retype(fades)
	page.await(`$("#warnings").textContent.includes("shared-formula") && $("#warnings").offsetTop < $("main").offsetTop`)
	page.retype(fades + `accept = ["shared-formula"]`)
	page.await(`$("#warnings").textContent === "" && $("#error").hidden`)
}
