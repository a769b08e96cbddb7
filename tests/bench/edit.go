package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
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
	name     string // of the file, in the rules folder
	content  []byte
	revision string // that our server should come to; may be empty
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
				edits = append(edits, edit{file.Name, file.Data, after.ID()})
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

// takeUp saves the file as a text editor does, and returns the new revision once the server has it in force.
func (s *server) takeUp(ctx context.Context, e edit, poll time.Duration) (string, error) {
	before, err := s.revision(ctx)
	temporary := s.rules + ".saving"
	if err := errors.Join(err, os.WriteFile(temporary, e.content, 0o644)); err != nil {
		return "", err
	}
	if err := os.Rename(temporary, filepath.Join(s.rules, e.name)); err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	for {
		switch now, err := s.revision(ctx); {
		case err != nil:
			return "", fmt.Errorf("waiting for the edit of %s: %w", e.name, err)
		case now == before:
			time.Sleep(poll)
		case now != e.revision && e.revision != "" && s.name != releasedName: // which may work its revisions out otherwise
			return "", fmt.Errorf("the edit gave revision %s, and not %s", now, e.revision)
		default:
			return now, nil
		}
	}
}

func (s *server) revision(ctx context.Context) (string, error) {
	var status archive.Status
	answer, err := s.call(ctx, "/v1/status", nil)
	if err == nil {
		err = json.Unmarshal(answer, &status)
	}
	if err == nil && status.Error != nil {
		err = fmt.Errorf("the rules were refused: %s", *status.Error)
	}
	return status.Revision, err
}
