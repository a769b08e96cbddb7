package audit

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Anchors are hashes that were kept elsewhere. Whoever can write the log can forge a whole chain,
// but not one that passes through them. Each may be a list, with commas.
type Anchors struct {
	Head  string // of any record that must still be there
	After string // of the last record of those that were moved away or lost
}

// A ChainHead is the last record of a chain that is whole.
type ChainHead struct {
	Chain string `json:"chain"` // empty for a folder's own
	Head
}

// Verify returns the head of each chain that has records, or the first place where each breaks.
func (r Reader) Verify(ctx context.Context, anchors Anchors) (heads []ChainHead, err error) {
	isComma := func(r rune) bool { return r == ',' }
	v := verifier{afters: strings.FieldsFunc(anchors.After, isComma), named: len(r.Chains()) > 1}
	v.unused = slices.Clone(v.afters)
	v.unseen = slices.DeleteFunc(strings.FieldsFunc(anchors.Head, isComma), func(hash string) bool { return slices.Contains(v.afters, hash) })
	for _, chain := range r.Chains() {
		head, fault := v.verify(ctx, r, chain)
		if fault == nil && head.Seq > 0 {
			heads = append(heads, ChainHead{chain.Name, head})
		}
		if err = errors.Join(err, fault); ctx.Err() != nil {
			break
		}
	}
	switch {
	case err != nil:
	case len(v.unseen) > 0:
		err = fmt.Errorf("no record has the hash %s: the log was cut short or written anew", v.unseen[0])
	case len(v.unused) > 0 && heads != nil:
		err = fmt.Errorf("the log does not follow from %s: no records are missing after which it goes on from that hash", v.unused[0])
	}
	return heads, err
}

type verifier struct {
	afters, unused, unseen []string
	named                  bool // a message must say which chain
}

func (v *verifier) verify(ctx context.Context, shelf Shelf, chain Chain) (head Head, err error) {
	var cut *Line
	for block, err := range shelf.Scan(ctx, chain.Name) {
		if err == nil {
			err = block.each(func(line Line) (err error) {
				switch {
				case cut != nil:
					return cut.Errorf(edited)
				case !bytes.HasSuffix(line.Text, []byte("\n")) && head.Seq >= chain.Head.Seq:
					cut = new(line)
					return nil
				}
				head, err = v.follow(chain, head, line)
				return err
			})
		}
		if err != nil {
			return head, err
		}
	}
	switch {
	case cut != nil:
		return head, cut.Errorf("the last line is cut short, as by a power cut; the next record will take note of it")
	case head.Seq < chain.Head.Seq:
		err = fmt.Errorf("the log ends at record %d, but %d were written: the last were removed", head.Seq, chain.Head.Seq)
	case head.Seq > 0 && !chain.HasHead:
		err = errors.New("the log's head file is missing, so its last records may have been removed")
	}
	if err != nil && v.named && chain.Name != "" {
		err = fmt.Errorf("%s: %w", chain.Name, err)
	}
	return head, err
}

const edited = "the record was edited: it does not have its hash"

func (v *verifier) follow(chain Chain, head Head, line Line) (Head, error) {
	own, prev, intact := readLink(line.Text)
	isGap := intact && own.Seq > head.Seq+1
	if isGap && slices.Contains(v.afters, prev) {
		head, isGap, v.unused = Head{own.Seq - 1, prev}, false, without(v.unused, prev)
	}
	switch {
	case !intact:
		return head, line.Errorf(edited)
	case isGap && chain.Name != "":
		return head, line.Errorf("records %d to %d are missing: they were removed, or the database lost them; "+
			"once that is accounted for, `--after %s` checks the rest", head.Seq+1, own.Seq-1, prev)
	case isGap && head.Seq == 0 && len(v.unused) == 0:
		return head, line.Errorf("the log starts at record %d; if those before it were moved away, give the hash of their last with --after", own.Seq)
	case own.Seq != head.Seq+1 && head.Seq > 0:
		return head, line.Errorf("record %d stands where %d belongs: records were removed, added or reordered", own.Seq, head.Seq+1)
	case isGap || prev != head.Hash:
		return head, line.Errorf("record %d does not follow from the one before it: one of them was replaced", own.Seq)
	case own.Seq == chain.Head.Seq && own != chain.Head:
		return head, line.Errorf("record %d is not the one that was written", own.Seq)
	}
	v.unseen = without(v.unseen, own.Hash)
	return own, nil
}

func without(hashes []string, hash string) []string {
	return slices.DeleteFunc(hashes, func(other string) bool { return other == hash })
}
