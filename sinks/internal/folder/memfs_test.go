package folder

import (
	"cmp"
	"io/fs"
	"maps"
	"path"
	"strings"
	"syscall"
	"testing/fstest"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// memFS keeps apart what a process sees and what a power cut would leave: a file's content survives only as far as the
// file was synced, and a name only once its folder was.
type memFS struct {
	names, durable map[string]*inode
	left           int  // operations until one fails
	stuck          bool // all fail from then on, as when the process has died
}

type inode struct {
	dir          bool
	data, synced []byte
}

func newMemFS() *memFS {
	return &memFS{names: map[string]*inode{}, durable: map[string]*inode{}, left: -1}
}

func (m *memFS) step() error {
	if m.left == 0 && m.stuck {
		return syscall.EIO
	} else if m.left--; m.left == -1 {
		return syscall.ENOSPC
	}
	return nil
}

// afterPowerCut returns what is left. A file system may also have written names early, by itself.
func (m *memFS) afterPowerCut(namesWritten bool) *memFS {
	after, names := newMemFS(), m.durable
	if namesWritten {
		names = m.names
	}
	for name, node := range names {
		reachable := true
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			reachable = reachable && names[dir] != nil
		}
		if reachable {
			after.names[name] = &inode{node.dir, node.synced, node.synced}
		}
	}
	after.durable = maps.Clone(after.names)
	return after
}

func (m *memFS) Open(name string) (fs.File, error) {
	if err := m.step(); err != nil {
		return nil, err
	}
	view := fstest.MapFS{}
	for entry, node := range m.names {
		if entry != name && !isIn(name, entry) {
			continue
		}
		view[entry] = &fstest.MapFile{Data: node.data}
		if node.dir {
			view[entry].Mode = fs.ModeDir
		}
	}
	return view.Open(name)
}

// isIn reports whether a clean path lies directly in a folder. path.Dir would clean it again, which slows the sweeps of failures.
func isIn(dir, name string) bool {
	slash := strings.LastIndexByte(name, '/')
	if slash < 0 {
		return dir == "."
	}
	return name[:slash] == dir
}

func (m *memFS) link(name string, node *inode) error {
	if err := m.step(); err != nil {
		return err
	} else if dir := path.Dir(name); dir != "." && m.names[dir] == nil {
		return fs.ErrNotExist
	} else if node.dir && m.names[name] != nil {
		return fs.ErrExist
	}
	m.names[name] = node
	return nil
}

func (m *memFS) Mkdir(name string) error { return m.link(name, &inode{dir: true}) }

func (m *memFS) Create(name string) (disk.File, error) {
	f := &memFile{m, new(inode)}
	return f, m.link(name, f.inode)
}

func (m *memFS) Rename(from, to string) error {
	if m.names[from] == nil {
		return cmp.Or(m.step(), fs.ErrNotExist)
	}
	err := m.link(to, m.names[from])
	if err == nil {
		delete(m.names, from)
	}
	return err
}

func (m *memFS) Link(from, to string) error {
	if m.names[from] == nil {
		return cmp.Or(m.step(), fs.ErrNotExist)
	}
	return m.link(to, m.names[from])
}

func (m *memFS) RemoveAll(name string) error {
	err := m.step()
	if err == nil {
		maps.DeleteFunc(m.names, func(other string, _ *inode) bool { return other == name || strings.HasPrefix(other, name+"/") })
	}
	return err
}

func (m *memFS) Sync(dir string) error {
	if err := m.step(); err != nil {
		return err
	}
	maps.DeleteFunc(m.durable, func(name string, _ *inode) bool { return isIn(dir, name) })
	for name, node := range m.names {
		if isIn(dir, name) {
			m.durable[name] = node
		}
	}
	return nil
}

type memFile struct {
	fs *memFS
	*inode
}

func (f *memFile) Write(p []byte) (int, error) {
	err := f.fs.step()
	if err != nil {
		p = p[:len(p)/2]
	}
	f.data = append(f.data, p...)
	return len(p), err
}

func (f *memFile) Sync() error {
	err := f.fs.step()
	if err == nil {
		f.synced = f.data
	}
	return err
}

func (f *memFile) Close() error { return f.fs.step() }
