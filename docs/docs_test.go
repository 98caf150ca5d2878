package docs

import (
	"regexp"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/report/page"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func TestTheBookFindsEachPapersErrata(t *testing.T) {
	papers, key := map[string]bool{}, regexp.MustCompile(`(?m)^paper = "(.*)"`)
	for _, example := range scenarios.Examples() {
		if m := key.FindStringSubmatch(example.Text); m != nil {
			papers[m[1]] = true
		}
	}
	if len(papers) == 0 {
		t.Fatal("no bundled scenario names a paper")
	}
	for paper := range papers {
		var book strings.Builder
		err := page.Book(&book, []page.Run{{Doc: &result.Document{Paper: paper}}})
		if err != nil || !strings.Contains(book.String(), "<h3>Errata") {
			t.Errorf(`%s: error %v; want a table under "Errata of" its first author in docs/models`, paper, err)
		}
	}
}
