package crosscheck_test

// continuousSpec is spec for opinions that are numbers.
func (d *drawer) continuousSpec() object {
	d.hasAttributes = d.chance(0.6)
	d.opinions = 2 // which group and intervention draw from, as both ends of the usual range
	m := object{"graph": d.graph(), "opinions": "continuous", "runs": d.between(2, 4)}
	d.maybe(0.7, m, "seed", d.between(1, 1000))
	d.maybe(0.3, m, "range", list{-1, 1}, list{0, 9})
	d.maybe(0.25, m, "noise", 0.05, 0.3)
	d.maybe(0.3, m, "paired", true)
	d.maybe(0.05, m, "arrow", true)
	d.maybe(0.7, m, "initial", d.firstOpinions())
	d.maybe(0.7, m, "zealots", d.several(3, func() object { return d.inBetween(d.group()) }))
	d.maybe(0.55, m, "interventions", d.several(2, func() object { return d.inBetween(d.intervention()) }))
	if d.chance(0.4) {
		m["record"] = without(d.record(), "attribute")
	}

	d.addContinuousRule(m)
	d.addTimes(m)
	if m["until"] == "consensus" {
		m["until"] = "settled"
		d.maybe(0.8, m, "tolerance", 0.01, 0.1)
	}

	second := object{"name": "second", "interventions": list{object{"at": 1, "count": 1}}}
	if d.chance(0.5) {
		d.addContinuousRule(second)
		d.maybe(0.3, second, "range", list{-2, 2})
		d.maybe(0.2, second, "tolerance", 0.05)
	}
	d.maybe(0.4, m, "scenarios", list{object{"name": "first"}, second})
	d.maybe(0.3, m, "sweep", sweep{{"noise", list{0, 0.1}}}, sweep{{"epsilon", list{0.2, 0.5}}}, sweep{{"rule", list{"degroot", "deffuant"}}})
	return m
}

// inBetween often gives a group or an intervention an opinion that is no whole number.
func (d *drawer) inBetween(fields object) object {
	d.maybe(0.5, fields, "opinion", 0.25, 0.5, 0.9)
	if fields["target"] != nil {
		delete(fields, "target")
		fields["count"] = 1
	}
	if fields["stubbornness"] == 0.5 {
		fields["stubbornness"] = 0
	}
	return fields
}

func (d *drawer) firstOpinions() any {
	forms := list{"random", "even", "even", object{"opinion": 0.3}}
	if d.hasAttributes {
		forms = append(forms, object{"attribute": "camp", "values": object{"left": 0.1, "right": 1}}, object{"attribute": "rank"})
	}
	return d.oneOf(forms...)
}

func (d *drawer) addContinuousRule(m object) {
	quantity := func(values ...any) any {
		if d.hasAttributes {
			values = append(values, object{"attribute": "rank"}, object{"attribute": "pace"})
		}
		return d.oneOf(values...)
	}

	m["rule"] = d.oneOf("deffuant", "deffuant", "move", "hegselmann_krause", "friedkin_johnsen", "friedkin_johnsen", "degroot")
	switch m["rule"] {
	case "deffuant":
		d.maybe(0.4, m, "epsilon", quantity(0.2, 0.5))
		d.maybe(0.5, m, "mu", 0.2, 1)
	case "move":
		m["parameters"] = object{"gain": 0.3}
		m["move"] = d.oneOf("own - gain * (other - own)", "gain * first + (other + sin(t)) / (1 + degree)")
		if d.hasAttributes {
			d.maybe(0.4, m, "move", "own + gain * node.pace * (other - own)")
		}
	case "hegselmann_krause":
		d.maybe(0.8, m, "epsilon", quantity(0.2, 0.5))
	case "friedkin_johnsen":
		d.maybe(0.5, m, "anchor", quantity(0, 0.3, 1, object{"attribute": "rank"}, object{"attribute": "rank"}))
	}

	if m["rule"] == "deffuant" || m["rule"] == "move" {
		d.maybe(0.5, m, "mutual", true, false)
	} else {
		d.maybe(0.5, m, "update", "node", "synchronous", "synchronous")
	}
	if d.hasAttributes && m["update"] != "synchronous" {
		d.maybe(0.3, m, "activity", object{"attribute": d.oneOf("pace", "pace", "rank")})
	}
}
