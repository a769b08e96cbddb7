package maintenance

import (
	"archive/tar"
	"bytes"
	"encoding/json"
	"io"
	"time"

	"dopusk/data/files"
)

// A backup is a tar file of a manifest, the state's databases and audit log, and each content at its path in the state folder.
// Format 1 has no suspensions, and format 2 no access reviews.
const backupFormat, manifestName = 3, "dopusk-backup.json"

type manifest struct {
	Format  int               `json:"format"`
	Created time.Time         `json:"created"`
	SHA256  map[string]string `json:"sha256"` // by path; a content's name is its hash
}

// IsBackup reports whether a file starts as a backup does.
func IsBackup(file io.Reader) bool {
	header, err := tar.NewReader(file).Next()
	return err == nil && header.Name == manifestName
}

type backupWriter struct {
	*tar.Writer
	now time.Time
}

func (w backupWriter) start(name string, size int64) error {
	return w.WriteHeader(&tar.Header{Name: name, Size: size, Mode: 0o600, ModTime: w.now})
}

// fileList visits the same files each time that it is called.
type fileList func(visit func(name string, content io.Reader) error) error

// addListed writes the manifest of the files, and then those.
func (w backupWriter) addListed(each fileList) error {
	m, sizes := manifest{backupFormat, w.now, map[string]string{}}, map[string]int64{}
	err := each(func(name string, content io.Reader) (err error) {
		m.SHA256[name], sizes[name], err = files.Hash(content)
		return err
	})
	if err != nil {
		return err
	}
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	if err := w.add(manifestName, int64(len(text)), bytes.NewReader(text)); err != nil {
		return err
	}
	return each(func(name string, content io.Reader) error { return w.add(name, sizes[name], content) })
}

func (w backupWriter) add(name string, size int64, content io.Reader) error {
	if err := w.start(name, size); err != nil {
		return err
	}
	_, err := io.Copy(w, content)
	return err
}
