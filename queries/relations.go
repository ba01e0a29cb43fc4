package queries

import (
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// relation is a table or a view that a session can make. Each costs a look at the files, so it is made only once it is read.
type relation struct {
	name    string
	reads   []string
	isTable bool // DuckDB holds its rows
	define  func() (string, error)
	// makeReady is called before its rows are first read. It may be nil.
	makeReady func(context.Context) error
}

// listRelations returns them all, each after those that it reads.
func (s *Session) listRelations() (all []relation) {
	f := format.Of(s.dataset.Format)
	own, lacked := s.library.tablesOf(f)
	for _, t := range slices.Concat(own, lacked) {
		all = append(all, relation{
			name:      t.Name,
			isTable:   t.Name == table.Scenarios, // it is small, and read many times by each query
			define:    func() (string, error) { return s.tableView(t) },
			makeReady: func(ctx context.Context) error { return s.checkPages(ctx, t) },
		})
	}

	for _, h := range s.library.helpers(f) {
		all = append(all, relation{name: h.name, reads: h.reads, define: func() (string, error) { return s.helperView(h), nil }})
	}

	for _, q := range s.library.descriptors {
		if t := q.played; t != nil {
			all = append(all, relation{
				name: t.schema.Name, reads: t.reads, isTable: true,
				define:    func() (string, error) { return noRows(t.schema), nil },
				makeReady: func(ctx context.Context) error { return s.play(ctx, t) },
			})
		}
		all = append(all, relation{
			name: q.name, reads: append([]string{table.Scenarios}, q.reads...),
			define: func() (string, error) { return s.namedView(q), nil },
		})
	}
	return all
}

// helperView returns a helper's SQL, or a quicker one that gives the same rows for this session's scenarios.
func (s *Session) helperView(h helper) string {
	switch {
	case h.name == stepsName:
		return s.stepsView()
	case h.name == thinnedName && !slices.ContainsFunc(s.scenarios, isThinned):
		return noneThinned
	}
	return h.sql
}

// withDependencies adds all that some relations read, however indirectly.
func (s *Session) withDependencies(own names) names {
	all := maps.Clone(own)
	for _, r := range slices.Backward(s.relations) {
		for _, name := range r.reads {
			all[name] = all[name] || all[r.name]
		}
	}
	return all
}

func (s *Session) create(ctx context.Context, r relation) error {
	if s.created[r.name] {
		return nil
	}
	definition, err := r.define()
	if err != nil {
		return err
	}

	kind := "view"
	if r.isTable {
		kind = "table"
	}
	_, err = s.conn.ExecContext(ctx, fmt.Sprintf("create %s %s as %s", kind, r.name, definition))
	s.created[r.name] = err == nil
	return err
}

// filesOf returns the paths, within the dataset, of a table's files for the session's scenarios.
func (s *Session) filesOf(t *table.Schema) ([]string, error) {
	var partitions []string
	seen := map[string]bool{}
	for _, scenario := range s.scenarios {
		name := map[string]string{"scenario": scenario.Name, "graph": scenario.Graph}[t.Partition]
		if !seen[name] {
			partitions = append(partitions, name)
			seen[name] = true
		}
	}
	return s.dataset.Files(t.Name, partitions...)
}

// checkPages holds a table's pages to their checksums, as DuckDB does not.
func (s *Session) checkPages(ctx context.Context, t *table.Schema) error {
	if !format.Of(s.dataset.Format).PageChecksums {
		return nil
	}
	files, err := s.filesOf(t)
	if err != nil {
		return err
	}

	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < len(files) && inner.Err() == nil; i++ {
		group.Go(func() error { return s.checkFile(files[i]) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return context.Cause(ctx)
}

func (s *Session) checkFile(name string) error {
	reader, err := codec.OpenParquet(disk.Dir(s.dataset.Dir), name)
	if err == nil {
		defer reader.Close()
		err = reader.CheckPages()
	}
	if err != nil {
		return fmt.Errorf("%s: %s is damaged (%w); %s", s.dataset.Dir, name, err, s.dataset.Remedy())
	}
	return nil
}
