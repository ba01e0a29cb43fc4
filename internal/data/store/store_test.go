package store_test

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// kinds lists the kinds of store. Each gives a function that opens one and the same empty dataset again and again.
var kinds = map[string]func(t *testing.T) func() (store.Store, error){
	"local": func(t *testing.T) func() (store.Store, error) {
		dir := filepath.Join(t.TempDir(), "not", "there")
		return func() (store.Store, error) { return store.OpenLocal(dir) }
	},
}

func onEveryKind(t *testing.T, test func(t *testing.T, open func() store.Store)) {
	for name, prepare := range kinds {
		t.Run(name, func(t *testing.T) {
			open := prepare(t)
			test(t, func() store.Store {
				s := testkit.Must(open())
				t.Cleanup(func() { testkit.Check(t, s.Close()) })
				return s
			})
		})
	}
}

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

func wantFiles(t *testing.T, s store.Store, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	testkit.Check(t, fs.WalkDir(s, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			got[name] = string(testkit.Must(fs.ReadFile(s, name)))
		}
		return err
	}))
	if !maps.Equal(got, want) {
		t.Errorf("the files are %v, want %v", got, want)
	}
}

func TestACommitIsWholeOrNothing(t *testing.T) {
	onEveryKind(t, func(t *testing.T, open func() store.Store) {
		s := open()
		testkit.Check(t, s.Commit("a/b/file", text("first")))
		testkit.Check(t, s.Commit("a/b/file", text("second")))

		refusal := errors.New("refused")
		for _, name := range []string{"a/b/file", "c/other"} {
			if err := s.Commit(name, func(w io.Writer) error { return errors.Join(text("half")(w), refusal) }); !errors.Is(err, refusal) {
				t.Errorf("the error is %v", err)
			}
		}
		wantFiles(t, open(), map[string]string{"a/b/file": "second"})
		if _, err := s.Open("c/other"); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("an absent file gives %v", err)
		}
	})
}

func TestACopyOutlivesItsOriginal(t *testing.T) {
	onEveryKind(t, func(t *testing.T, open func() store.Store) {
		s := open()
		testkit.Check(t, s.Commit("table/file", text("old")))
		for range 2 {
			testkit.Check(t, s.Copy(".", "copy", []string{"table/file", "absent"}))
		}
		testkit.Check(t, s.Commit("table/file", text("new")))
		wantFiles(t, s, map[string]string{"table/file": "new", "copy/table/file": "old"})

		for range 2 {
			testkit.Check(t, s.Remove("table"))
		}
		wantFiles(t, s, map[string]string{"copy/table/file": "old"})
	})
}

func TestOnlySharedClaimsGoTogether(t *testing.T) {
	onEveryKind(t, func(t *testing.T, open func() store.Store) {
		for _, alone := range [][]bool{{false, false}, {false, true}, {true, false}, {true, true}} {
			release := testkit.Must(open().Claim(alone[0]))
			releaseSecond, err := open().Claim(alone[1])
			if errors.Is(err, store.ErrClaimed) != slices.Contains(alone, true) {
				t.Errorf("the claims %v give %v", alone, err)
			}
			if err == nil {
				releaseSecond()
			}
			release()
		}
	})
}

// dyingDisk stops where a kill would, just before a file gets its name.
type dyingDisk struct {
	disk.FS
	hasLinks bool
}

func (dyingDisk) Rename(_, _ string) error { return errors.New("killed") }
func (dyingDisk) RemoveAll(string) error   { return errors.New("killed") }

func (d dyingDisk) Link(from, to string) error {
	if !d.hasLinks {
		return errors.ErrUnsupported
	}
	return d.FS.Link(from, to)
}

func TestACopyThatIsKilledLeavesNothingBesideItsOriginal(t *testing.T) {
	for _, hasLinks := range []bool{true, false} {
		dir := t.TempDir()
		testkit.Write(dir, "file", "old")
		root := testkit.Must(disk.OpenRoot(dir))
		testkit.Fails(t, store.OnDisk(dyingDisk{root, hasLinks}).Copy(".", "copy", []string{"file"}), "killed")
		testkit.Check(t, root.Close())
		if top, inside := testkit.Glob(dir, "*"), testkit.Glob(dir, "copy/.*"); len(top) != 2 || len(inside) != 1 {
			t.Errorf("the folder has %v, and the copy the temporary files %v", top, inside)
		}
	}
}
