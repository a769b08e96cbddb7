package audit

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"os"
	"path/filepath"
)

// indexFolder has the summaries of each file's full blocks. It is a cache: a search makes what is missing or does not fit.
const indexFolder = ".index-1"

type index struct {
	Blocks []indexed
	End    []byte // of the last block. It has that record's hash, which vouches for all before it.
}

type indexed struct {
	Offset, Size int64
	Summary
}

const endBytes = 80

// search returns the file's blocks that the search picks.
func (f logFile) search(ctx context.Context, s Search) (picked []Block, err error) {
	if !s.ByTime && firstIn(f.path) > s.UpTo {
		return nil, nil
	}
	blocks, err := f.summaries(ctx)
	number := 1
	for _, b := range blocks {
		if b.Offset >= f.size { // a later reader has indexed it
			break
		}
		block := f.block(number, func() ([]byte, error) { return readAt(f.path, b.Offset, min(b.Size, f.size-b.Offset)) })
		if block.Summary = b.Summary; s.Picks(block) {
			block.Words = nil
			picked = append(picked, block)
		}
		number += int(b.Count)
	}
	return picked, err
}

func (f logFile) summaries(ctx context.Context) (blocks []indexed, err error) {
	ix, offset := f.readIndex()
	if blocks = ix.Blocks; offset >= f.size {
		return blocks, nil
	}
	known := len(blocks)
	defer func() { // also if the caller has left, so that the next gets further
		if len(ix.Blocks) > known {
			_ = f.writeIndex(ix) // on a full disk a search is only slower
		}
	}()
	for lines, err := range f.blocks(ctx, offset) {
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, indexed{offset, int64(len(lines)), Summarize(lines)})
		if offset += int64(len(lines)); len(lines) > BlockBytes && lines[len(lines)-1] == '\n' {
			ix = index{blocks, lines[len(lines)-endBytes:]}
		}
	}
	return blocks, nil
}

func (f logFile) indexPath() string {
	return filepath.Join(filepath.Dir(f.path), indexFolder, filepath.Base(f.path)+".gob")
}

// readIndex also returns how far into the file it goes.
func (f logFile) readIndex() (ix index, size int64) {
	stored, _ := os.ReadFile(f.indexPath())
	body := stored[min(sha256.Size, len(stored)):]
	if sum := sha256.Sum256(body); !bytes.HasPrefix(stored, sum[:]) || gob.NewDecoder(bytes.NewReader(body)).Decode(&ix) != nil || len(ix.Blocks) == 0 {
		return index{}, 0
	}
	last := ix.Blocks[len(ix.Blocks)-1]
	if end, err := readAt(f.path, last.Offset+last.Size-endBytes, endBytes); err != nil || !bytes.Equal(end, ix.End) {
		return index{}, 0
	}
	return ix, last.Offset + last.Size
}

// writeIndex needs no lock and no flush: what is torn or mixed fails its checksum.
func (f logFile) writeIndex(ix index) error {
	var body bytes.Buffer
	if err := errors.Join(gob.NewEncoder(&body).Encode(ix), os.MkdirAll(filepath.Dir(f.indexPath()), 0o700)); err != nil {
		return err
	}
	sum := sha256.Sum256(body.Bytes())
	return os.WriteFile(f.indexPath(), append(sum[:], body.Bytes()...), 0o600)
}

func readAt(path string, offset, size int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text := make([]byte, size)
	_, err = file.ReadAt(text, offset)
	return text, err
}
