package sinks

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// Claim is the sole right to write one experiment to one folder.
type Claim struct {
	Finished bool // the folder holds the whole dataset already
	Repair   bool // it held a finished dataset that is damaged
	name     wire.Name
	dir      string
	unlock   func()
}

// ClaimFolder locks dir, which it creates if need be, and stores the spec there. A folder that holds anything else, or
// that another process is writing, is refused and left untouched.
func ClaimFolder(dir string, e *config.Experiment) (*Claim, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, problem.New("%s is a file; choose a new or empty folder", dir)
	}
	if err := disk.MakeDir(dir); err != nil {
		return nil, err
	}
	unlock, err := disk.Lock(dir, true)
	if errors.Is(err, disk.ErrLocked) {
		return nil, problem.New("%s: %w; wait for it to end, or choose another folder", dir, err)
	} else if err != nil {
		return nil, err
	}
	_, hadManifest := os.Stat(filepath.Join(dir, format.ManifestFile))
	var files []format.File
	for _, source := range e.Sources() {
		files = append(files, format.File{Path: source.Name, Size: source.Size, SHA256: source.SHA256})
	}
	f, err := folder.Open(disk.Dir(dir), files, func(w io.Writer, f format.File) error {
		source, err := e.Open(f.Path)
		if err != nil {
			return err
		}
		defer source.Close()
		return format.Copy(w, source, f)
	})
	if err == nil {
		err = errors.Join(f.Tidy(), os.RemoveAll(filepath.Join(dir, format.BrokerDir)))
	}
	if err != nil {
		unlock()
		if problem.Is(err) {
			err = problem.New("%s: %w", dir, err)
		}
		return nil, err
	}
	return &Claim{f.Finished(), hadManifest == nil && !f.Finished(), wire.Name(e.Name), dir, unlock}, nil
}

// Group names the group of sinks that consists of this claim's alone. It is the same when the run is resumed.
func (c *Claim) Group() string {
	host, _ := os.Hostname()
	dir, _ := filepath.Abs(c.dir)
	return disk.Sum([]byte(host + "\n" + dir))[:16]
}

// Release unlocks the folder.
func (c *Claim) Release() { c.unlock() }
