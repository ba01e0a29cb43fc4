package zealot_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Run an experiment, and ask its dataset a question.
func ExampleRun() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)

	experiment, err := config.Load("starter", "runs=20")
	if err != nil {
		log.Panic(err)
	}
	if err := zealot.Run(ctx, experiment, dir, zealot.Options{}); err != nil {
		log.Panic(err)
	}

	d, err := dataset.Open(dir)
	if err != nil {
		log.Panic(err)
	}
	defer d.Close()
	session, err := queries.Open(ctx, d, queries.Options{})
	if err != nil {
		log.Panic(err)
	}
	defer session.Close()
	var result queries.Result
	if err := session.Query(ctx, "select runs, round(phi, 1) as phi from errors", &result); err != nil {
		log.Panic(err)
	}
	fmt.Println(result.Names, result.Rows)
	// Output: [runs phi] [[20 66.7]]
}
