//go:build browser

package lab

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// atExit holds what undoes the things that tests share.
var atExit []func()

func TestMain(m *testing.M) {
	m.Run()
	for _, undo := range atExit {
		undo()
	}
}

var browser = sync.OnceValues(func() (context.Context, error) {
	path, err := exec.LookPath("chromium")
	if err != nil {
		return nil, fmt.Errorf("the browser tests need chromium: %w", err)
	}
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.Headless, chromedp.WindowSize(1400, 900)}
	for _, flag := range []string{
		"disable-gpu", "disable-quic", "no-first-run", "disable-background-networking", "disable-component-update", "disable-sync",
		"force-prefers-reduced-motion", // nothing plays by itself
	} {
		options = append(options, chromedp.Flag(flag, true))
	}
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeBrowser := chromedp.NewContext(ctx)
	atExit = append(atExit, closeBrowser, stop)
	return ctx, chromedp.Do(ctx, chromedp.Navigate("about:blank"))
})

// A tab is a page in headless Chromium. Anything on its console fails the test,
// unless it is expected. That includes the refusal to load from elsewhere.
type tab struct {
	testing.TB
	ctx context.Context
}

func open(tb testing.TB, url string, expected ...string) tab {
	ctx, err := browser()
	if err != nil {
		tb.Fatal(err)
	}
	ctx, closeTab := chromedp.NewContext(ctx)
	console, read := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(read)
		for m, err := range console {
			if err != nil {
				return
			}
			if !slices.ContainsFunc(expected, func(words string) bool { return strings.Contains(fmt.Sprint(m), words) }) {
				tb.Errorf("console: %v", m)
			}
		}
	}()
	tb.Cleanup(func() { closeTab(); <-read })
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

// want checks an expression's value at once.
func (t tab) want(expression, want string) {
	t.Helper()
	if got := t.value(expression); got != want {
		t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (t tab) click(selector string) {
	t.Helper()
	t.do(chromedp.Click(chromedp.CSS(selector)))
}

// reach waits for the run to come to a state.
func (t tab) reach(state string) {
	t.Helper()
	t.await(fmt.Sprintf(`document.body?.dataset.state === %q`, state))
}

func (t tab) finish() {
	t.Helper()
	t.reach("done")
}

func (t tab) goTo(lesson string) {
	t.Helper()
	t.value(fmt.Sprintf(`new Promise((resolve) => {
		addEventListener("hashchange", resolve, { once: true });
		location.hash === "#" + %[1]q ? resolve() : location.hash = %[1]q;
	})`, lesson))
	t.finish()
}

// slide moves a slider to a value, at which it must be able to stop.
func (t tab) slide(name, value string) {
	t.Helper()
	t.want(fmt.Sprintf(`(() => {
		const slider = $("input[name=%s]"), aim = %s;
		for (let i = 0; i <= slider.max && Number(slider.ariaValueText) !== aim; i++) {
			slider.valueAsNumber += Math.sign(aim - slider.ariaValueText);
			slider.dispatchEvent(new Event("input"));
		}
		return slider.ariaValueText;
	})()`, name, value), value)
}

// choose picks an option of a menu.
func (t tab) choose(selector, value string) {
	t.Helper()
	t.want(fmt.Sprintf(`($(%[1]q).value = %[2]q, $(%[1]q).dispatchEvent(new Event("change")), $(%[1]q).value)`, selector, value), value)
}

// save presses a button that saves a file, and returns the file's name and text.
func (t tab) save(button string) (name, text string) {
	t.Helper()
	t.value(`(URL.createObjectURL = (blob) => (window.saved = blob, "blob:"), HTMLAnchorElement.prototype.click = function () { window.named = this.download })`)
	t.value(fmt.Sprintf(`(window.saved = undefined, $(%q).click())`, button))
	return t.value(`named`), t.value(`saved.text()`)
}

// retype replaces the scenario, as pasting would.
func (t tab) retype(scenario string) {
	t.value(fmt.Sprintf(`($("#editor").value = %q, $("#editor").dispatchEvent(new InputEvent("input", { inputType: "insertFromPaste" })))`, scenario))
}

// checkReplay plays, pauses and scrubs, and wants the picture to follow.
func (t tab) checkReplay() {
	t.Helper()
	t.value(`($("#replay .scrub").value = 0, $("#replay .scrub").dispatchEvent(new Event("input")), window.first = $(".stage").toDataURL())`)
	t.do(chromedp.Click(chromedp.CSS("#replay .play")))
	t.await(`$("#replay .scrub").value > 0 && $(".stage").toDataURL() !== first`)
	t.do(chromedp.Click(chromedp.CSS("#replay .play")))
	paused := t.value(`$("#replay .status").textContent`)
	t.do(chromedp.Sleep(200 * time.Millisecond))
	if t.value(`$("#replay .status").textContent`) != paused {
		t.Error("the replay goes on while paused")
	}
	t.do(chromedp.Focus(chromedp.CSS("#replay .scrub")), chromedp.KeyEvent(kb.Home))
	t.await(`$(".stage").toDataURL() === first`)
}

func (t tab) checkNamesStayText(scripts int) {
	t.Helper()
	t.await(`[...document.querySelectorAll("td")].some((cell) => cell.textContent.trim() === "<script>")`)
	t.await(`[...document.images].every((image) => image.naturalWidth > 0)`)
	t.await(`($(".step").click(), $(".parts").textContent.includes("<script>"))`)
	if got := t.value(`[window.ran, document.scripts.length]`); got != fmt.Sprint(",", scripts) {
		t.Errorf("a name became markup: ran, scripts = %s", got)
	}
}

// checkFits wants nothing to lie beyond the right edge of the page, or of its own box.
func (t tab) checkFits(width, height int64) {
	t.Helper()
	t.do(chromedp.EmulateViewport(width, height))
	t.value(`new Promise(requestAnimationFrame)`)
	t.want(`[...document.querySelectorAll("html, #rows, #chart, .parts")].filter((e) => e.scrollWidth > e.clientWidth).map((e) => e.id || e.tagName)`, "")
}
