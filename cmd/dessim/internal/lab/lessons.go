package lab

import (
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios"
)

// A lesson is a bundled scenario whose name starts with "lesson-". Its first
// block of comments is its text, of which the paragraph after "Try:" is a question.
type lesson struct {
	Name     string   `json:"name"`
	Title    string   `json:"title"`
	Text     []string `json:"text"`
	Question string   `json:"question"`
	Scenario string   `json:"scenario"`
}

// lessons returns the lessons in the order of their numbered titles.
func lessons() []lesson {
	var all []lesson
	for _, example := range scenarios.Examples() {
		if !strings.HasPrefix(example.Name, "lesson-") {
			continue
		}
		l := lesson{Name: example.Name, Title: example.Title, Scenario: example.Text}
		for _, paragraph := range openingComment(example.Text) {
			if question, ok := strings.CutPrefix(paragraph, "Try: "); ok {
				l.Question = question
			} else {
				l.Text = append(l.Text, paragraph)
			}
		}
		all = append(all, l)
	}
	slices.SortFunc(all, func(a, b lesson) int { return strings.Compare(a.Title, b.Title) })
	return all
}

// openingComment returns the paragraphs of the first block of comment lines.
func openingComment(scenario string) []string {
	var block strings.Builder
	for line := range strings.Lines(scenario) {
		if words, ok := strings.CutPrefix(line, "#"); ok {
			block.WriteString(strings.TrimSpace(words) + "\n")
		} else if block.Len() > 0 {
			break
		}
	}
	var paragraphs []string
	for paragraph := range strings.SplitSeq(block.String(), "\n\n") {
		paragraphs = append(paragraphs, strings.Join(strings.Fields(paragraph), " "))
	}
	return paragraphs
}
