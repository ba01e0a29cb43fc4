package disk_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func openRoot(t *testing.T, dir string) disk.Root {
	root := testkit.Must(disk.OpenRoot(dir))
	t.Cleanup(func() { _ = root.Close() })
	return root
}

func TestARootNeverWritesIntoTheFolderThatTookItsPath(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "o")
	testkit.Check(t, disk.MakeDir(dir))
	root := openRoot(t, dir)
	wasInPlace := root.InPlace()
	testkit.Check(t, os.Remove(dir))
	testkit.Check(t, disk.MakeDir(dir))
	if err := disk.Commit(root, "file", disk.Bytes(nil)); err == nil || len(testkit.Tree(dir)) > 0 || root.InPlace() || !wasInPlace {
		t.Errorf("the commit gives %v, and the new folder holds %v", err, testkit.Tree(dir))
	}
}

func TestALockIsARegularFileThatItsLastHolderRemoves(t *testing.T) {
	dir := t.TempDir()
	root := openRoot(t, dir)
	first, second := testkit.Must(root.Lock(false)), testkit.Must(root.Lock(false))
	first.ReleaseAndTidy()
	if _, err := root.Lock(true); !errors.Is(err, disk.ErrLocked) || !testkit.Must(root.Stat(disk.LockFile)).Mode().IsRegular() {
		t.Errorf("beside a shared lock, an exclusive one gives %v", err)
	}
	second.ReleaseAndTidy()
	if left := testkit.Tree(dir); len(left) > 0 {
		t.Errorf("%v is left", left)
	}

	testkit.Must(root.Lock(false)).Release()
	testkit.Must(root.Stat(disk.LockFile))
	for range 2 { // the second time there is no file, and none is made
		root.TidyLock()
	}
	if left := testkit.Tree(dir); len(left) > 0 {
		t.Errorf("%v is left by a holder that did not tidy", left)
	}

	alone := testkit.Must(root.Lock(true))
	defer alone.ReleaseAndTidy()
	if _, err := root.Lock(false); !errors.Is(err, disk.ErrLocked) {
		t.Errorf("beside an exclusive lock, a shared one gives %v", err)
	}
}

func TestOnlyAbandonedScratchFoldersAreRemoved(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	living := testkit.Must(disk.NewScratch())
	for _, dir := range []string{"zealot-scratch-killed", "zealot-scratch-mine"} {
		testkit.Check(t, os.MkdirAll(filepath.Join(temporary, dir, "files"), 0o700))
		testkit.Write(temporary, dir+"/files/data", "x")
	}
	testkit.Write(temporary, "zealot-scratch-killed/"+disk.LockFile, "")

	testkit.Must(disk.NewScratch()).Remove()
	testkit.Must(os.Stat(living.Dir))
	living.Remove()
	if left := testkit.Glob(temporary, "*"); len(left) != 1 || filepath.Base(left[0]) != "zealot-scratch-mine" {
		t.Errorf("%v is left", left)
	}

	t.Setenv("TMPDIR", filepath.Join(temporary, "absent"))
	_, err := disk.NewScratch()
	testkit.Fails(t, err, "absent: no such file or directory; set TMPDIR")
}

// A child has copies of its parent's files until it has become its program.
func TestALockEndsAtOnceWhileProgramsAreStarted(t *testing.T) {
	root, done := openRoot(t, t.TempDir()), make(chan struct{})
	go func() {
		defer close(done)
		for range 40 {
			_ = exec.Command("true").Run()
		}
	}()
	for {
		testkit.Must(root.Lock(true)).ReleaseAndTidy()
		if _, err := root.Stat(disk.LockFile); err == nil {
			t.Fatal("the lock's file is left")
		}
		select {
		case <-done:
			return
		default:
		}
	}
}
