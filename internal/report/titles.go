package report

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

func capital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	// A parameter's name keeps its case.
	if word, rest, _ := strings.Cut(s, " "); s == "" || strings.HasPrefix(rest, "=") && word != "" {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// Lower makes a title fit inside a sentence.
func Lower(title string) string {
	first, size := utf8.DecodeRuneInString(title)
	if second, _ := utf8.DecodeRuneInString(title[size:]); !unicode.IsLower(second) {
		return title
	}
	return string(unicode.ToLower(first)) + title[size:]
}

// WithUnit follows a name with its unit or other gloss, if any, as in "time (h)".
func WithUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}
