// Package docs is the manual. Importing it lets the validation book quote the
// errata on the models' pages; it has nothing to call.
package docs

import (
	"embed"

	"dessim.example/dessim.git/internal/report/page"
)

//go:embed models/*.md
var models embed.FS

func init() { page.Manual = models }
