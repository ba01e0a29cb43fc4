package sinks

import "github.com/zealot-sim/zealot/internal/data/store"

// WrapFolders lets a test stand between the sink and its disk.
func (s *Sink) WrapFolders(wrap func(store.Store) store.Store) { s.wrap = wrap }
