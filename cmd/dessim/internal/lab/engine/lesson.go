package engine

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/comment"
	"dessim.example/dessim.git/scenarios"
)

// A Lesson is a scenario, with what its comments say to the lab. Being comments,
// they leave it a scenario that any command runs; docs/how-to/lab.md gives their form.
type Lesson struct {
	Name     string   `json:"name"`
	Title    string   `json:"title"`
	Text     []string `json:"text"`
	Question string   `json:"question"`
	Answer   string   `json:"answer"`
	// ReadAt is where on their axis curves are read at first.
	ReadAt   *float64 `json:"read_at,omitempty"`
	Scenario string   `json:"scenario"`

	// figure is the one to show first, in view.
	figure string
	view   figure.View
	// still asks for a picture of the network in place of a replay, and chain
	// for the Markov chain.
	still, chain bool
	// cases names the points of the sweep.
	cases []string
	// doubts are warnings of settings that were not understood.
	doubts []string
}

// A File is a lecturer's lesson as it is stored.
type File struct {
	// Name lacks the extension.
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// Lessons returns the bundled lessons and those in files, which replace any of
// the same name. They are in the order of their numbers, and then of their titles.
func Lessons(files []File) []Lesson {
	texts := map[string]string{}
	for _, example := range scenarios.Examples() {
		if strings.HasPrefix(example.Name, "lesson-") {
			texts[example.Name] = example.Text
		}
	}
	for _, file := range files {
		data, err := text.Decode(file.Data)
		if err != nil {
			data = fmt.Appendf(nil, "# This lesson's file %v.\n", err)
		}
		texts[file.Name] = string(data)
	}
	var all []Lesson
	for name, scenario := range texts {
		l := readLesson(scenario)
		l.Name, l.Title, l.Scenario = name, cmp.Or(l.Title, name), scenario
		all = append(all, l)
	}
	slices.SortFunc(all, func(a, b Lesson) int {
		return cmp.Or(cmp.Compare(a.number(), b.number()), strings.Compare(a.Title, b.Title), strings.Compare(a.Name, b.Name))
	})
	return all
}

var (
	leadingNumber = regexp.MustCompile(`^\d+(\.\d+)?`)
	howToRun      = regexp.MustCompile(`(?m)^# Run this with:.*\n`)
	titleLine     = regexp.MustCompile(`(?m)^[ \t]*title[ \t]*=[ \t]*("""(?s:.*?)"""|'''(?s:.*?)'''|.*)`)
)

func (l Lesson) number() float64 {
	n, err := strconv.ParseFloat(leadingNumber.FindString(l.Title), 64)
	if err != nil {
		return math.Inf(1)
	}
	return n
}

// readLesson takes what it can from a scenario, which need not be valid.
func readLesson(scenario string) Lesson {
	l := Lesson{Text: []string{}}
	if m := titleLine.FindStringSubmatch(scenario); m != nil && strings.IndexAny(m[1], `"'`) == 0 {
		var top struct{ Title string }
		_, _ = toml.Decode(m[0], &top) // the run reports any mistake
		l.Title = top.Title
	}
	for _, paragraph := range comment.Opening(howToRun.ReplaceAllString(scenario, "")) {
		switch heading, rest, _ := strings.Cut(paragraph, ": "); heading {
		case "Try":
			l.Question = strings.TrimSpace(l.Question + " " + rest)
		case "Answer":
			l.Answer = strings.TrimSpace(l.Answer + " " + rest)
		case "Lab":
			l.readSettings(rest)
		default:
			l.Text = append(l.Text, paragraph)
		}
	}
	if strings.HasPrefix(l.Question, "dessim ") { // a list of commands, which the paragraph has run together
		l.Question = strings.ReplaceAll(l.Question, " dessim ", "\ndessim ")
	}
	l.cases = comment.OnCases(scenario)
	return l
}
