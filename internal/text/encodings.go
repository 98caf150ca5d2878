//go:build !js

package text

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// encodingNamed returns the encoding that an XML file declares, or nil.
func encodingNamed(name string) encoding.Encoding {
	found, _ := htmlindex.Get(strings.ReplaceAll(strings.Replace(strings.ToLower(name), "latin-", "latin", 1), "iso8859_", "iso8859-"))
	if found == nil {
		found, _ = ianaindex.IANA.Encoding(name)
	}
	return found
}
