package main

import (
	"cmp"
	"regexp"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

const noTheorem = "the theorem does not apply, as %s; phi and the relative errors are null"

// introduceInputs says how the network files were read, and what in the spec may not mean what its author thinks.
func introduceInputs(e *config.Experiment) {
	for _, n := range e.Networks {
		if n.Family == "file" {
			notice("Read %s", n.Description)
		}
		for _, warning := range n.Warnings {
			notice("warning: %s", warning)
		}
		if n.UnreadTimes != "" && !playsContacts(e) {
			notice("note: the times in %s are left out, so every edge is always there; add the key `contacts` to make them count", n.UnreadTimes)
		}
	}
	var warnings remarks
	for _, s := range e.Scenarios {
		for _, warning := range s.Warnings {
			warnings.add(s.Name, "%s", warning)
		}
	}
	warnings.print("warning")
}

// readsAsAValue matches the names of folders that other tools take for a number, a truth value or a date.
var readsAsAValue = regexp.MustCompile(`(?i)^(\d+\.?\d*(e[-+]?\d+)?|true|false|nan|inf|\d{4}-\d\d?-\d\d?)$`)

// introduce is introduceInputs for an experiment that is to be simulated.
func introduce(e *config.Experiment) {
	introduceInputs(e)
	var warnings remarks
	for _, s := range e.Scenarios {
		if s.About.Note != "" && !s.About.UntilConsensus && s.About.Contacts == nil {
			warnings.add(s.Name, noTheorem, s.About.Note)
		}
		if readsAsAValue.MatchString(s.Name) {
			warnings.add(s.Name, "pandas, Polars and Spark take such a name for a number or a date, and may merge two scenarios; "+
				"begin it with a word, or tell them that the partition is text")
		}
		if s.About.Continuous == nil && s.About.Contacts == nil { // else the summary has no window, and a query that has one warns
			warnings.addEarlyWindow(s.Name, s.Window, s.About, "set `window`")
		}
		for _, in := range s.About.Interventions {
			if in.LimitedBy != "" && in.LimitedBy != "none" {
				warnings.add(s.Name, "the target cannot be reached (limited by: %s), so the intervention comes as close as it can", in.LimitedBy)
			}
		}
	}
	warnings.print("warning")
}

func (r *remarks) addEarlyWindow(scenario string, window [2]float64, about config.About, remedy string) {
	warn := func(what string, t float64) {
		switch {
		case t >= window[1]:
			r.add(scenario, "the window opens at %g and closes before %s at %g has any effect, while phi holds after it; %s after it",
				window[0], what, t, remedy)
		case t > window[0]:
			r.add(scenario, "the window opens at %g, before %s at %g, so its averages mix both sides; %s after it", window[0], what, t, remedy)
		}
	}
	for _, in := range about.Interventions {
		warn("the intervention", in.At)
		warn("the end of the campaign", in.Until)
	}
}

// warnOfWindows is for the commands that measure a stored dataset. window is nil unless it replaces the spec's.
func warnOfWindows(scenarios []dataset.Scenario, window *[2]float64) {
	var warnings remarks
	for _, s := range scenarios {
		warnings.addEarlyWindow(s.Name, *cmp.Or(window, &s.Window), s.About, "give a --window")
	}
	warnings.print("warning")
}
