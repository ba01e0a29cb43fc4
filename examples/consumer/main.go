// Consumer counts the events of a running experiment by scenario.
//
//	go run ./examples/consumer nats://127.0.0.1:4222 echo-chamber
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/producer/stream"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: consumer URL NAME")
	}
	nc, err := nats.Connect(os.Args[1], nats.Token(os.Getenv("NATS_TOKEN")))
	if err != nil {
		log.Fatal(err)
	}
	reader, err := stream.Subscribe(nc, os.Args[2], stream.Options{FromStart: true})
	if err != nil {
		log.Fatal(err)
	}
	log.Println("listening")
	counts := map[string]int{}
	for event, err := range reader.Events(context.Background()) {
		if _, missed := errors.AsType[*stream.Gap](err); missed {
			log.Println(err)
		} else if err != nil {
			log.Fatal(err)
		} else {
			counts[event.Scenario]++
		}
	}
	nc.Close()
	for _, scenario := range slices.Sorted(maps.Keys(counts)) {
		fmt.Println(scenario, counts[scenario])
	}
}
