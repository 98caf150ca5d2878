package main

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite docs/reference/measures.md")

func manualPages(t *testing.T) map[string]string {
	pages := map[string]string{}
	for _, pattern := range []string{"../../README.md", "../../docs/*.md", "../../docs/*/*.md"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			pages[path] = strings.ReplaceAll(string(data), "\r\n", "\n")
		}
	}
	return pages
}

var (
	fence     = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	namedFile = regexp.MustCompile(`^# ([\w-]+\.(?:toml|csv))\n`)
	// The lab serves until it is stopped, and the bare validate is every
	// bundled scenario. Each has a test of its own.
	testedElsewhere = regexp.MustCompile(`^dessim (lab|validate *(#|--report|$))`)
)

// TestCommandsInTheManual follows each page from the top in an empty folder.
// A block that starts with a file's name in a comment is saved as that file,
// and each dessim command in an sh block must succeed.
func TestCommandsInTheManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands are for a POSIX shell")
	}
	bundled, _ := filepath.Abs("../../scenarios")
	for path, page := range manualPages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for _, block := range fence.FindAllStringSubmatch(page, -1) {
				if name := namedFile.FindStringSubmatch(block[2]); name != nil {
					if err := os.WriteFile(filepath.Join(dir, name[1]), []byte(block[2]), 0o600); err != nil {
						t.Fatal(err)
					}
				}
				for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", " ")) {
					line = strings.NewReplacer("go run ./cmd/dessim", "dessim", " scenarios/", " '"+bundled+"'/").Replace(strings.TrimSpace(line))
					if block[1] != "sh" || !strings.HasPrefix(line, "dessim ") || testedElsewhere.MatchString(line) {
						continue
					}
					cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
					cmd.Dir = dir
					if out, err := cmd.CombinedOutput(); err != nil {
						t.Errorf("%s: %v\n%s", line, err, out)
					}
				}
			}
		})
	}
}

func TestLinksInTheManual(t *testing.T) {
	link, heading := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile("[^a-z0-9 _#\n-]")
	for path, page := range manualPages(t) {
		for _, m := range link.FindAllStringSubmatch(fence.ReplaceAllString(page, ""), -1) {
			target := path
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(path), m[1])
			}
			data, err := os.ReadFile(target)
			anchors := strings.ReplaceAll(heading.ReplaceAllString(strings.ToLower(string(data)), ""), " ", "-")
			if err != nil || m[2] != "" && !strings.Contains(anchors, "#-"+m[2]+"\n") {
				t.Errorf("%s: the link %s leads nowhere", path, m[0])
			}
		}
	}
}

func TestTheMeasuresPageIsCurrent(t *testing.T) {
	const page = "../../docs/reference/measures.md"
	var want bytes.Buffer
	if code := execute(t.Context(), []string{"measures", "--format", "markdown"}, &want, &want); code != 0 {
		t.Fatal(want.String())
	}
	if *update {
		if err := os.WriteFile(page, want.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if manualPages(t)[page] != want.String() {
		t.Error("run: go test ./cmd/dessim -run MeasuresPage -update")
	}
}

func TestEveryBundledScenarioAgrees(t *testing.T) {
	var out bytes.Buffer
	book := filepath.Join(t.TempDir(), "book.html")
	if code := execute(t.Context(), []string{"validate", "--report", book}, &out, &out); code != 0 {
		t.Errorf("exit code %d:\n%s", code, &out)
	}
	for _, paper := range []string{"Dominiak et al. 2007", "Egeland and Engelstad 2009", "Kharbash and Wang 2007", "Rak 2014", "Xiang and Yang 2017"} {
		if !regexp.MustCompile(`(?m)^` + paper + ` +[1-9]\d* +0 +0 `).Match(out.Bytes()) {
			t.Errorf("the summary has no agreement for %s", paper)
		}
	}
}
