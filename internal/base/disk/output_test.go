package disk_test

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestAnOutputClearsWhatKilledProcessesLeftAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	abandoned := testkit.Write(dir, ".zealot-tmp-output-KILLED", "half an archive")
	ofASink := testkit.Write(dir, ".zealot-tmp-PART", "a part")

	testkit.Check(t, disk.CommitPath(filepath.Join(dir, "first"), func(w io.Writer) error {
		testkit.Must(io.WriteString(w, "under way"))
		return disk.CommitPath(filepath.Join(dir, "second"), disk.Bytes(nil))
	}))
	if _, err := os.Stat(abandoned); err == nil || testkit.Read(ofASink) != "a part" || testkit.Read(filepath.Join(dir, "first")) != "under way" {
		t.Errorf("the folder holds %v", testkit.Tree(dir))
	}
}

func TestAFailureNamesTheOutput(t *testing.T) {
	path := filepath.Join(t.TempDir(), "study.zip")
	failing := func(cause error) func(io.Writer) error {
		return func(w io.Writer) error { return &os.PathError{Op: "write", Path: w.(*os.File).Name(), Err: cause} }
	}
	testkit.Fails(t, disk.CommitPath(path, failing(syscall.ENOSPC)), "cannot write "+path+", as its disk is full")
	testkit.Fails(t, disk.CommitPath(path, failing(syscall.EIO)), "write "+path+": ")
}

func TestAURLIsNoFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Fails(t, disk.MakeDir("s3://bucket/x"), "is a URL")
	testkit.Fails(t, disk.MakeDir(filepath.Clean("gs://bucket/x")), "is a URL")
	testkit.Check(t, disk.MakeDir("./s3:/bucket"))
}
