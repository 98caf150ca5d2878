package page

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

// Manual holds models/*.md. Package docs sets it, since a package can embed
// only files of its own.
var Manual fs.FS = embed.FS{}

// An errataTable is a table of the manual; its first row holds the headings.
type errataTable [][]string

// errataOf returns the tables that the manual's model pages have under a
// heading with "Errata" and the paper's first author.
func errataOf(manual fs.FS, paper string) ([]errataTable, error) {
	author, _, _ := strings.Cut(paper, " ")
	pages, err := fs.Glob(manual, "models/*.md")
	if author == "" || err != nil {
		return nil, err
	}
	var tables []errataTable
	for _, name := range pages {
		markdown, err := fs.ReadFile(manual, name)
		if err != nil {
			return nil, err
		}
		wanted, inTable := false, false
		for line := range strings.Lines(string(markdown)) {
			if words := strings.Fields(line); strings.HasPrefix(line, "#") {
				wanted = slices.Contains(words, "Errata") && slices.Contains(words, author)
			}
			isRow := wanted && strings.HasPrefix(line, "|")
			if isRow && !inTable {
				tables = append(tables, nil)
			}
			inTable = isRow
			if isRow && strings.Trim(line, "|-: \r\n") != "" {
				tables[len(tables)-1] = append(tables[len(tables)-1], cells(line))
			}
		}
	}
	return tables, nil
}

// cells returns the plain text of each cell in a row of a Markdown table.
func cells(row string) []string {
	const bar = "\x00" // stands in for an escaped one
	all := strings.Split(strings.Trim(strings.TrimSpace(strings.ReplaceAll(row, `\|`, bar)), "|"), "|")
	plain := strings.NewReplacer(bar, "|", "`", "", "**", "")
	for i, cell := range all {
		all[i] = strings.TrimSpace(plain.Replace(cell))
	}
	return all
}
