package ringer

import (
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// The assembly knows only the constants and the types of its own package.
const asmBlockSize = process.BlockSize

type (
	asmEvents process.Events
	asmClock  network.Clock
)

var _, _ = asmBlockSize, asmClock{} // no Go code uses these
