package study

import "dessim.example/dessim.git/scenarios/internal/config"

// A Reader is [Read] with a scenario's models and limits. It is how a point is
// read again with some of its keys changed.
type Reader func(*config.Document) (*Point, error)
