package config

import (
	"fmt"
	"strings"

	"dessim.example/dessim.git/internal/text"
)

// An Error is a mistake in a scenario, or in a file that it names, which its
// author can fix.
type Error struct {
	// File and Line say where. Line is 0 if the mistake is on no one line.
	File            string
	Line            int
	Problem, Remedy string
}

func (e *Error) Error() string {
	var b strings.Builder
	b.WriteString(e.File)
	if e.Line > 0 {
		fmt.Fprintf(&b, ":%d", e.Line)
	}
	if b.Len() > 0 {
		b.WriteString(": ")
	}
	b.WriteString(e.Problem)
	if e.Remedy != "" {
		b.WriteString("; " + e.Remedy)
	}
	return text.Printable(b.String())
}

// Suggest returns a remedy for a word that is not among the known ones.
func Suggest(word string, known []string) string {
	const listed = 30
	if near := text.Nearest(word, known); near != "" {
		return fmt.Sprintf("did you mean %s?", near)
	}
	if len(known) > listed {
		return "use one of " + strings.Join(known[:listed/3], ", ") + fmt.Sprintf(" and %d more", len(known)-listed/3)
	}
	if len(known) == 0 {
		return "there are none to choose from"
	}
	return "use one of " + strings.Join(known, ", ")
}

func (p place) error(problem, remedy string) *Error {
	if p.flag != "" {
		problem = p.flag + ": " + problem
	}
	return &Error{p.file, p.line, problem, remedy}
}
