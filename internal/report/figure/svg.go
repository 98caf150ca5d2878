package figure

import (
	"bytes"
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// SVG returns the figure as an SVG file, which refers to no other.
func (f Figure) SVG() []byte {
	c := vgsvg.New(width, f.height)
	f.paint(c)
	var out bytes.Buffer
	_, _ = c.WriteTo(&out) // a buffer takes every write
	return []byte(svgRepairs.Replace(withTextLengths(out.String())))
}

var svgText = regexp.MustCompile(`font-size:([0-9.]+)px[^>]*>([^<]+)</text>`)

// withTextLengths holds each text to the width that it was measured at, so that
// nothing overlaps in a wider font. It leaves scripts that the font lacks alone.
func withTextLengths(svg string) string {
	return svgText.ReplaceAllStringFunc(svg, func(whole string) string {
		parts := svgText.FindStringSubmatch(whole)
		size, _ := strconv.ParseFloat(parts[1], 64) // the canvas wrote it
		words := strings.TrimSpace(html.UnescapeString(parts[2]))
		if len(words) < 4 || strings.ContainsFunc(words, func(r rune) bool {
			return unicode.IsLetter(r) && !unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic)
		}) {
			return whole
		}
		return strings.Replace(whole, ">", fmt.Sprintf(` textLength="%.1f" lengthAdjust="spacingAndGlyphs">`, lettering(vg.Length(size)).Width(words)), 1)
	})
}

// svgRepairs names fonts with the same widths for readers who lack the one
// that text was measured in, and gives embedded images their true type and shape.
var svgRepairs = strings.NewReplacer(
	`"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	`"data:image/jpg;`, `"data:image/png;`,
	`<image `, `<image preserveAspectRatio="none" `,
)
