package page

import (
	"crypto/sha256"
	"encoding/base64"
	"html/template"
	"regexp"
)

// A head is what every page starts with.
type head struct {
	Title  string
	Style  template.CSS
	Script template.JS
	// Policy forbids the page to load anything, or to run any other script.
	Policy string
}

var importLine = regexp.MustCompile(`(?m)^import .*$`)

func newHead(title string) head {
	read := func(name string) string {
		data, _ := Assets.ReadFile("assets/" + name) // the compiler saw to it
		return string(data)
	}
	style := read("page.css") + read("report.css")
	// A file that stands alone has nothing to import from.
	var script string
	for _, name := range []string{"element.js", "trace.js", "scene.js", "replay.js", "atlas.js", "terrain.js", "steering.js", "mapkey.js", "map.js", "report.js"} {
		script += importLine.ReplaceAllString(read(name), "")
	}
	hash := func(s string) string {
		sum := sha256.Sum256([]byte(s))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return head{title, template.CSS(style), template.JS(script),
		"default-src 'none'; img-src data:; style-src " + hash(style) + "; script-src " + hash(script)}
}
