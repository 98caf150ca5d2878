package quantity

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// unitWords has a row for each unit of time: its symbol, the words that can
// only be units, and those that are units only after a number or in brackets.
var unitWords = [][3]string{
	{"ns", "ns nanoseconds", "nanosecond"},
	{"us", "µs μs usec microseconds", "us microsecond"},
	{"ms", "ms msec millis milliseconds", "millisecond"},
	{"s", "s sec secs seconds sek sekunden secondes segundos secondi", "second sekunde"},
	{"min", "min mins minutes minuten minutos minuti", "minute mn"},
	{"m", "", "m"},
	{"h", "h hr hrs hours std stunden heures horas ore uur", "hour stunde heure hora"},
	{"d", "d days tage tagen jours días dias giorni dagen", "day tag jour"},
	{"w", "wks weeks wochen semaines semanas", "w wk week woche"},
	{"month", "months monate monaten mois meses", "mo mon mos mth month monat"},
	{"y", "y yr yrs years jahre jahren ans années años", "year jahr"},
}

var timeUnits, onlyUnits = func() (all map[string]string, only map[string]bool) {
	all, only = map[string]string{}, map[string]bool{}
	for _, row := range unitWords {
		for _, word := range strings.Fields(row[1]) {
			all[word], only[word] = row[0], true
		}
		for _, word := range strings.Fields(row[2]) {
			all[word] = row[0]
		}
	}
	return all, only
}()

var clockFormats = map[string]string{
	"h:mm": "h:mm", "hh:mm": "h:mm", "h:min": "h:mm", "m:ss": "m:ss", "mm:ss": "m:ss", "min:s": "m:ss", "min:sec": "m:ss",
	"h:mm:ss": "h:mm:ss", "hh:mm:ss": "h:mm:ss",
}

// TimeUnit returns the unit for a [Context] that a word such as "Minutes" or "hh:mm" names.
func TimeUnit(word string) (unit string, known bool) {
	word = strings.Trim(strings.ToLower(word), ". ")
	unit, known = timeUnits[word]
	if !known {
		unit, known = clockFormats[word]
	}
	return unit, known
}

var (
	camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	inWords   = regexp.MustCompile(`[\p{L}\d:]+|[(\[]`)
)

// SplitUnit finds a unit of time in a heading such as "Duration (min)",
// "downtime_hours" or "Days to repair". It returns the other words in lower
// case with spaces between them. stated is set if the unit stands alone, in
// brackets or after "in", where it can be trusted even in a sentence.
func SplitUnit(heading string) (name, unit string, stated bool) {
	const longest = 1000
	words := inWords.FindAllString(strings.ToLower(camelCase.ReplaceAllString(Narrow(heading[:min(len(heading), longest)]), "$1 $2")), -1)
	for i := range words {
		words[i] = strings.Trim(words[i], ":")
	}
	for i, word := range words {
		found, known := TimeUnit(word)
		if !known {
			continue
		}
		var before string
		if i > 0 {
			before = words[i-1]
		}
		last, bracketed := i == len(words)-1, before == "(" || before == "["
		sure := onlyUnits[word] || strings.Contains(word, ":")
		counted := before != "" && unicode.IsDigit(rune(before[0])) || before == "per" || before == "last"
		explicit := bracketed || sure && (before == "in" || len(words) == 1 && len(word) > 1)
		if explicit || !stated && sure && !counted && (last && before != "" || last && word != "y" || i == 0 && len(word) > 3) {
			unit, stated = found, explicit
			name = strings.Join(slices.DeleteFunc(slices.Concat(words[:i], words[i+1:]), isFiller), " ")
		}
	}
	if unit == "" {
		name = strings.Join(slices.DeleteFunc(words, isFiller), " ")
	}
	return name, unit, stated
}

func isFiller(word string) bool { return word == "(" || word == "[" || word == "in" || word == "" }
