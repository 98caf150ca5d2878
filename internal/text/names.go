package text

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable spells out, as Go escapes, whatever in s a terminal would obey
// instead of showing: control characters, line breaks, changes of writing
// direction and bytes that are not UTF-8. So too the noncharacters, which XML forbids.
func Printable(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, obeyed) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, s[0])
		case obeyed(r):
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			b.WriteRune(r)
		}
		s = s[size:]
	}
	return b.String()
}

func obeyed(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point)
}

// Cell is s for a table of results: [Printable], and with no formula, even for a
// spreadsheet that splits rows at semicolons. It still needs CSV quoting.
func Cell(s string) string {
	pieces := strings.Split(Printable(s), ";")
	for i, piece := range pieces {
		if i > 0 && !strings.HasPrefix(piece, " ") {
			pieces[i] = DataCell(piece)
		}
	}
	return DataCell(strings.Join(pieces, ";"))
}

// DataCell is s for a file that is read again. It only puts an apostrophe before
// text that a spreadsheet would run as a formula. Numbers stay as they are.
func DataCell(s string) string {
	if formula(s) {
		return "'" + s
	}
	return s
}

// Uncell undoes [DataCell].
func Uncell(s string) string {
	if strings.HasPrefix(s, "'") && formula(s[1:]) {
		return s[1:]
	}
	return s
}

// formula looks past apostrophes, so that Uncell can tell DataCell's from the user's.
func formula(s string) bool {
	s = strings.TrimLeft(s, "'")
	if strings.HasPrefix(s, "\t") || strings.HasPrefix(s, "\r") {
		return true
	}
	s = strings.TrimSpace(s)
	if strings.IndexAny(s, "=+-@＝＋－＠") != 0 { // East Asian spreadsheets take the wide forms too
		return false
	}
	_, err := strconv.ParseFloat(s, 64)
	return err != nil || strings.Trim(s, "+-.0123456789eE") != ""
}

// FirstFew lists at most so many names, and counts the rest.
func FirstFew(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Nearest returns the known word that word most probably misspells, or "" if
// none is close. Case is ignored, and the first of equally close words wins.
func Nearest(word string, known []string) string {
	const longest = 100 // the distance is quadratic, and nobody types more
	w := []rune(strings.ToLower(word))
	if len(w) > longest {
		return ""
	}
	best, within, fewest := "", min((len(w)+1)/3, 3), math.MaxInt
	for _, k := range known {
		if gap := utf8.RuneCountInString(k) - len(w); gap > within || -gap > within {
			continue
		}
		lower := []rune(strings.ToLower(k))
		d, foreign := distance(w, lower), foreignLetters(w, lower)
		if d < within || d == within && foreign < fewest {
			best, within, fewest = k, d, foreign
		}
	}
	return best
}

// foreignLetters counts those of a name that are nowhere in the word. It breaks
// ties, since people double and swap letters more often than they bring in
// others: mttf is mtff, and not mtbf.
func foreignLetters(word, name []rune) (count int) {
	for _, letter := range name {
		if !slices.Contains(word, letter) {
			count++
		}
	}
	return count
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
func distance(a, b []rune) int {
	n := len(b) + 1
	rows := make([]int, 3*n)
	older, old, row := rows[:n], rows[n:2*n], rows[2*n:]
	for j := range old {
		old[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}

// Attribute finds one whatever the case of its name, since a header's case
// means nothing. Among several the exact one wins, and then the first by name.
func Attribute(tags map[string]string, key string) (value string, found bool) {
	value, found = tags[key]
	if found {
		return value, true
	}
	first := ""
	for name, v := range tags {
		if strings.EqualFold(name, key) && (!found || name < first) {
			first, value, found = name, v, true
		}
	}
	return value, found
}
