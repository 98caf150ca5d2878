//go:build browser

package lab

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io/fs"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios"
)

// release is the static lab's archive, built as it is for users but packed in haste.
var release = sync.OnceValues(func() ([]byte, error) {
	folder, err := os.MkdirTemp("", "dessim-web")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	build := exec.Command("../../../../.ci/release", folder, "web")
	build.Env = append(os.Environ(), "XZ_OPT="+cmp.Or(os.Getenv("XZ_OPT"), "-0"))
	if out, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, out)
	}
	return os.ReadFile(filepath.Join(folder, "dessim-"+scenarios.Version+"-web.zip"))
})

// released returns the files of the static lab.
func released(t *testing.T) fs.FS {
	data, err := release()
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	files, _ := fs.Sub(archive, "dessim-"+scenarios.Version+"-web") // the name is valid
	return files
}

// Every archive gets its manual in the same way.
func TestBrowserStaticLabHasAllThatItsManualLinksTo(t *testing.T) {
	files, links := released(t), 0
	code := regexp.MustCompile("(?ms)^```.*?^```")
	link := regexp.MustCompile(`\]\(([^):#]+)[)#]|(\.\./\S+\.md) `)
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".md" && path.Ext(name) != ".txt" {
			return err
		}
		page, err := fs.ReadFile(files, name)
		for _, m := range link.FindAllStringSubmatch(code.ReplaceAllString(string(page), ""), -1) {
			links++
			if _, err := fs.Stat(files, path.Join(path.Dir(name), m[1]+m[2])); err != nil {
				t.Errorf("%s: the link %s leads nowhere", name, m[0])
			}
		}
		return err
	})
	if err != nil || links == 0 {
		t.Errorf("%d links: %v", links, err)
	}
}

// host unpacks the static lab, adds lessons, and returns its address on a plain
// file server. Quirk, if set, sees each request first, and reports whether it answered.
func host(t *testing.T, lessons map[string]string, quirk func(http.ResponseWriter, *http.Request) bool) string {
	root := t.TempDir()
	if err := os.CopyFS(filepath.Join(root, "course"), released(t)); err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(root, "course", "lessons"), lessons)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if quirk == nil || !quirk(w, r) {
			http.FileServer(http.Dir(root)).ServeHTTP(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL + "/course/"
}

// The server here lists no folder, and answers one missing file with a page.
func TestBrowserStaticLabOnAnotherServer(test *testing.T) {
	lessons := map[string]string{"12.toml": `title = "12. Numbered"`, "linked.toml": "title = \"Linked\"\n" + twoLinks}
	t := open(test, host(test, lessons, func(w http.ResponseWriter, r *http.Request) (answered bool) {
		switch strings.TrimPrefix(r.URL.Path, "/course/") {
		case "lessons/":
			w.WriteHeader(http.StatusForbidden)
		case "lessons/13.toml":
			fmt.Fprint(w, "<!doctype html><p>Not found")
		default:
			return false
		}
		return true
	})+"#linked", "status of 403", "status of 404")
	t.finish()
	t.want(`[...$("#lessons").options].slice(-4, -1).map((o) => o.text + (o.selected ? "!" : ""))`, "11. A region fails,12. Numbered,Linked!")

	// The page goes on while a run does, and so do questions to the engine.
	t.retype(endless)
	t.await(`document.body.dataset.state === "running" && $("#progress").hasAttribute("value")`)
	t.click(".fail")
	t.await(`$(".parts").textContent === "Failed: a-b."`)
	t.want(`document.body.dataset.state`, "running")

	// This sum keeps the engine from listening for minutes, so the worker is replaced.
	t.retype(twoLinks + "[parameters]\nx = \"=sum(k, 1, 1e7, k)\"\n[sweep]\nseed = { from = 1, to = 200, steps = 200 }\n")
	t.value(`new Promise((resolve) => setTimeout(resolve, 400))`)
	t.retype(twoLinks)
	t.finish()
	t.want(`performance.getEntriesByType("resource").every(({ name }) => name.startsWith(location.origin + "/course/"))`, "true")
}

func TestBrowserStaticLabWithAnEngineThatIsCutShort(test *testing.T) {
	t := open(test, host(test, nil, func(w http.ResponseWriter, r *http.Request) (answered bool) {
		if !strings.HasSuffix(r.URL.Path, "/engine.bin") {
			return false
		}
		fmt.Fprint(w, "\x5d\x00\x00\x80\x00", strings.Repeat("\xff", 8), strings.Repeat("\x00", 100))
		return true
	}))
	t.await(`$("#notice").textContent.endsWith("engine.bin cannot be loaded: it is damaged, or was cut short. Try again")`)
}

// checkExactValues compares the page's CSV with what the command gives for the
// page's scenario. Processors round exp and log differently, in the last digit or so.
func (t tab) checkExactValues() (compared int) {
	t.Helper()
	_, source := t.save("#save-scenario")
	s, err := scenarios.Sandbox("lesson", []byte(source), "run.method=analytic")
	if err != nil {
		t.Fatal(err)
	}
	doc, err := scenarios.Run(t.Context(), s, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var native strings.Builder
	if err := report.CSV(&native, doc); err != nil {
		t.Fatal(err)
	}
	_, shown := t.save("#save-csv")
	got, want := t.exactValues(shown), t.exactValues(native.String())
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }) {
		t.Errorf("the page's exact values are\n%v, and the command's\n%v", got, want)
	}
	return len(want)
}

func (t tab) exactValues(file string) (values []float64) {
	records, err := csv.NewReader(strings.NewReader(file)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	value, kind := slices.Index(records[0], "analytic"), slices.Index(records[0], "kind")
	for _, record := range records[1:] {
		if record[kind] == "exact" {
			x, err := strconv.ParseFloat(record[value], 64)
			if err != nil {
				t.Fatal(err)
			}
			values = append(values, x)
		}
	}
	return values
}
