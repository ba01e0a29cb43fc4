package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// predictFlags says which answer `zealot predict` gives.
type predictFlags struct {
	given      func(name string) bool
	tables     map[string]*bool
	at, method *string
	opinion    int
}

func newPredictFlags(cmd *cobra.Command) *predictFlags {
	flags := cmd.Flags()
	f := &predictFlags{given: flags.Changed, tables: map[string]*bool{
		"nodes":     flags.Bool("nodes", false, "print each node's chance of holding opinion 1, or its mean continuous opinion"),
		"spread":    flags.Bool("spread", false, "add the standard deviation, the active links and the time to consensus"),
		"by-zealot": flags.Bool("by-zealot", false, "print how many nodes hold an opinion that came from each zealot"),
		"edges":     flags.Bool("edges", false, "print the chance that each edge's ends disagree"),
	}}
	f.at = flags.String("at", "", "print the mean at these times, as in 0.5,1,2")
	numberFlag(cmd, &f.opinion, "opinion", 0, engine.MaxOpinions-1, "with --nodes, the opinion in place of 1")

	var names []string
	cmd.Long = cmd.Short + ".\n\nWith --at, --method chooses among these:\n"
	for _, method := range theory.Methods() {
		names = append(names, method.Name)
		cmd.Long += "\n  " + method.Name + " serves " + method.Serves + "."
	}
	f.method = choiceFlag(cmd, "method", "", "with --at, how to find the course", names...)
	return f
}

func (f *predictFlags) predictor() (_ *predictor, err error) {
	var chosen []string
	for name, isSet := range f.tables {
		if *isSet {
			chosen = append(chosen, name)
		}
	}
	if f.given("at") {
		chosen = append(chosen, "at")
	}
	slices.Sort(chosen)

	p := &predictor{table: strings.Join(chosen, "")}
	switch {
	case len(chosen) > 1:
		return nil, problem.New("--%s each print a table of their own; give one at a time", strings.Join(chosen, " and --"))
	case *f.method != "" && p.table != "at":
		return nil, problem.New("--method says how to find the course; give its times as --at, as in --at 0.5,1,2")
	case f.given("opinion") && p.table != "nodes":
		return nil, problem.New("--opinion chooses the means of --nodes; add that flag")
	}

	if f.given("opinion") {
		p.opinion = &f.opinion
	}
	for _, method := range theory.Methods() {
		if method.Name == *f.method {
			p.method = &method
		}
	}
	if p.table == "at" {
		p.times, err = parseList("at", *f.at, "a time from 0 to 1e15", func(x float64) bool { return x >= 0 && x <= 1e15 })
		slices.Sort(p.times)
	}
	return p, err
}
