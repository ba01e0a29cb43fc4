package main

import (
	"fmt"
	"strings"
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
