package audit

import (
	"bytes"
	"context"
	"errors"
	"fmt"
)

// Anchors are hashes that were kept elsewhere. Whoever can write the folder can forge a whole chain,
// but not one that passes through them.
type Anchors struct {
	Head  string // of any record that must still be there
	After string // of the last record of those that were moved away, if the log no longer starts at the first
}

// Verify returns the head, or the first place where the chain breaks.
func (e Extent) Verify(ctx context.Context, anchors Anchors) (head Head, err error) {
	first, anchored := true, anchors.Head == "" || anchors.Head == anchors.After
	err = e.Each(ctx, func(line Line) error {
		own, prev, intact := readLink(line.Text)
		if first && anchors.After != "" && intact {
			head = Head{own.Seq - 1, anchors.After}
		}
		switch {
		case !bytes.HasSuffix(line.Text, []byte("\n")) && head.Seq >= e.kept.Seq && line.Path == e.paths[len(e.paths)-1]:
			return line.Errorf("the last line is cut short, as by a power cut; the next record will take note of it")
		case !intact:
			return line.Errorf("the record was edited: it does not have its hash")
		case first && own.Seq > 1 && anchors.After == "":
			return line.Errorf("the log starts at record %d; if those before it were moved away, give the hash of their last with --after", own.Seq)
		case own.Seq != head.Seq+1:
			return line.Errorf("record %d stands where %d belongs: records were removed, added or reordered", own.Seq, head.Seq+1)
		case prev != head.Hash:
			return line.Errorf("record %d does not follow from the one before it: one of them was replaced", own.Seq)
		case own.Seq == e.kept.Seq && own != e.kept:
			return line.Errorf("record %d is not the one that was written", own.Seq)
		}
		head, first, anchored = own, false, anchored || own.Hash == anchors.Head
		return nil
	})
	switch {
	case err != nil:
	case head.Seq < e.kept.Seq:
		err = fmt.Errorf("the log ends at record %d, but %d were written: the last were removed", head.Seq, e.kept.Seq)
	case head.Seq > 0 && !e.hasHead:
		err = errors.New("the log's head file is missing, so its last records may have been removed")
	case !anchored:
		err = fmt.Errorf("no record has the hash %s: the log was cut short or written anew", anchors.Head)
	}
	return head, err
}
