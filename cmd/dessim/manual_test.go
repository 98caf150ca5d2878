package main

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios"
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
	labOrBook = regexp.MustCompile(`^dessim (lab|validate *(#|--report|$))`)
	// Without -full, these are cut short by a budget.
	slowCommand = regexp.MustCompile(`^dessim (plan mission-design|run mission-table-2|run topology-c)( |$)`)
	plainRun    = regexp.MustCompile(`^dessim (?:run|validate) ([\w-]+) *(?:#|$)`)
)

// testedElsewhere reports whether a command has a test of its own. The lab serves
// until it is stopped, and the others are runs of bundled scenarios as they are.
func testedElsewhere(line string) bool {
	run := plainRun.FindStringSubmatch(line)
	return labOrBook.MatchString(line) || run != nil && slices.Contains(validated(), scenarios.BundledPrefix+run[1])
}

// TestCommandsInTheManual follows each page from the top in an empty folder.
// A block that starts with a file's name in a comment is saved as that file,
// and each dessim command in an sh block must succeed.
func TestCommandsInTheManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands are for a POSIX shell")
	}
	t.Parallel()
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
					if block[1] != "sh" || !strings.HasPrefix(line, "dessim ") || testedElsewhere(line) {
						continue
					}
					if !*full {
						line = slowCommand.ReplaceAllString(line, "$0 --set run.max_events=20000 ")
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

func TestTheReadmeShowsWhatTheCommandPrints(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round differently")
	}
	var out bytes.Buffer
	code := execute(t.Context(), []string{"run", "../../scenarios/backhaul.toml"}, &out, &out)
	shown, _, _ := strings.Cut(fence.FindAllStringSubmatch(manualPages(t)["../../README.md"], 2)[1][2], "...")
	if code != 0 || !strings.Contains(shown, "agrees") || !strings.Contains(out.String(), shown) {
		t.Errorf("the README shows\n%s\nand the command prints\n%s", shown, &out)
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
