package disk

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"io/fs"
)

// Digest returns a file's size and SHA-256.
func Digest(fsys fs.FS, name string) (size int64, digest string, err error) {
	file, err := fsys.Open(name)
	if err != nil {
		return 0, "", err
	}
	defer file.Close()
	hash := sha256.New()
	size, err = io.Copy(hash, file)
	return size, hex.EncodeToString(hash.Sum(nil)), err
}

// Sum returns the SHA-256 of content as Digest gives it.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}
