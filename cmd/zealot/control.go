package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// controlFlags holds those of both forms: for a group that is given by its size, and for a spec.
type controlFlags struct {
	given func(name string) bool

	n, z1, most                   int
	within, opinion               float64
	nodes                         bool
	links, picture                *string
	z0, target, backfire, budget  *string
	mode, place, scenario, format *string
	where, overrides              *[]string
}

func controlCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "control [SPEC]",
		Short: "Say how many zealots bring a group to a target share or, with a spec, which nodes to convert or to link",
		Example: `  zealot control --n 100 --z0 20 --target 0.5 --backfire 0.1
  zealot control --n 100 --z0 20 --z1 5 --target 0.5 --within 3
  zealot control --n 100 --z0 1..99 --target 0.1,0.5,0.9 --format csv
  zealot control examples/village/study.yaml --target 0.5 --place optimal
  zealot control examples/village/study.yaml --budget 1,2,5 --where camp=right
  zealot control examples/village/study.yaml --links 0,5,20 -o links.png
  zealot control contacts --scenario default_order-observed --budget 3 --within 5 --nodes`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := cmd.Flags()
	f := controlFlags{given: flags.Changed, opinion: 1}
	numberFlag(cmd, &f.n, "n", 2, 1e12, "the size of the group")
	f.z0 = flags.String("z0", "", "its zealots of opinion 0: a number, a list such as 1,5,10 or a range such as 1..99")
	numberFlag(cmd, &f.z1, "z1", 0, 1e12, "the zealots of opinion 1 that it has already")
	numberFlag(cmd, &f.within, "within", 1e-9, 1e15, "a deadline: plan for the share at this time, from the spec's initial or with only the zealots at 1")
	numberFlag(cmd, &f.most, "max", 0, 1e12, "at most so many new zealots")
	f.target = flags.String("target", "", "the share of opinion 1 to reach, or a list; for continuous opinions, the mean")
	f.backfire = flags.String("backfire", "0", "free nodes that each new zealot radicalises, or a list")
	f.mode = choiceFlag(cmd, "mode", "convert", "convert members or add outsiders", "convert", "add")
	f.place = choiceFlag(cmd, "place", "optimal", "with a spec, how to choose the nodes", "optimal", "highest_degree", "pagerank")
	f.budget = flags.String("budget", "", "with a spec, in place of a target: compare the strategies at so many conversions, as in 5,10,20")
	f.links = flags.String("links", "", "with a spec, convert nobody: compare the strategies at so many new links, as in 0,5,20")
	f.picture = flags.StringP("output", "o", "", "with --links, draw the network before and after into this .svg, .png or .pdf")
	flags.BoolVar(&f.nodes, "nodes", false, "with --budget or --links, list the optimal nodes or links in place of the strategies")
	f.where = flags.StringArray("where", nil, "with a spec, convert or link only nodes with this attribute, as in camp=left; may be repeated")
	numberFlag(cmd, &f.opinion, "opinion", -1e15, 1e15, "with a spec, the opinion of the new zealots, and of the shares (default 1, or the range's end)")
	f.scenario = flags.String("scenario", "", "with a spec of several scenarios, which one")
	f.format, f.overrides = typedFormatFlag(cmd), setFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			return f.controlSpec(cmd.Context(), args[0])
		}
		return f.controlGroup()
	}
	return cmd
}

// firstGiven returns "" if none of the flags is given.
func (f *controlFlags) firstGiven(names ...string) string {
	if i := slices.IndexFunc(names, f.given); i >= 0 {
		return "--" + names[i]
	}
	return ""
}

func (f *controlFlags) limit() *int {
	if !f.given("max") {
		return nil
	}
	return &f.most
}

func (f *controlFlags) targets() ([]float64, error) {
	if !f.given("target") {
		return nil, problem.New("there is no goal; give a share as --target or, with a spec, numbers of conversions as --budget")
	}
	return parseList("target", *f.target, "a share strictly between 0 and 1: nobody's opinion can be ruled out while both sides have zealots",
		func(x float64) bool { return x > 0 && x < 1 })
}

func parseCounts(flag, list string) ([]float64, error) {
	return parseList(flag, list, "a whole number from 0 on", func(x float64) bool { return x >= 0 && x < 1e12 && x == math.Trunc(x) })
}

func (f *controlFlags) backfires() ([]float64, error) {
	return parseList("backfire", *f.backfire, "from 0 to below 1: the model has each zealot radicalise less than one other node",
		func(x float64) bool { return x >= 0 && x < 1 })
}

func (f *controlFlags) controlGroup() error {
	if flag := f.firstGiven("place", "scenario", "set", "budget", "links", "output", "nodes", "where", "opinion"); flag != "" {
		return problem.New("%s needs a network; give a spec, as in `zealot control study.yaml --target 0.5`", flag)
	}
	if !f.given("n") || !f.given("z0") {
		return problem.New("the group is not described; give --n and --z0, or a spec")
	}
	targets, err1 := f.targets()
	backfires, err2 := f.backfires()
	z0s, err3 := parseList("z0", *f.z0, "a whole number from 1 to --n less --z1: without zealots of opinion 0, one new zealot wins everyone",
		func(x float64) bool { return x >= 1 && x <= float64(f.n-f.z1) && x == math.Trunc(x) })
	if err := cmp.Or(err1, err2, err3); err != nil {
		return err
	}
	goal := theory.Goal{N: f.n, Z1: f.z1, Add: *f.mode == "add", Max: f.limit(), Within: f.within}
	return printPlans(goal, z0s, targets, backfires, *f.format)
}

const mostPlans = 10_000_000

func parseList(flag, list, rule string, valid func(float64) bool) (values []float64, err error) {
	for item := range strings.SplitSeq(list, ",") {
		first, last, isRange := strings.Cut(item, "..")
		low, err1 := strconv.ParseFloat(strings.TrimSpace(first), 64)
		high, err2 := strconv.ParseFloat(strings.TrimSpace(cmp.Or(last, first)), 64)
		switch {
		case cmp.Or(err1, err2) != nil || (isRange && (flag != "z0" || last == "" || high < low)):
			return nil, problem.New("--%s: %q is not a number; separate a list by commas. Only --z0 takes a range, as in 1..99", flag, item)
		case !valid(low) || !valid(high):
			return nil, problem.New("--%s %s is outside the model; make it %s", flag, item, rule)
		case high-low+float64(len(values)) > mostPlans:
			return nil, problem.New("--%s has more than %d values; narrow the range", flag, mostPlans)
		}
		for x := low; x <= high; x++ {
			values = append(values, x)
		}
	}
	return values, nil
}
