package powercut

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"path"
	"slices"
	"testing/fstest"
)

// sector is the most that a disk writes whole.
const sector = 512

// A Fate is asked, for each piece that was not synced, whether it reached the disk.
type Fate func() bool

// Drop loses all that was not synced.
func Drop() bool { return false }

// Tear keeps some pieces. The seed picks which, and how large a share.
func Tear(seed, stream uint64) Fate {
	dice := rand.New(rand.NewPCG(seed, stream))
	share := []float64{0.2, 0.5, 0.9}[dice.IntN(3)]
	return func() bool { return dice.Float64() < share }
}

// An Image is what a disk holds after a cut.
type Image struct{ fstest.MapFS }

// Digest is equal for equal images.
func (image Image) Digest() [sha256.Size]byte {
	hash := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(image.MapFS)) {
		file := image.MapFS[name]
		fmt.Fprintf(hash, "%q %v %d\n", name, file.Mode, len(file.Data))
		hash.Write(file.Data)
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

// Cut gives what is left if the power fails at a moment.
func (j *Journal) Cut(at Moment, fate Fate) Image {
	changes := j.all()[:at]
	r := replay{contents: map[nodeID]*content{}, folders: map[nodeID]map[string]entry{}}
	for i, isSafe := range areSafe(changes) {
		if isSafe {
			r.apply(changes[i], func() bool { return true })
		} else {
			r.apply(changes[i], fate)
		}
	}
	image := Image{fstest.MapFS{}}
	r.list(image, ".", rootID)
	return image
}

type replay struct {
	contents map[nodeID]*content
	folders  map[nodeID]map[string]entry
}

// A content is a file's bytes as programs see them, and as the disk has them.
type content struct{ cached, stored []byte }

func (r replay) apply(c change, survives Fate) {
	if r.contents[c.node] == nil {
		r.contents[c.node] = new(content)
	}
	file := r.contents[c.node]
	switch c.kind {
	case wrote:
		file.write(c.offset, c.data, survives)
	case resized:
		if file.cached = resize(file.cached, c.offset); survives() {
			file.stored = resize(file.stored, c.offset)
		}
	case named:
		if !survives() {
			return
		}
		for _, e := range c.entries {
			if r.folders[e.folder] == nil {
				r.folders[e.folder] = map[string]entry{}
			}
			r.folders[e.folder][e.name] = e
		}
	}
}

func (c *content) write(offset int, data []byte, survives Fate) {
	end := offset + len(data)
	c.cached = writeAt(c.cached, offset, data)
	for start := offset / sector * sector; start < end; start += sector {
		if survives() { // with all that was written to the sector before
			c.stored = writeAt(c.stored, start, c.cached[start:min(start+sector, len(c.cached))])
		}
	}
	if len(c.stored) < end && survives() { // the size can get there without the bytes
		c.stored = resize(c.stored, end)
	}
}

func (r replay) list(image Image, dir string, folder nodeID) {
	for name, e := range r.folders[folder] {
		switch name = path.Join(dir, name); {
		case e.target == 0:
		case e.isDir:
			image.MapFS[name] = &fstest.MapFile{Mode: fs.ModeDir | 0o700}
			r.list(image, name, e.target)
		case r.contents[e.target] == nil:
			image.MapFS[name] = &fstest.MapFile{Mode: 0o600}
		default:
			image.MapFS[name] = &fstest.MapFile{Mode: 0o600, Data: r.contents[e.target].stored}
		}
	}
}

func resize(data []byte, size int) []byte {
	if size <= len(data) {
		return data[:size]
	}
	return append(data, make([]byte, size-len(data))...)
}

func writeAt(data []byte, offset int, piece []byte) []byte {
	data = resize(data, max(len(data), offset+len(piece)))
	copy(data[offset:], piece)
	return data
}
