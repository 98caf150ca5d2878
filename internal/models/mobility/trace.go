package mobility

import (
	"dessim.example/dessim.git/internal/config"
	"dessim.example/dessim.git/internal/study"
)

func (s *Settings) readTrace(_ *study.Point, v config.Value) {
	v.Invalid("cannot be read yet", "use another model")
}
