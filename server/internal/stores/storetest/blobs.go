package storetest

import (
	"fmt"
	"io"
	"strings"

	"dopusk/data/files"
	"dopusk/server/internal/stores"
)

func (f *fixture) upload(content string) stores.Upload {
	f.Helper()
	upload, err := f.Blobs.Stage(f.Context(), strings.NewReader(content))
	f.must(err)
	f.must(upload.Keep(f.Context()))
	return upload
}

func (f *fixture) has(upload stores.Upload) bool {
	f.Helper()
	err := f.Blobs.Copy(f.Context(), io.Discard, upload.Hash(), upload.Size())
	if err != nil {
		f.fails(err, files.ErrLost)
	}
	return err == nil
}

func blobsComeBack(f *fixture) {
	unkept, err := f.Blobs.Stage(f.Context(), strings.NewReader("never kept"))
	f.must(err)
	equal(f, false, f.has(unkept))
	unkept.Close()
	upload := f.upload("abc")
	f.must(upload.Keep(f.Context()))
	upload.Close()
	f.upload("abc").Close()
	empty := f.upload("")
	empty.Close()
	equal(f, true, f.has(empty))
	f.reopen()
	equal(f, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", upload.Hash())
	equal(f, []bool{true, false}, []bool{f.has(upload), f.has(unkept)})

	blob, err := f.Blobs.Open(f.Context(), upload.Hash(), upload.Size())
	f.must(err)
	defer blob.Close()
	middle := make([]byte, 1)
	_, err = blob.ReadAt(middle, 1)
	f.must(err)
	_, err = blob.Seek(2, io.SeekStart)
	f.must(err)
	rest, err := io.ReadAll(blob)
	f.must(err)
	equal(f, "bc", string(middle)+string(rest))
	_, err = f.Blobs.Open(f.Context(), upload.Hash(), upload.Size()+1)
	f.fails(err, files.ErrLost)
}

func blobsSpareUploads(f *fixture) {
	used, unused, again, open := f.upload("used"), f.upload("unused"), f.upload("uploaded again"), f.upload("open")
	used.Close()
	unused.Close()
	again.Close()
	isUsed := func(hash string) bool { return hash == used.Hash() }
	count, err := f.Blobs.Unused(f.Context(), func() (func(string) bool, error) { return isUsed, nil }, false)
	f.must(err)
	equal(f, true, count == 2 && f.has(unused))

	count, err = f.Blobs.Unused(f.Context(), func() (func(string) bool, error) { // their cards come too late for it
		open.Close()
		f.upload("uploaded again").Close()
		return isUsed, nil
	}, true)
	f.must(err)
	equal(f, 1, count)
	equal(f, []bool{true, false, true, true}, []bool{f.has(used), f.has(unused), f.has(again), f.has(open)})
}

func blobsAreHeld(f *fixture) {
	unused := f.upload("unused")
	unused.Close()
	release, err := f.Blobs.Hold(f.Context())
	f.must(err)
	pruned := make(chan error, 1)
	go func() {
		_, err := f.Blobs.Unused(f.Context(), func() (func(string) bool, error) { return func(string) bool { return false }, nil }, true)
		pruned <- err
	}()
	for i := range 20 {
		f.upload(fmt.Sprint(i)).Close()
		equal(f, true, f.has(unused))
	}
	release()
	f.must(<-pruned)
	equal(f, false, f.has(unused))
}
