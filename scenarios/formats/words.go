package formats

import "strings"

// A word is a token of GML or of SNDlib's native format.
type word struct {
	text   string
	quoted bool
	line   int
}

func (w word) is(bracket string) bool { return !w.quoted && w.text == bracket }
func (w word) isEnd() bool            { return w.is("") }

// A wordScanner splits text into brackets, quoted strings and bare words.
// A # at the start of a word begins a comment.
type wordScanner struct {
	rest     string
	brackets string
	line     int
}

func (s *wordScanner) advance(n int) (passed string) {
	passed, s.rest = s.rest[:n], s.rest[n:]
	s.line += strings.Count(passed, "\n")
	return passed
}

// next returns the next word. A string that is never closed runs into the
// end of the file, where the reader misses its bracket.
func (s *wordScanner) next() word {
	for {
		s.advance(len(s.rest) - len(strings.TrimLeft(s.rest, " \t\n\f")))
		if !strings.HasPrefix(s.rest, "#") {
			break
		}
		comment, _, _ := strings.Cut(s.rest, "\n")
		s.advance(len(comment))
	}
	w := word{line: s.line}
	w.quoted = strings.HasPrefix(s.rest, `"`)
	if w.quoted {
		w.text, _, _ = strings.Cut(s.rest[1:], `"`)
		s.advance(min(len(w.text)+2, len(s.rest)))
		return w
	}
	n := 0
	for n < len(s.rest) && s.rest[n] > ' ' && s.rest[n] != s.brackets[0] && s.rest[n] != s.brackets[1] {
		n++
	}
	w.text = s.advance(min(max(n, 1), len(s.rest)))
	return w
}
