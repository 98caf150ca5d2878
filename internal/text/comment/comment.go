// Package comment reads what a scenario's comments say to people.
package comment

import (
	"regexp"
	"strings"
)

// Opening returns the paragraphs of the first block of comment lines, if that
// comes before the first table. A line with a heading of a lesson starts a paragraph.
func Opening(scenario string) []string {
	var paragraphs []string
	started, open := false, false
	for line := range strings.Lines(scenario) {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "#:") { // a word to the editor, such as #:schema
			continue
		}
		if !strings.HasPrefix(line, "#") {
			if started || strings.HasPrefix(line, "[") {
				break
			}
			continue
		}
		words := strings.Join(strings.Fields(strings.TrimLeft(line, "#")), " ")
		switch {
		case words == "":
		case open && !headed(words):
			paragraphs[len(paragraphs)-1] += " " + words
		default:
			paragraphs = append(paragraphs, words)
		}
		started, open = true, words != ""
	}
	return paragraphs
}

func headed(words string) bool {
	heading, _, _ := strings.Cut(words, ": ")
	return heading == "Try" || heading == "Answer" || heading == "Lab"
}

var setting = regexp.MustCompile(`^([a-z_."]+ ?=|\[\[?[a-z_.]+\])`)

// instructions match what tells the file's owner what to do: a line on how to run
// it, and a block on a doubt, which the warnings repeat while it stands.
var instructions = regexp.MustCompile(`(?m)^# Run this with:.*\n|^# DECIDE: .*\n(#.*\n)*`)

// Description is [Opening] without instructions, exercises, settings for the lab,
// and keys that were commented out.
func Description(scenario string) (paragraphs []string) {
	for _, p := range Opening(instructions.ReplaceAllString(scenario, "")) {
		if !headed(p) && !setting.MatchString(p) {
			paragraphs = append(paragraphs, p)
		}
	}
	return paragraphs
}

// OnParameter returns the comment that follows a key of [parameters], up to any
// semicolon, after which a lesson gives the range of its slider.
func OnParameter(scenario, name string) string {
	inside := false
	for line := range strings.Lines(scenario) {
		code, words, _ := strings.Cut(line, "#")
		key, _, _ := strings.Cut(code, "=")
		key = strings.TrimSpace(key)
		if strings.HasPrefix(key, "[") {
			inside = key == "[parameters]"
		} else if inside && key == name {
			words, _, _ = strings.Cut(words, ";")
			return strings.TrimSpace(words)
		}
	}
	return ""
}

var caseHeader = regexp.MustCompile(`(?m)^[ \t]*\[\[sweep\.cases\]\][ \t]*(?:#(.*))?`)

// OnCases returns the comment, which may be empty, that follows each [[sweep.cases]].
func OnCases(scenario string) (names []string) {
	for _, m := range caseHeader.FindAllStringSubmatch(scenario, -1) {
		names = append(names, strings.TrimSpace(m[1]))
	}
	return names
}
