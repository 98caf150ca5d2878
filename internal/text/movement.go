package text

import "regexp"

// MovementStart matches the start of a movement trace, which would otherwise
// pass for a table without a header: a command of ns-2, or two of BonnMotion's
// waypoints t x y.
var MovementStart = regexp.MustCompile(`^(?:\s|#.*\n)*(?:\$(?:ns|node|god)_|set \w+_ |0(?:\.0*)?(?: [\d.eE+-]*\.[\d.eE+-]*){5})`)
