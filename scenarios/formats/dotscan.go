package formats

import (
	"regexp"
	"strings"
)

// A dotToken is an id, a keyword in lower case, a piece of punctuation, or "" at the end.
type dotToken struct {
	text string
	isID bool
	line int
}

func (t dotToken) is(text string) bool { return !t.isID && t.text == text }

// A dotScanner splits DOT as Graphviz does. After a fault it yields only the end.
type dotScanner struct {
	*builder
	wordScanner
	token dotToken
	fault error
}

func (s *dotScanner) fail(err error) {
	if s.fault == nil {
		s.fault = err
	}
	s.rest, s.token = "", dotToken{line: s.token.line}
}

func (s *dotScanner) malformed(remedy, problem string) {
	s.fail(s.errorf(s.token.line, remedy, "the DOT is malformed: %s", problem))
}

func (s *dotScanner) unexpected(wanted string) {
	found := "the file ends"
	if !s.token.is("") {
		found = quote(s.token.text) + " stands"
	}
	s.malformed("mend it, or export the file again", found+" where "+wanted+" is expected")
}

// accept passes the current token if it is that keyword or punctuation.
func (s *dotScanner) accept(text string) bool {
	if !s.token.is(text) {
		return false
	}
	s.scan()
	return true
}

func (s *dotScanner) expect(text string) {
	if !s.accept(text) {
		s.unexpected(text)
	}
}

func (s *dotScanner) id() string {
	t := s.token
	if !t.isID {
		s.unexpected("a name or a value")
	}
	s.scan()
	return t.text
}

func (s *dotScanner) skipBlanks() {
	for {
		s.advance(len(s.rest) - len(strings.TrimLeft(s.rest, " \t\n")))
		switch {
		case strings.HasPrefix(s.rest, "#"), strings.HasPrefix(s.rest, "//"):
			comment, _, _ := strings.Cut(s.rest, "\n")
			s.advance(len(comment))
		case strings.HasPrefix(s.rest, "/*"):
			comment, _, _ := strings.Cut(s.rest[2:], "*/")
			s.advance(min(len(comment)+4, len(s.rest)))
		default:
			return
		}
	}
}

var (
	dotNumber   = regexp.MustCompile(`^-?(?:\d+\.?\d*|\.\d+)$`)
	dotKeywords = []string{"node", "edge", "graph", "digraph", "subgraph", "strict"}
)

func isDOTLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c >= 0x80 }
func isDigit(c byte) bool     { return c >= '0' && c <= '9' }

// scan moves to the next token.
func (s *dotScanner) scan() {
	s.skipBlanks()
	s.token = dotToken{line: s.line}
	switch rest := s.rest; {
	case rest == "":
	case rest[0] == '"', rest[0] == '<':
		s.scanStrings()
	case strings.HasPrefix(rest, "--"), strings.HasPrefix(rest, "->"):
		s.token.text = s.advance(2)
	case isDOTLetter(rest[0]):
		s.scanName()
	case isDigit(rest[0]), rest[0] == '.', rest[0] == '-':
		s.scanNumber()
	default:
		s.token.text = s.advance(1)
	}
}

func (s *dotScanner) scanName() {
	n := 1
	for n < len(s.rest) && (isDOTLetter(s.rest[n]) || isDigit(s.rest[n])) {
		n++
	}
	s.token.text, s.token.isID = s.advance(n), true
	for _, keyword := range dotKeywords {
		if len(keyword) == n && strings.EqualFold(keyword, s.token.text) {
			s.token.text, s.token.isID = keyword, false
		}
	}
}

// scanNumber refuses 5h and 10.0.0.1, which Graphviz splits in two with a warning.
func (s *dotScanner) scanNumber() {
	n := 1
	for n < len(s.rest) && (isDOTLetter(s.rest[n]) || isDigit(s.rest[n]) || s.rest[n] == '.') {
		n++
	}
	s.token.text, s.token.isID = s.advance(n), true
	if !dotNumber.MatchString(s.token.text) {
		s.malformed("put it in quotes", quote(s.token.text)+" is neither a number nor a name")
	}
}

// scanStrings reads a string, and any that are added to it with a plus.
func (s *dotScanner) scanStrings() {
	var joined strings.Builder
	for {
		var closed bool
		switch {
		case strings.HasPrefix(s.rest, `"`):
			closed = s.quoted(&joined)
		case strings.HasPrefix(s.rest, "<"):
			closed = s.html(&joined)
		}
		if !closed {
			s.malformed("look for a missing quotation mark or >", "this string is never closed")
			return
		}
		s.skipBlanks()
		if !strings.HasPrefix(s.rest, "+") {
			s.token.text, s.token.isID = joined.String(), true
			return
		}
		s.advance(1)
		s.skipBlanks()
	}
}

// quoted resolves the only two escapes of DOT: a quotation mark, and a line
// that is continued. Other backslashes stay, even doubled ones.
func (s *dotScanner) quoted(to *strings.Builder) (closed bool) {
	for i := 1; i < len(s.rest); i++ {
		switch c := s.rest[i]; {
		case c == '"':
			s.advance(i + 1)
			return true
		case c != '\\' || i+1 == len(s.rest):
			to.WriteByte(c)
		default:
			i++
			if s.rest[i] == '"' {
				to.WriteByte('"')
			} else if s.rest[i] != '\n' {
				to.WriteString(s.rest[i-1 : i+1])
			}
		}
	}
	return false
}

func (s *dotScanner) html(to *strings.Builder) (closed bool) {
	depth := 0
	for i := range len(s.rest) {
		switch s.rest[i] {
		case '<':
			depth++
		case '>':
			depth--
		}
		if depth == 0 {
			to.WriteString(s.advance(i + 1)[1:i])
			return true
		}
	}
	return false
}
