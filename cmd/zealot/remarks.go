package main

import (
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/config"
)

// remarks prints each remark once, with the scenarios that it concerns.
type remarks struct {
	texts     []string
	scenarios map[string][]string
}

func (r *remarks) add(scenario, format string, args ...any) {
	remark := fmt.Sprintf(format, args...)
	if r.scenarios == nil {
		r.scenarios = map[string][]string{}
	}
	if r.scenarios[remark] == nil {
		r.texts = append(r.texts, remark)
	}
	r.scenarios[remark] = append(r.scenarios[remark], scenario)
}

func (r *remarks) print(kind string) {
	const most = 10
	for _, remark := range r.texts[:min(len(r.texts), most)] {
		names := r.scenarios[remark]
		if len(names) > 3 {
			names = []string{fmt.Sprintf("%s and %d more", names[0], len(names)-1)}
		}
		notice("%s: %s: %s", kind, strings.Join(names, ", "), remark)
	}
	if len(r.texts) > most {
		notice("%s: and %d more like these", kind, len(r.texts)-most)
	}
}

const noTheorem = "the theorem does not apply, as %s; phi and the relative errors are null"

func introduceNetworks(e *config.Experiment) {
	for _, n := range e.Networks {
		if n.Family == "file" {
			notice("Read %s", n.Description)
		}
		for _, warning := range n.Warnings {
			notice("warning: %s", warning)
		}
	}
}

// introduce says how the spec was understood, and what in it may surprise.
func introduce(e *config.Experiment) {
	introduceNetworks(e)
	var warnings remarks
	for _, s := range e.Scenarios {
		if s.About.Note != "" {
			warnings.add(s.Name, noTheorem, s.About.Note)
		}
		for _, in := range s.About.Interventions {
			if in.At > s.Window[0] {
				warnings.add(s.Name, "the window opens at %g, before the intervention at %g, so its averages mix both sides; set `window` after it", s.Window[0], in.At)
			}
			if in.LimitedBy != "" && in.LimitedBy != "none" {
				warnings.add(s.Name, "the target cannot be reached (limited by: %s), so the intervention comes as close as it can", in.LimitedBy)
			}
		}
	}
	warnings.print("warning")
}
