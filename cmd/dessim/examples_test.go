package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/scenarios"
)

func TestEveryExampleIsListedOnceUnderAPurpose(t *testing.T) {
	var list strings.Builder
	if err := listExamples(&list); err != nil {
		t.Fatal(err)
	}
	listed := map[string]int{}
	for line := range strings.Lines(list.String()) {
		listed[strings.Fields(line)[0]]++
	}
	examples := scenarios.Examples()
	for _, example := range examples {
		if listed[example.Name] != 1 {
			t.Errorf("%s is listed %d times; give it a purpose in examples.go", example.Name, listed[example.Name])
		}
	}
	if len(listed) != len(examples) {
		t.Errorf("%d names are listed for %d scenarios", len(listed), len(examples))
	}
	for _, p := range purposes {
		if !slices.ContainsFunc(commands, func(command func() *cobra.Command) bool { return command().Name() == p.command }) {
			t.Errorf("%s: there is no command %s", p.heading, p.command)
		}
	}
}
