package sinks

import "github.com/zealot-sim/zealot/internal/base/disk"

// WrapFolders lets a test stand between the sink and its disk.
func (s *Sink) WrapFolders(wrap func(disk.FS) disk.FS) { s.wrap = wrap }
