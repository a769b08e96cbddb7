package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"dopusk/bundles"
	"dopusk/server/archive"
	"dopusk/tests/internal/reference"
)

// An editor changes one rule after another, each drawn evenly from those that it has not touched.
type editor struct {
	enterprise     reference.Enterprise
	order          []int
	served, drafts string // folders
}

// An edit is worked out beforehand, so that making it costs the machine one write.
type edit struct {
	path     string
	content  []byte
	revision string // that the server should come to
}

func newEditor(e *reference.Enterprise, served, drafts string) *editor {
	ed := &editor{*e, rand.New(rand.NewPCG(seed, 3)).Perm(len(e.Rules)), served, drafts}
	ed.enterprise.Rules = slices.Clone(e.Rules)
	return ed
}

// draft gives the next n edits, which must be made in order. Each moves a rule to another action.
func (ed *editor) draft(n int) (edits []edit, err error) {
	before, err := bundles.ReadFolder(ed.served)
	if err != nil {
		return nil, err
	}
	for range n {
		rule := &ed.enterprise.Rules[ed.order[0]]
		ed.order = ed.order[1:]
		action := &rule.Allow
		if rule.Deny != "" {
			action = &rule.Deny
		}
		*action = reference.Ladder[(slices.Index(reference.Ladder, *action)+1)%len(reference.Ladder)]
		if err := ed.enterprise.WriteRules(ed.drafts); err != nil {
			return nil, err
		}
		after, err := bundles.ReadFolder(ed.drafts)
		if err != nil {
			return nil, err
		}
		for i, file := range after.Files {
			if !bytes.Equal(file.Data, before.Files[i].Data) {
				edits = append(edits, edit{filepath.Join(ed.served, file.Name), file.Data, after.ID()})
			}
		}
		before = after
	}
	if len(edits) != n {
		return nil, fmt.Errorf("%d edits changed %d files", n, len(edits))
	}
	return edits, nil
}

// propose leaves in the drafts one edit that is not going to be made.
func (ed *editor) propose() error {
	kept := slices.Clone(ed.enterprise.Rules)
	_, err := ed.draft(1)
	ed.enterprise.Rules = kept
	return err
}

// takeUp saves the file as a text editor does, and returns once the server has the new revision in force.
func (s *server) takeUp(ctx context.Context, e edit, poll time.Duration) error {
	temporary := s.rules + ".saving"
	if err := os.WriteFile(temporary, e.content, 0o644); err != nil {
		return err
	}
	if err := os.Rename(temporary, e.path); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	for {
		var status archive.Status
		answer, err := s.call(ctx, "/v1/status", nil)
		if err == nil {
			err = json.Unmarshal(answer, &status)
		}
		switch {
		case err != nil:
			return fmt.Errorf("waiting for revision %s: %w", e.revision, err)
		case status.Error != nil:
			return fmt.Errorf("the edit was refused: %s", *status.Error)
		case status.Revision == e.revision:
			return nil
		}
		time.Sleep(poll)
	}
}
