//go:build browser

package lab

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
)

var pictures = flag.String("pictures", "", "save a picture of each lesson, wide and narrow, in this `folder`")

// answers has, for each lesson, what a student does to find its stated answer.
var answers = map[string]func(t tab){
	"lesson-backhaul": func(t tab) {
		t.states("Reliability", "0.02")
		t.states("Point availability", "0.858")
		axis := t.value(figureWords)
		t.set("mttr", "2")
		t.states("Reliability", "0.57")
		t.states("Point availability", "0.998")
		t.want(figureWords, axis)
		t.want(`$("#readings tbody td:last-child").textContent.slice(0, 4)`, "0.02") // as it was at first
		t.set("mttr", "3")
		t.states("Reliability", "0.44")
		t.states("Point availability", "0.996")
	},
	"lesson-mean-times": func(t tab) {
		t.states("up time", "112")
		t.set("mttr", "100")
		t.states("between", "123")
		t.states("first", "98")
		t.states("up time", "62")
		t.set("mttr", "3")
		t.states("first", "876")
		t.states("between", "850")
		t.states("up time", "849")
	},
	"lesson-repair": func(t tab) {
		t.draws("with repair", "without repair")
		t.want(`$("#sheet tbody td").textContent`, "mtff")
		t.states("first.*with repair", "650")
		t.set("mttr", "5")
		t.states("first.*with repair", "1150")
		t.slide("mttr", "10")
		t.set("mttf", "200")
		t.states("first.*with repair", "2300")
		t.slide("mttf", "100")
		t.retype(strings.Replace(t.value(`$("#editor").value`), `, ["a", "b"]`, "", 1))
		t.finish()
		t.states("first.*with repair", "100")
		t.states("first.*without repair", "100")
	},
	"lesson-spare-node": func(t tab) {
		t.draws("the ceiling")
		for name, mttff := range map[string]string{"2 nodes": "167", "3 nodes": "585", "4 nodes": "952", "5 nodes": "997", "the ceiling": "1000"} {
			t.states("first.*"+name, mttff)
		}
		t.holds("the ceiling has its formula", math.Abs(t.reading("Reliability.*ceiling")-math.Exp(-2*400.0/2000)) < 1e-6)
		t.set("node_mttf", "20000")
		t.states("first.*4 nodes", "6932")
		t.states("first.*5 nodes", "9781")
	},
	"lesson-intervals": func(t tab) {
		halfWidth := func() float64 { return t.number(`$("#readings").textContent.match(/±\s(0\.\d{3})/)[1]`) }
		wide := halfWidth()
		t.holds("400 give about 0.05", math.Abs(wide-0.05) < 0.005)
		t.set("replications", "1600")
		t.holds("1600 give half of that", math.Abs(halfWidth()/wide-0.5) < 0.05)
		t.set("replications", "100")
		t.holds("most of 31 are inconclusive", t.number(`$("#summary").textContent.match(/(\d+) are inconclusive/)[1]`) > 15)
		t.draws("the interval misses")
		// Seeds are tried until the band has missed somewhere.
		seeds, missed := 0, 0
		for ; seeds < 2 || missed == 0; seeds++ {
			t.set("seed", strconv.Itoa(seeds+1))
			now := int(t.number(`$("#misses").textContent.match(/at (\d+) of 30 /)[1]`))
			t.want(figureSVG+`.split("stroke:#D55E00").length - 1`, strconv.Itoa(2*(now+1))) // two strokes each, and the key
			missed += now
		}
		t.want(`$("#misses").textContent.match(/Over.*,/)`, fmt.Sprintf("Over %d seeds: %d of %d,", seeds, missed, 30*seeds))
	},
	"lesson-assumptions": func(t tab) {
		t.set("shape", "2")
		t.want(`$("#summary").textContent.includes("DISAGREE")`, "true")
		t.states("textbook", "0.891")
		t.states("Reliability", "0.986")
		t.readAt("200")
		t.states("textbook", "0.252")
		t.states("Reliability", "0.085")
		t.set("shape", "1")
		t.want(`$("#summary").textContent`, "Verdicts: 42 agree.")
	},
	"lesson-speed-decay": func(t tab) {
		// The placed start's value has a standard error of about 2%.
		meet := func(at string) bool {
			t.readAt(at)
			return t.reading("placed")/t.reading("stationary") < 1.12
		}
		t.states("stationary", "6.34")
		t.holds("the curves meet by 500 s", !meet("50") && meet("500"))
		t.set("least", "0.1")
		t.states("stationary", "3.76")
		t.holds("the curves meet by 5000 s", !meet("500") && meet("5000"))
		t.retype(strings.Replace(t.value(`$("#editor").value`), "least = 0.1", "least = 0", 1))
		t.reach("fault")
	},
	"lesson-markov": func(t tab) {
		chances := `[...document.querySelectorAll(".chance")].map((e) => e.textContent)`
		scrub := func(step string) {
			t.value(`($("#chain .scrub").value = ` + step + `, $("#chain .scrub").dispatchEvent(new Event("input")))`)
		}
		t.want(chances, "1.000,0.000,0.000,0.000")
		t.click("#chain .play")
		t.await(chances + `[0] < 0.9`)
		scrub("4")
		t.holds("the up states sum to A(20)", t.number(`$("#chain .status").textContent.match(/At 20 h: up ([\d.]+)/)[1]`) == t.reading("availability"))
		t.states("availability", "0.980")
		t.readAt("300")
		t.states("availability", "0.933")
		scrub("60")
		t.isStated("all up", t.number(chances+`[0]`), "0.533")
		t.isStated("both down", t.number(chances+`[3]`), "0.067")
		for name, half := range map[string]string{"fibre_mttf": "100", "fibre_mttr": "25", "radio_mttf": "20", "radio_mttr": "10"} {
			t.slide(name, half)
		}
		t.finish()
		t.isStated("all up", t.number(chances+`[0]`), "0.533")
		t.readAt("10")
		t.states("availability", "0.980")
	},
	"lesson-standby": func(t tab) {
		t.states("first.*one spare", "730")
		t.states("first.*two spares", "992")
		t.click(".fail")
		t.await(`$("#replay .status").textContent.startsWith("up with only") && $(".parts").textContent === "Failed: a-b."`)
		t.click(".repair")
		t.await(`$(".parts").textContent === "Spare: a-b#2."`)
		t.set("coverage", "0.99")
		t.holds("better coverage gives over 1800", t.reading("first.*one spare") > 1800)
		t.slide("coverage", "0.9")
		t.set("dormant", "1")
		t.states("first.*one spare", "380")
		t.states("first.*two spares", "343")
	},
	"lesson-mission": func(t tab) {
		t.readAt("0.4")
		t.states("Mission reliability", "0.82")
		t.readAt("0.5")
		t.holds("0.5 s is too short", t.reading("Mission reliability") < 0.9)
		t.readAt("0.75")
		t.states("Mission reliability", "0.94")
		t.readAt("2")
		t.states("out_of_range", "0.04")
		t.set("busy", "0")
		t.readAt("0.1")
		short := t.reading("Mission reliability")
		t.readAt("0.15")
		t.holds("0.15 s is the first to be enough", short < 0.9 && t.reading("Mission reliability") > 0.9)
	},
	"lesson-region": func(t tab) {
		t.states("traffic", "85.1")
		t.states(": a$", "0.126")
		t.set("gap", "390")
		t.holds("390 m is too near", t.reading("traffic") < 93.7)
		for _, gap := range []string{"400", "800"} {
			t.set("gap", gap)
			t.states("traffic", "93.7")
			t.states(": a$", "0.126")
			t.states(": west$", "0.031")
		}
	},
}

func TestBrowserEachLessonShowsItsAnswer(test *testing.T) {
	inBothLabs(test, func(page tab) {
		compared := 0
		for _, l := range engine.Lessons(nil) {
			page.TB.(*testing.T).Run(l.Name, func(test *testing.T) {
				t := tab{test, page.ctx}
				if answers[l.Name] == nil {
					t.Fatal("no test finds its answer")
				}
				t.goTo(l.Name)
				t.want(`[$("#warnings").textContent, /inconclusive|DISAGREE/.test($("#summary").textContent)]`, ",false")
				compared += t.checkExactValues()
				for _, width := range []int64{390, 1366} {
					t.checkFits(width, 768)
					t.photograph(fmt.Sprint(l.Name, "-", width))
				}
				t.click(".answer summary")
				answers[l.Name](t)
			})
		}
		page.Logf("%d exact values are the command's", compared)
		page.holds("exact values were compared", compared > 0)
	})
}

const (
	figureSVG   = `decodeURIComponent($("#figure").src.split(",")[1])`
	figureWords = `[...` + figureSVG + `.matchAll(/>([^<]*)<\/text>/g)].map((m) => m[1]).join("|")`
)

func (t tab) photograph(name string) {
	if *pictures == "" {
		return
	}
	png, err := chromedp.Run(t.ctx, chromedp.FullScreenshot(100))
	if err == nil {
		err = os.WriteFile(filepath.Join(*pictures, name+".png"), png, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func (t tab) holds(what string, truth bool) {
	t.Helper()
	if !truth {
		t.Errorf("the page does not show that %s:\n%s", what, t.value(`$("#chart").innerText`))
	}
}

func (t tab) set(name, value string) {
	t.Helper()
	t.slide(name, value)
	t.finish()
}

func (t tab) readAt(place string) {
	t.Helper()
	t.choose("#places select", place)
}

// draws wants each of some labels in the figure.
func (t tab) draws(labels ...string) {
	t.Helper()
	drawn := strings.Split(t.value(figureWords), "|")
	for _, label := range labels {
		t.holds("the figure has "+label, slices.Contains(drawn, label))
	}
}

func (t tab) number(expression string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(t.value(expression), 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// reading returns the value in bold of the first reading whose "name: case" matches a pattern.
func (t tab) reading(pattern string) float64 {
	t.Helper()
	return t.number(fmt.Sprintf(`parseFloat([...document.querySelectorAll("#readings tr[data-name]")]
		.find(({ dataset }) => new RegExp(%q, "i").test(dataset.name + ": " + dataset.case))?.querySelector(".best").innerText)`, pattern))
}

// states wants the lesson's answer to hold a number, and a reading to round to it.
func (t tab) states(pattern, stated string) {
	t.Helper()
	t.isStated(pattern, t.reading(pattern), stated)
}

func (t tab) isStated(what string, shown float64, stated string) {
	t.Helper()
	if answer := t.value(`$(".answer").textContent`); !slices.Contains(regexp.MustCompile(`\d+(\.\d+)?`).FindAllString(answer, -1), stated) {
		t.Errorf("%s is not in the answer: %s", stated, answer)
	}
	_, decimals, _ := strings.Cut(stated, ".")
	t.holds(what+" is "+stated, strconv.FormatFloat(shown, 'f', len(decimals), 64) == stated)
}
