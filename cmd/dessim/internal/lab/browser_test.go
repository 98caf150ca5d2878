//go:build browser

package lab

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/scenarios"
)

// hostile has markup wherever a user can put words.
const hostile = `title = "</title><script>window.ran = 1</script>"
# <img src=x onerror=window.ran=1>
#
# Try: <script>window.ran = 1</script>
# Answer: <b>bold</b>
# Lab: chain; <i>what</i>
measures = ["point_availability", "birnbaum"]
[parameters]
x = 10 # <img src=x onerror=window.ran=1>
[[sweep.cases]] # <script>window.ran = 1</script>
"failure.nodes.mttr" = "=x"
[network]
links = [["<script>", "<img src=x onerror=window.ran=1>"]]
[failure.nodes]
mttf = 10
mttr = 10
[run]
times = [1, 2]
precision = 0.1
`

// served opens the lab that the command serves, and waits for its first results.
func served(tb testing.TB, lesson string) tab {
	t := open(tb, start(tb, engine.DefaultLimits)+"#"+lesson)
	t.finish()
	return t
}

// inBothLabs runs a test on the page of each lab, which has one lecturer's lesson.
func inBothLabs(t *testing.T, test func(t tab)) {
	lessons := map[string]string{"week 1.toml": "\ufefftitle = \"12. Ours\"\r\n# Our text.\r\n" + strings.ReplaceAll(twoLinks, "\n", "\r\n")}
	built := make(chan error, 1)
	go func() { // while the first lab is tested
		_, err := release()
		built <- err
	}()
	t.Run("served", func(t *testing.T) {
		folder := t.TempDir()
		write(t, folder, lessons)
		server := httptest.NewServer(New(engine.Engine{Workers: 2, Limits: engine.DefaultLimits}, folder))
		t.Cleanup(server.Close)
		page := open(t, server.URL+"#lesson-intervals")
		page.finish()
		test(page)
	})
	if err := <-built; err != nil {
		t.Fatal(err)
	}
	t.Run("static", func(t *testing.T) {
		page := open(t, host(t, lessons, nil)+"#lesson-intervals")
		page.finish()
		test(page)
	})
}

func TestBrowserBothLabs(test *testing.T) {
	inBothLabs(test, func(t tab) {
		t.checkTheLecturersLesson()
		t.checkFailingParts()
		t.checkALink()
	})
}

func (t tab) checkTheLecturersLesson() {
	t.value(`($("#lessons").value = "week 1", $("#lessons").dispatchEvent(new Event("change")))`)
	t.await(`$("#lesson").innerText.replace(/\s+/g, " ") === "12. Ours Our text."`)
	t.finish()
	t.want(`$("#lessons").selectedOptions[0].previousSibling.text`, "11. A region fails")
}

// checkFailingParts clicks on a link that has a detour, which is too long for a limit on hops.
func (t tab) checkFailingParts() {
	const row = `measures = ["availability"]
run.method = "analytic"
failure.links = { mttf = 1e6, mttr = 1 }
[network]
nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 1, y = 1 }, { id = "c", x = 2, y = 0 }, { id = "d", x = 1, y = -1 }]
links = [["a", "c"], ["a", "b"], ["b", "c"], ["a", "d"]]
terminals = ["a", "c"]
`
	shows := func(verdict, parts string) {
		t.Helper()
		t.await(fmt.Sprintf(`$("#replay .status").textContent.startsWith(%q) && $(".parts").textContent === %q`, verdict+" with only", parts))
	}
	t.retype(row)
	t.finish()
	t.click(".stage") // in its middle, where a-c is
	shows("up", "Failed: a-c.")
	t.choose("#what-if select", "node b")
	t.do(chromedp.Focus(chromedp.CSS(".fail")), chromedp.KeyEvent(kb.Enter))
	shows("down", "Failed: b, a-c. Cut off: c.")
	t.click(".stage")
	shows("up", "Failed: b.")
	t.click(".repair")
	shows("up", "")

	t.retype(row + "max_hops = 1\n")
	t.finish()
	t.click(".stage")
	shows("down", "Failed: a-c. Cut off: c.")
	t.click(".step")
	t.want(`$("#replay .status").textContent.includes("with only")`, "false")
}

// checkALink also wants the words of the scenario in the link to stay text.
func (t tab) checkALink() {
	t.retype(hostile)
	t.click("#share")
	t.await(`!$("#shared").hidden`)
	link := t.value(`$("#link").value`)
	t.value(`sessionStorage.clear()`)
	t.do(chromedp.Navigate("about:blank"), chromedp.Navigate(link))
	t.finish()
	t.want(`$("#editor").value`, hostile)
	t.checkNamesStayText(1)
	t.want(`[document.images.length, document.querySelectorAll("i, .answer b").length]`, "1,0")
	t.want(`$("#lesson h2").textContent`, "</title><script>window.ran = 1</script>")
	t.want(`$("#warnings").textContent.includes("<i>what</i>") && $("#chain svg").textContent.includes("<script>")`, "true")

	t.value(fmt.Sprintf(`location.href = %q`, link[:len(link)-5]))
	t.await(`$("#notice").textContent.includes("damaged")`)
	t.want(`$("#editor").value`, hostile)
}

func TestBrowserSlidersCanBeUndone(test *testing.T) {
	t := served(test, "lesson-repair")
	t.value(`window.before = $("#editor").value`)
	t.do(chromedp.Focus(chromedp.CSS("#editor")), chromedp.KeyEvent("#"))
	t.value(`window.typed = $("#editor").value`)
	t.do(chromedp.Focus(chromedp.CSS(`input[name="mttr"]`)), chromedp.KeyEvent(kb.End))
	t.finish()
	t.want(`$("#editor").value.includes("mttr = 200 ")`, "true")
	undo := chromedp.KeyEvent("z", chromedp.KeyModifiers(2)) // Ctrl
	t.do(undo)
	t.want(`[$("#editor").value === typed, $("input[name=mttr]").ariaValueText, typed !== before]`, "true,10,true")
	t.do(chromedp.Focus(chromedp.CSS("#editor")), undo)
	t.want(`$("#editor").value === before`, "true")
	t.click("#redo")
	t.want(`$("#editor").value === typed`, "true")
	t.finish()
	t.checkReplay()
}

func TestBrowserAPastedScenarioIsTheUsersOwn(test *testing.T) {
	t := served(test, "lesson-intervals")
	const own = "title = \"My two links\"\n# Mine.\n" + twoLinks
	t.retype(own)
	t.finish()
	t.want(`[$("#lesson").innerText.replace(/\s+/g, " "), $("#lessons").selectedOptions[0].text]`, "My two links Mine.,Yours: My two links")
	for button, want := range map[string][2]string{
		"#save-scenario": {"my-two-links.toml", own}, "#save-csv": {"my-two-links.csv", "measure,at"}, "#save-figure": {"my-two-links-reliability.svg", "</svg>"},
	} {
		if name, text := t.save(button); name != want[0] || !strings.Contains(text, want[1]) {
			t.Errorf("%s saved %s:\n%.200s", button, name, text)
		}
	}
	t.click("#reset")
	t.want(`$("#lessons").value`, "lesson-intervals")
	t.click("#undo")
	t.want(`$("#editor").value`, own)
	t.click("#reset")
	t.do(chromedp.Reload())
	t.finish()
	t.goTo("/yours")
	t.want(`$("#editor").value`, own)
}

const savable = `[!$("#save-figure").disabled, !$("#save-csv").disabled]`

func TestBrowserShowsAnErrorAtItsLine(test *testing.T) {
	t := served(test, "lesson-intervals")
	t.retype(strings.Replace(twoLinks, `"b"]]`, `"b"]`, 1))
	t.reach("fault")
	t.want(`[$("#summary").textContent.slice(0, 8), $("#gutter mark").textContent, $("#retry").hidden]`, "Line 3: ,3\n,true")
	t.want(`getComputedStyle($("#figure")).visibility`, "hidden") // it is the lesson's
	t.want(savable, "false,false")
	t.checkFits(390, 740)
	t.want(`[...document.querySelectorAll("#source button")].every((button) => {
		button.scrollIntoView({ block: "end" });
		const { x, y } = button.getBoundingClientRect();
		return document.elementFromPoint(x + 9, y + 9) === button;
	})`, "true")
	t.click("#show-line")
	t.want(`$("#editor").value.slice($("#editor").selectionStart, $("#editor").selectionEnd).slice(0, 7)`, "links =")
}

func TestBrowserARunThatIsCutShortSaysSo(test *testing.T) {
	lab, gone := New(engine.Engine{Workers: 1, Limits: engine.DefaultLimits}, ""), atomic.Bool{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if gone.Load() {
			panic(http.ErrAbortHandler)
		}
		lab.ServeHTTP(w, r)
	}))
	test.Cleanup(server.Close)
	t := open(test, server.URL+"#lesson-intervals", "net::ERR_")
	t.finish()
	underWay := func() {
		t.await(`document.body.dataset.state === "running" && $("#progress").hasAttribute("value")`)
		t.want(savable, "false,false")
	}
	stopped := func(words string) {
		t.reach("fault")
		t.want(fmt.Sprintf(`[$("#summary").textContent.includes(%q), $("#retry").hidden]`, words), "true,false")
		t.want(savable, "false,false")
	}
	t.retype(endless)
	underWay()
	last(t, server.URL, twoLinks) // as a second tab would
	stopped("another tab")
	t.click("#retry")
	underWay()
	gone.Store(true)
	server.CloseClientConnections()
	stopped("does not answer")
	gone.Store(false)

	t.retype(twoLinks + "max_events = 5000\n")
	t.reach("partial")
	t.want(`$("#summary").textContent.startsWith("Partial results: the run reached its budget")`, "true")

	limits := engine.DefaultLimits
	limits.Time = 500 * time.Millisecond
	t.do(chromedp.Navigate(start(t, limits) + "#lesson-intervals"))
	t.await(`$("#editor")?.value.length > 0`)
	t.retype(endless)
	t.await(`$("#summary").textContent.startsWith("Partial results: the lab stops a run after")`)
}

func TestBrowserTheReplayOfMovingNodesSaysWhoIsCutOff(test *testing.T) {
	t := served(test, "lesson-speed-decay")
	t.want(`(() => {
		const seen = new Set();
		for (let i = 0; i < 300; i++) {
			$(".step").click();
			const parts = $(".parts").textContent, down = $("#replay .status b").textContent === "down";
			if (down !== parts.includes("Cut off: n")) return "at odds: " + $("#replay .status").textContent + parts;
			seen.add(down ? "down" : "up").add(parts.includes("Just lost: n") ? "lost" : "up");
		}
		return [...seen].sort();
	})()`, "down,lost,up")
}

func TestBrowserTheReplayShowsWhichWayALinkWorks(test *testing.T) {
	t, pictures := served(test, "lesson-intervals"), map[string]bool{}
	for _, links := range []string{`links = [["a", "b"]]`, "links = [['a', 'b']]\ndirected = true", "links = [['b', 'a']]\ndirected = true"} {
		t.retype(`measures = ["availability"]
run.method = "analytic"
failure.links = { mttf = 10, mttr = 1 }
[network]
nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 1, y = 0 }, { id = "c", x = 1, y = 1 }]
gateways = ["a", "b"]
terminals = ["c"]
` + strings.Replace(links, "]]", `], ["b", "c"]]`, 1))
		t.finish()
		pictures[t.value(`$(".stage").toDataURL()`)] = true
	}
	if len(pictures) != 3 {
		t.Errorf("a link that works both ways, one way and the other has %d pictures", len(pictures))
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
	folder := test.TempDir()
	write(test, folder, map[string]string{"report.html": file.String()})
	t := open(test, "file://"+filepath.Join(folder, "report.html"))
	t.checkReplay()
	t.checkNamesStayText(2)
	t.checkFits(360, 740)
}

// BenchmarkBrowserFirstPicture is BenchmarkFirstPicture as a user sees it: from
// the slider's event until the new figure has been decoded.
func BenchmarkBrowserFirstPicture(b *testing.B) {
	t := served(b, "")
	var total, ms float64
	for move := 0; b.Loop(); move++ {
		_, _ = fmt.Sscan(t.value(fmt.Sprintf(`new Promise((resolve) => {
			const slider = $("input[name=mttr]"), start = performance.now();
			$("#figure").onload = () => resolve(performance.now() - start);
			slider.value = %d;
			slider.dispatchEvent(new Event("input"));
		})`, move*7%17)), &ms)
		total += ms
		t.finish()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(total/float64(b.N), "ms/picture")
}

func TestBrowserAWarningHeadsTheLabUntilItIsAccepted(t *testing.T) {
	const fades = `measures = ["availability"]
network.nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 80, y = 0 }]
radio = { model = "shadowing", range = 100, psi = 2, outage_time = 1 }
run.replications = 2
`
	page := served(t, "lesson-intervals")
	page.retype(fades)
	page.await(`$("#warnings").textContent.includes("shared-formula") && $("#warnings").offsetTop < $("main").offsetTop`)
	page.retype(fades + `accept = ["shared-formula"]`)
	page.await(`$("#warnings").textContent === "" && $("#error").hidden`)
}
