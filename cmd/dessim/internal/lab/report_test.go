//go:build browser

package lab

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/scenarios"
)

const markedUp = `Mühle</script><img src=x onerror=window.ran=1>`

// openTown opens the report on a gateway with 37 hubs, each with 26 homes: 1,000 nodes.
// Every link is up 0.9 of the time, and the first hub's name is markup.
func openTown(test *testing.T) tab {
	var nodes, links strings.Builder
	for i := range 37 {
		hub := fmt.Sprint("hub-", i)
		if i == 0 {
			hub = markedUp
		}
		fmt.Fprintf(&nodes, "{ id = %q, x = %d, y = %d },\n", hub, 100*(i%6), 100*(i/6))
		fmt.Fprintf(&links, "['gate', %q],\n", hub)
		for k := range 26 {
			fmt.Fprintf(&nodes, "{ id = 'home-%d-%d', x = %d, y = %d },\n", i, k, 100*(i%6)+10+10*(k%6), 100*(i/6)+10+10*(k/6))
			fmt.Fprintf(&links, "[%q, 'home-%d-%d'],\n", hub, i, k)
		}
	}
	s, err := scenarios.Sandbox("town", fmt.Appendf(nil, `# A town by the %s.
measures = ["node_availability", "birnbaum"]
run.method = "analytic"
failure.links = { mttf = 9, mttr = 1 }
[network]
gateways = ["gate"]
nodes = [%s { id = "gate", x = 290, y = 290 }]
links = [%s]`, markedUp, &nodes, &links))
	if err != nil {
		test.Fatal(err)
	}
	run := page.Run{Scenario: s.TOML(), Layout: report.Arrange(s.Layout()), SinglePoints: s.SinglePoints()}
	run.Doc, err = scenarios.Run(test.Context(), s, scenarios.Options{})
	if err != nil {
		test.Fatal(err)
	}
	run.Figures = figure.All(run.Doc, run.Layout)
	var file strings.Builder
	if err := page.Report(&file, run); err != nil {
		test.Fatal(err)
	}
	folder := test.TempDir()
	write(test, folder, map[string]string{"report.html": file.String()})
	return open(test, "file://"+filepath.Join(folder, "report.html"))
}

// redraws wants some steps to change the map's picture.
func (t tab) redraws(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	t.value(`new Promise(requestAnimationFrame).then(() => void (window.before = $(".terrain").toDataURL()))`)
	t.do(steps...)
	t.await(`$(".terrain").toDataURL() !== before`)
}

func (t tab) shows(selector string, wants ...string) {
	t.Helper()
	got := t.value(fmt.Sprintf(`$(%q).innerText`, selector))
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%s lacks %q in:\n%s", selector, want, got)
		}
	}
}

func TestBrowserReportOnATown(test *testing.T) {
	t := openTown(test)
	t.shows(".opening", "A town by the "+markedUp, "it has service 81% of the time", "ties with")
	search, terrain := chromedp.CSS("#map input"), chromedp.CSS(".terrain")

	// By keyboard alone: find a hub, and go from it to a home that hangs on it.
	t.redraws(chromedp.Focus(search), chromedp.KeyEvent("muhle"+kb.Enter))
	t.shows(".panel", markedUp, "90%; out for 36.5 days a year", "26 nodes are cut off if it fails", "and 14 more")
	t.do(chromedp.Focus(chromedp.CSS(".panel button")), chromedp.KeyEvent(kb.Enter))
	t.shows(".panel", "home-0-", "81%", "No other node hangs on it", "It is cut off if any of these fails\n"+markedUp+"\ngate")
	home := t.value(`$(".panel h3").textContent`)

	// It is now in the middle, and stays there while the map zooms.
	t.redraws(chromedp.Focus(terrain), chromedp.KeyEvent(kb.Escape+"+"))
	t.shows(".panel", "1 node found")
	t.click(".terrain")
	t.want(`$(".panel h3").textContent`, home)
	t.redraws(chromedp.KeyEvent(kb.ArrowRight + kb.ArrowRight + kb.ArrowRight + kb.Enter))
	if t.value(`$(".panel h3").textContent`) == home {
		t.Error("the arrow keys do not move the map")
	}
	t.do(chromedp.Focus(search), chromedp.KeyEvent("x"))
	t.shows(".panel", "No node is called")
	t.shows("#map .key", "gateway", "hangs on the picked node")

	t.want(`[window.ran, document.scripts.length, performance.getEntriesByType("resource").length]`, ",2,0")
	t.checkFits(360, 740)

	// A4 leaves 178 mm, which is 673 pixels.
	t.want(`$("table").checkVisibility()`, "false")
	if _, err := chromedp.Call(t.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"}); err != nil {
		t.Fatal(err)
	}
	t.checkFits(673, 1000)
	t.want(`[$("table"), $("#toml"), $(".terrain")].map((e) => e.checkVisibility())`, "true,true,false")
}
