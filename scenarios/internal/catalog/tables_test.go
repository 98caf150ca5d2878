package catalog_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/schema"
)

// A model learns of another through the frame's typed questions, or from that
// model's own functions, and never from the other's keys.
func TestEachTableIsReadByOnePackage(t *testing.T) {
	lookUp, quoted := regexp.MustCompile(`Root\.(?:Get|Has|Need)\(([^)]*)\)`), regexp.MustCompile(`"(\w+)"`)
	readers := map[string][]string{}
	paths, _ := filepath.Glob("../tables/*/*.go")
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, call := range lookUp.FindAllStringSubmatch(string(source), -1) {
			for _, key := range quoted.FindAllStringSubmatch(call[1], -1) {
				if dir := filepath.Dir(path); !strings.HasSuffix(path, "_test.go") && !slices.Contains(readers[key[1]], dir) {
					readers[key[1]] = append(readers[key[1]], dir)
				}
			}
		}
	}
	for _, model := range catalog.Models {
		for _, table := range schema.Names(model.Tables) {
			if len(readers[table]) != 1 {
				t.Errorf("[%s] is read by %q", table, readers[table])
			}
		}
	}
}
