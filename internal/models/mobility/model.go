// Package mobility is being written.
package mobility

import "dessim.example/dessim.git/internal/study"

// Model is the package's entry in the catalog.
var Model = study.Model{}
