package topology

import (
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// matching returns the parts that have all the table's attributes. A list
// accepts any of its values.
func (s *Source) matching(table config.Value, count int, part func(int) world.Part) []int {
	found := upTo(count)
	for _, key := range table.Names() {
		values := []config.Value{table.Get(key)}
		if values[0].IsList() {
			values = values[0].List()
		}
		var words []string
		for _, v := range values {
			words = append(words, v.Word())
		}
		verdicts := map[string]bool{} // by the values that parts have
		found = slices.DeleteFunc(found, func(i int) bool {
			have, ok := text.Attribute(s.Tags(part(i)), key)
			if _, judged := verdicts[have]; ok && !judged {
				verdicts[have] = slices.ContainsFunc(words, func(word string) bool { return sameAttribute(have, word) })
			}
			return !ok || !verdicts[have]
		})
		if len(found) == 0 && len(verdicts) > 0 {
			table.Invalid("matches nothing", "for "+key+", "+config.Suggest(strings.Join(words, " "), slices.Sorted(maps.Keys(verdicts))))
		} else if len(found) == 0 {
			table.Invalid("matches nothing", "none has the attribute "+key+": "+config.Suggest(key, s.tagNames(count, part)))
		}
		if table.Err() != nil {
			return nil
		}
	}
	return found
}

func (s *Source) tagNames(count int, part func(int) world.Part) []string {
	names := map[string]string{}
	for i := range count {
		maps.Copy(names, s.Tags(part(i)))
	}
	return slices.Sorted(maps.Keys(names))
}

// sameAttribute takes 10 and 10.0, or wifi and WiFi, to be the same. Long
// serial numbers, which a float64 would round, must have the same digits.
func sameAttribute(have, want string) bool {
	have, want = strings.TrimSpace(have), strings.TrimSpace(want)
	number, ok := numberOrWord(have).(float64)
	return strings.EqualFold(have, want) || ok && number < 1<<53 && number == numberOrWord(want)
}
