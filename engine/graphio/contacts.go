package graphio

import (
	"errors"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Timing says how the times of a contact list count: by its Unit, and perhaps with a Duration for every contact.
type Timing = record.Timing

// ReadContacts is ReadFile for an edge list whose times count. The list's Graph has the names and attributes of the nodes.
func ReadContacts(path string, options Options, timing Timing) (*contact.List, Summary, error) {
	if err := record.CheckTiming(options, timing); err != nil {
		return nil, Summary{}, problem.New("%s: %w", path, err)
	}
	b, err := gather(path, options, &timing)
	if err != nil {
		return nil, Summary{}, err
	}
	list, err := b.BuildContacts()
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", path, err)
	}
	return list, b.Summary, nil
}

func readContactList(b *collect.Builder, file files.Input) error {
	if b.Reading.FirstRelease || (b.Reading.Edges != nil && b.Reading.Edges.Time == 0) {
		return errors.New("the record of how it was read has no times; remove `readings` from the spec to have it read afresh")
	}
	if err := settleFormat(b, file); err != nil {
		return err
	}
	if format := b.Reading.Format; !slices.Contains([]string{"", record.EdgeListFormat, record.KonectFormat}, format) {
		return fmt.Errorf("`contacts` needs a row for each contact, and this file's format is %s; save it as a table of source, target and time", format)
	}

	const mostOtherLines = 1000 // for titles and comments
	rows := files.CountRows(file, contact.MaxContacts+mostOtherLines)
	if rows > contact.MaxContacts+mostOtherLines {
		return collect.ErrTooManyContacts
	}
	b.ExpectContacts(rows)
	return readTable(b, file)
}
