package series

import (
	"errors"
	"slices"
)

// Refusal says why a table cannot be read as it stands, and how it can.
type Refusal struct {
	Remedies []Remedy // each has been tried, and reads the table

	cause   error
	choices []Remedy // each settles this one cause
}

func (r *Refusal) Error() string { return r.cause.Error() }
func (r *Refusal) Unwrap() error { return r.cause }

// Remedy is some flags to add to the command.
type Remedy struct {
	Flags    []Flag
	Meanings []string // what they say of the table, where the flags do not show it
}

// Flag is a flag of the command, without its dashes. A switch has the value "", or "false".
type Flag struct{ Name, Value string }

func choice(name, value string, meanings ...string) Remedy {
	return Remedy{Flags: []Flag{{name, value}}, Meanings: meanings}
}

func refuse(cause error, choices ...Remedy) error { return &Refusal{cause: cause, choices: choices} }

func (o Options) with(flags []Flag) Options {
	for _, f := range flags {
		switch f.Name {
		case "time":
			o.Time = f.Value
		case "time-format":
			o.TimeFormat = f.Value
		case "from":
			o.From = f.Value
		case "by":
			o.By = append(slices.Clip(o.By), f.Value)
		case "average":
			o.Average = true
		case "sheet":
			o.Sheet = f.Value
		case "percent":
			o.Percent = new(f.Value != "false")
		}
	}
	return o
}

// findRemedies tries each choice, and then each choice of the refusal that follows it, until the table is read.
func (r *Refusal) findRemedies(path string, o Options) {
	const mostRemedies, mostTries = 6, 30
	pending := r.choices
	for tries := 0; len(pending) > 0 && len(r.Remedies) < mostRemedies && tries < mostTries; tries++ {
		tried := pending[0]
		pending = pending[1:]

		_, err := read(path, o.with(tried.Flags))
		if err == nil {
			r.Remedies = append(r.Remedies, tried)
		}
		if next, ok := errors.AsType[*Refusal](err); ok {
			pending = slices.Concat(tried.followedBy(next.choices), pending)
		}
	}
}

func (r Remedy) followedBy(choices []Remedy) (longer []Remedy) {
	for _, c := range choices {
		longer = append(longer, Remedy{Flags: slices.Concat(r.Flags, c.Flags), Meanings: slices.Concat(r.Meanings, c.Meanings)})
	}
	return longer
}
