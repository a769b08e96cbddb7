package storetest

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"dopusk/server/internal/audit"
)

func auditIsOneChain(f *fixture) {
	var writers errgroup.Group
	for range 4 {
		writers.Go(func() error { return f.Audit.Append(&audit.Record{Event: "first"}, &audit.Record{Event: "second"}) })
	}
	f.must(errors.Join(writers.Wait(), f.Audit.Sync(), f.Audit.Ready()))
	f.reopen()
	last := &audit.Record{Event: "last"}
	f.must(f.Audit.Append(last))
	equal(f, true, last.ID != "" && f.Audit.Writable())

	log, err := f.Audit.Read()
	f.must(err)
	var events []string
	var lines, files bytes.Buffer
	f.must(log.Find(f.Context(), audit.Query{}, func(line audit.Line) error {
		var r audit.Record
		err := json.Unmarshal(line.Text, &r)
		events = append(events, r.Event)
		lines.Write(line.Text)
		return errors.Join(err, f.Audit.Append(&audit.Record{Event: "too late for this reader"}))
	}))
	equal(f, append(slices.Repeat([]string{"first", "second"}, 4), "last"), events)
	heads, err := log.Verify(f.Context(), audit.Anchors{})
	f.must(err)
	equal(f, 1, len(heads))
	equal(f, 9, heads[0].Seq)
	f.must(log.Files(func(name string, content io.Reader) (err error) {
		if equal(f, true, audit.IsFileName(name)); strings.HasSuffix(name, ".jsonl") {
			_, err = io.Copy(&files, content)
		}
		return err
	}))
	equal(f, lines.String(), files.String())
}
