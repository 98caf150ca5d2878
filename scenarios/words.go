package scenarios

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/comment"
	"dessim.example/dessim.git/scenarios/result"
)

// words returns what the scenario's comments and keys say to people. The copy
// in an output directory has no comments, and takes the words of its original.
func (s *Scenario) words() result.Words {
	source, swept, stored := s.doc.Source(), s.sweep.Keys(), cmp.Or(s.about.stored, &result.Words{})
	w := result.Words{Description: comment.Description(source), Keys: map[string]string{}}
	if w.Description == nil {
		w.Description = slices.Clone(stored.Description)
	}
	for _, override := range slices.Concat(stored.Overrides, s.about.overrides) {
		// Of two that are alike the later counts.
		w.Overrides = append(slices.DeleteFunc(w.Overrides, func(o string) bool { return o == override }), override)
	}
	for _, key := range swept {
		title := keyTitle(key)
		if name, own := strings.CutPrefix(key, "parameters."); own {
			title = strings.TrimSuffix(name+": "+comment.OnParameter(source, name), ": ")
		}
		w.Keys[key] = cmp.Or(stored.Keys[key], title)
	}
	// An override may have changed what a case stands for.
	overridden := slices.ContainsFunc(s.about.overrides, func(o string) bool {
		return strings.Contains(o, "sweep") || slices.ContainsFunc(swept, func(key string) bool { return strings.Contains(o, key) })
	})
	if overridden {
		return w
	}
	w.Points = maps.Clone(stored.Points)
	if names := comment.OnCases(source); len(names) == s.Points() && !slices.Contains(names, "") {
		w.Points = map[string]string{}
		for i, name := range names {
			w.Points[report.Settings(s.sweep.Values(i), swept)] = name
		}
	}
	return w
}

// keyTitles spells out the ends of keys that do not read as words.
var keyTitles = map[string]string{
	"mttf": "mean time to failure", "mttr": "mean time to repair", "holdup": "battery time", "crews": "repair crews",
	"max_hops": "hop limit", "max_downtime": "limit on downtime", "built": "candidates built", "file": "file",
	"cw_min": "least contention window", "cw_max": "greatest contention window", "rts": "RTS/CTS", "capture_db": "capture threshold",
	"psi": "shadowing ψ", "sigma_db": "deviation of shadowing", "sir_threshold": "least signal over interference",
	"speed": "speed", "pause": "pause", "wall": "rule at walls", "random_nodes": "random nodes", "torus": "torus",
}

// keyTitle puts a dotted key into words, as in "mean time to failure of links".
func keyTitle(key string) string {
	path := strings.Split(key, ".")
	last := path[len(path)-1]
	title, known := keyTitles[last]
	switch {
	case strings.HasPrefix(key, "network.exclude."):
		title = path[2] + " left out"
	case len(path) > 2:
		// The table and the kind of thing say little beside the thing itself.
		if !known {
			title = last
		}
		title += " of " + strings.Join(path[max(1, len(path)-3):len(path)-1], " ")
		title = strings.NewReplacer("links lifetime", "links' lifetime", "nodes lifetime", "nodes' lifetime", "groups ", "", "links ", "link ", "nodes ", "node ", "rules ", "rule ").Replace(title)
	case !known || last == "file":
		title = strings.Join(path, " ")
	}
	return strings.ReplaceAll(title, "_", " ")
}
