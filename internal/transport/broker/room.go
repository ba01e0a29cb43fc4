package broker

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// Room is where `zealot run` keeps the address of its broker, and an embedded one's store, for as long as it runs. It is a
// hidden folder beside the files of the dataset, and no part of that.
type Room struct{ folder disk.Root }

const addressFile = disk.WorkDir + "/address.json"

// OpenRoom makes the room in a folder that the caller has claimed, in place of any that a killed process has left.
func OpenRoom(dir string) (Room, error) {
	folder, err := disk.OpenRoot(dir)
	if err != nil {
		return Room{}, err
	}
	err = folder.RemoveAll(disk.WorkDir)
	if err == nil {
		err = folder.Root.Mkdir(disk.WorkDir, 0o700)
	}
	if err != nil {
		return Room{}, errors.Join(err, folder.Close())
	}
	return Room{folder: folder}, nil
}

// ClearRoom removes one that a killed process has left, if the folder may be written.
func ClearRoom(dir string) { _ = os.RemoveAll(filepath.Join(dir, disk.WorkDir)) }

// NewStore returns a path for a server's store. The server goes by paths, so it gets a name of its own. It can then harm no other
// store, should the folder be replaced.
func (r Room) NewStore() string {
	return filepath.Join(r.folder.Name(), disk.WorkDir, "store-"+rand.Text())
}

// Publish leaves a client in the room, for its owner alone.
func (r Room) Publish(c Client) error {
	content, _ := json.Marshal(c) // of texts
	return r.folder.WriteFile(addressFile, content, 0o600)
}

// InPlace reports whether the folder's path still leads to it.
func (r Room) InPlace() bool { return r.folder.InPlace() }

// Close removes the room. If that fails, the next run does it.
func (r Room) Close() {
	_ = r.folder.RemoveAll(disk.WorkDir)
	_ = r.folder.Close()
}

// Find returns the client that a running `zealot run` has left in its folder.
func Find(dir string) (c Client, ok bool) {
	content, err := os.ReadFile(filepath.Join(dir, addressFile))
	return c, err == nil && json.Unmarshal(content, &c) == nil && c.URL != ""
}
