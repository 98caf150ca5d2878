// Package docs embeds the pages of the manual that the program quotes.
package docs

import "embed"

// Models holds models/*.md, whose errata the validation book prints.
//
//go:embed models/*.md
var Models embed.FS
