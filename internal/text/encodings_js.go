package text

import "golang.org/x/text/encoding"

// encodingNamed knows none in a browser. The lab opens no user's XML there, and
// the tables would be a tenth of what its students download.
func encodingNamed(string) encoding.Encoding { return nil }
