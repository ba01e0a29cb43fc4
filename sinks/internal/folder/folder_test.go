package folder

import (
	"context"
	"fmt"
	"io"
	"maps"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/producer/tables"
)

var experiment = testkit.Must(config.Parse([]byte("{arrow: true, runs: 2, until: 3, graph: {model: complete, n: 8}, scenarios: [{name: a}, {name: b}]}"), "test"))

// write does what runners and a sink do together, and notes each file whose durability was confirmed.
func write(fsys disk.FS, confirmed map[string]bool) error {
	return writeOf(experiment, fsys, confirmed)
}

func writeOf(e *config.Experiment, fsys disk.FS, confirmed map[string]bool) error {
	outline := format.Outline{Format: e.Format, Engine: e.Engine, Identity: e.Identity(), Arrow: true, Stages: e.Lineage().Stages}
	outline.Files = []format.File{{Path: format.SpecFile, Size: int64(len(e.Spec)), SHA256: e.Digest()}}
	for task := range e.Tasks {
		closing, partition := tables.Describe(e, task)
		outline.Spans = append(outline.Spans, format.Span{Table: closing.Name, Partition: partition, Tasks: 1})
	}
	f, err := Open(store.OnDisk(fsys), outline, func(w io.Writer, _ format.File) error { return disk.Bytes(e.Spec)(w) })
	if err != nil {
		return err
	}
	for task := range e.Tasks {
		closing, partition := tables.Describe(e, task)
		last := format.Part{Table: closing, Partition: partition, Task: task, Number: format.Last}
		whole, err := f.Whole(last)
		if err != nil {
			return err
		}
		if !whole {
			if err := writeTask(e, f, last, confirmed); err != nil {
				return err
			}
		}
		confirmed[last.Path()] = true
	}
	_, missing, err := f.Finish(e.Name)
	if err != nil || missing != nil {
		return fmt.Errorf("%v are missing: %w", missing, err)
	}
	confirmed[format.ManifestFile] = true
	return nil
}

func writeTask(e *config.Experiment, f *Folder, last format.Part, confirmed map[string]bool) error {
	frames, others := map[*table.Schema][][]byte{}, map[string]int{}
	testkit.Must(0, tables.Produce(context.Background(), e, last.Task, tables.Output{Write: func(b *table.Batch) error {
		frames[b.Schema] = append(frames[b.Schema], testkit.Must(new(codec.FrameEncoder).Append(nil, b)))
		return nil
	}}))
	part := func(p format.Part) Part {
		return Part{Part: p, Next: func(b *table.Batch) (bool, error) {
			next := frames[p.Table][0]
			frames[p.Table] = frames[p.Table][1:]
			return len(frames[p.Table]) > 0, codec.DecodeFrame(next, b)
		}}
	}
	for _, s := range f.format.Tables {
		if p := (format.Part{Table: s, Partition: last.Partition, Task: last.Task}); frames[s] != nil && s != last.Table {
			if err := f.Write(part(p)); err != nil {
				return err
			}
			others[s.Name], confirmed[p.Path()], confirmed[format.ArrowPath(p.Path())] = 1, true, true
		}
	}
	closing := part(last)
	closing.Others = others
	return f.Write(closing)
}

func contents(m *memFS) map[string]string {
	files := map[string]string{}
	for name, node := range m.names {
		if !node.dir {
			files[name] = string(node.data)
		}
	}
	return files
}

func TestEveryFailureLosesNothingConfirmedAndFakesNoEnd(t *testing.T) {
	clean := newMemFS()
	testkit.Check(t, write(clean, map[string]bool{}))
	want, operations := contents(clean), -1-clean.left
	if operations < 150 {
		t.Fatalf("only %d operations were counted", operations)
	}
	sound := func(n int, m *memFS, confirmed map[string]bool) {
		t.Helper()
		for _, namesWritten := range []bool{false, true} {
			left := contents(m.afterPowerCut(namesWritten))
			_, finished := left[format.ManifestFile]
			for name, content := range want {
				if found, there := left[name]; (there || confirmed[name] || finished) && found != content {
					t.Fatalf("after a failure of operation %d, %s is lost or torn (confirmed: %t, manifest: %t)", n, name, confirmed[name], finished)
				}
			}
		}
	}
	for n := range operations {
		for _, mode := range []string{"one error", "process dies", "power cut"} {
			m, confirmed := newMemFS(), map[string]bool{}
			m.left, m.stuck = n, mode != "one error"
			_ = write(m, confirmed)
			if sound(n, m, confirmed); mode == "power cut" {
				m = m.afterPowerCut(false)
			}
			m.left, m.stuck = -1, false
			testkit.Check(t, write(m, confirmed))
			if sound(n, m, confirmed); !maps.Equal(contents(m), want) {
				t.Fatalf("%s at operation %d: the resumed dataset differs", mode, n)
			}
		}
	}
}

func TestAFailedReadNeverCostsAFinishedDatasetItsManifest(t *testing.T) {
	m := newMemFS()
	testkit.Check(t, write(m, map[string]bool{}))
	manifest, failures := m.names[format.ManifestFile], 0
	for n := 0; failures == n; n++ {
		m.left = n
		if write(m, map[string]bool{}) != nil {
			failures++
		}
		if m.names[format.ManifestFile] != manifest {
			t.Fatalf("a failure of operation %d has removed or replaced the manifest", n)
		}
	}
	if failures < 50 {
		t.Errorf("only %d operations could fail", failures)
	}
}

func TestARepairDropsTheManifestFirst(t *testing.T) {
	const lost = "events/scenario=a/000002-000000.parquet"
	for n := 0; ; n++ {
		m := newMemFS()
		testkit.Check(t, write(m, map[string]bool{}))
		want := contents(m)
		m.names[lost] = &inode{data: []byte("damage"), synced: []byte("damage")}
		m.durable[lost], m.left, m.stuck = m.names[lost], n, true
		err := write(m, map[string]bool{})
		m = m.afterPowerCut(false)
		if testkit.Check(t, write(m, map[string]bool{})); !maps.Equal(contents(m), want) {
			t.Fatalf("a crash at operation %d of a repair leaves the damage", n)
		} else if err == nil {
			return
		}
	}
}

// withExtension returns the dataset with a finished extension inside it, all durable, and the files that it should come to.
func withExtension(t *testing.T) (m *memFS, e *config.Experiment, want map[string]string) {
	dir := t.TempDir()
	testkit.Write(dir, format.SpecFile, string(experiment.Spec))
	const more = "scenarios=[{name: a, runs: 3}, {name: b}, {name: c, interventions: [{at: 1, count: 1}]}]"
	e = testkit.Must(testkit.Must(config.Parse(experiment.Spec, "test", more)).Extending(dir))

	m, inside := newMemFS(), newMemFS()
	testkit.Check(t, write(m, map[string]bool{}))
	testkit.Check(t, writeOf(e, inside, map[string]bool{}))
	m.names[format.ExtensionDir] = &inode{dir: true}
	for name, node := range inside.names {
		m.names[format.ExtensionDir+"/"+name] = node
	}
	return m.afterPowerCut(true), e, contents(inside)
}

func TestEveryFailureOfAnAdoptionKeepsTheOldRowsAndCanBeFinished(t *testing.T) {
	start, e, want := withExtension(t)
	outside := func(m *memFS) map[string]string {
		files := contents(m)
		maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, format.ExtensionDir) })
		return files
	}
	old, manifest := outside(start), testkit.Must(Extension(start)).Manifest
	for n := 0; ; n++ {
		var failure error
		for _, namesWritten := range []bool{false, true} {
			m := start.afterPowerCut(true)
			m.left, m.stuck = n, true
			failure = Adopt(store.OnDisk(m), manifest)
			m = m.afterPowerCut(namesWritten)

			left := outside(m)
			if _, finished := left[format.ManifestFile]; finished && !maps.Equal(left, old) && !maps.Equal(left, want) {
				t.Fatalf("a crash at operation %d leaves a manifest over a mix of files", n)
			}
			for name, content := range old {
				if want[name] == content && left[name] != content {
					t.Fatalf("a crash at operation %d loses %s", n, name)
				}
			}

			if again := testkit.Must(Extension(m)).Manifest; again != nil {
				testkit.Check(t, Adopt(store.OnDisk(m), again))
			}
			if !maps.Equal(outside(m), want) || testkit.Must(format.StateOf(m)).Identity() != e.Identity() {
				t.Fatalf("after a crash at operation %d, the extension cannot be finished", n)
			}
		}
		if failure == nil {
			return
		}
	}
}
