package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/zealot-sim/zealot/internal/testkit/link"
)

// atDistance times `zealot submit --wait`, with a runner and a sink whose messages take a round trip to the broker and back.
// With a negative round trip they connect without the proxy.
func atDistance(spec string, roundTrip time.Duration) func() cost {
	return func() cost {
		dir, address := freshDir(), freeAddress()
		defer start(*zealot, "broker", "--listen", address, "--store", filepath.Join(dir, "broker")).stop()
		whenUp(address).Close()
		far := address
		if roundTrip >= 0 {
			proxy := must(link.Open(address))
			defer proxy.Close()
			proxy.Delay(roundTrip)
			far = proxy.Address()
		}
		defer start(*zealot, "sink", "--nats", far, "-o", filepath.Join(dir, "results")).stop()
		defer start(*zealot, "runner", "--nats", far).stop()
		time.Sleep(1500 * time.Millisecond) // until both have connected

		c := start(*zealot, "submit", spec, "--nats", address, "--wait").wait()
		checkSameFiles(spec, filepath.Join(dir, "results"))
		return c
	}
}

// manifests holds each spec's first, which has the digest of every file.
var manifests = map[string]string{}

func checkSameFiles(spec, root string) {
	manifest := string(must(os.ReadFile(must(filepath.Glob(filepath.Join(root, "*", "manifest.json")))[0])))
	if first, known := manifests[spec]; known && first != manifest {
		log.Panicf("%s has other files than before", spec)
	}
	manifests[spec] = manifest
}

func compareDistances() {
	const direct, near, far = -1, 20 * time.Millisecond, 100 * time.Millisecond
	for _, spec := range []string{"paper", large, "consensus"} {
		m := alternate(atDistance(spec, direct), atDistance(spec, 0), atDistance(spec, near), atDistance(spec, far))
		fmt.Printf("%s: %.2f s without the proxy, and through it %.2f s at once, %.2f s at %v and %.2f s at %v\n",
			spec, m[0].wall, m[1].wall, m[2].wall, near, m[3].wall, far)
		if spec == "paper" {
			judge("wall time at 20 ms, to that without the proxy", m[2].wall/m[0].wall, "<=", 2)
			judge("wall time at 100 ms, to that without the proxy", m[3].wall/m[0].wall, "<=", 5)
		}
	}
}
