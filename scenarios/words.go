package scenarios

import (
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/comment"
	"dessim.example/dessim.git/scenarios/result"
)

// words returns what the scenario's comments and keys say to people.
func (s *Scenario) words() result.Words {
	source, swept := s.doc.Source(), s.sweep.Keys()
	w := result.Words{Description: comment.Description(source), Overrides: slices.Clone(s.about.overrides), Keys: map[string]string{}}
	for _, key := range swept {
		w.Keys[key] = keyTitle(key)
		if name, own := strings.CutPrefix(key, "parameters."); own {
			w.Keys[key] = strings.TrimSuffix(name+": "+comment.OnParameter(source, name), ": ")
		}
	}
	// An override may have changed what a case stands for.
	overridden := slices.ContainsFunc(w.Overrides, func(o string) bool {
		return strings.Contains(o, "sweep") || slices.ContainsFunc(swept, func(key string) bool { return strings.Contains(o, key) })
	})
	if names := comment.OnCases(source); len(names) == s.Points() && !slices.Contains(names, "") && !overridden {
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
