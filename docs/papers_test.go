package docs

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios"
)

func TestThePapersCommandsLoad(t *testing.T) {
	page, err := os.ReadFile("papers.md")
	commands := regexp.MustCompile("`dessim (?:run|plan|explain|validate) ([a-z][^ `]*)([^`]*)`").FindAllStringSubmatch(string(page), -1)
	if err != nil || len(commands) == 0 {
		t.Fatalf("no commands were found (%v)", err)
	}
	setting := regexp.MustCompile(`--set (\S+)`)
	for _, command := range commands {
		var overrides []string
		for _, set := range setting.FindAllStringSubmatch(command[2], -1) {
			overrides = append(overrides, strings.Trim(set[1], "'"))
		}
		if _, err := scenarios.Load(scenarios.BundledPrefix+command[1], overrides...); err != nil {
			t.Errorf("%s: %v", command[0], err)
		}
	}
}
