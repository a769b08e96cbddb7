package edit

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"dopusk/data/access"
)

const testList = "tests"

// A namer gives the ids of one list's items, taken in order.
type namer struct {
	list   string
	copies map[string]int
}

func newNamer(list string) namer { return namer{list, map[string]int{}} }

// A test has no id of its own, and is named by what it says. So the name stays while other tests come and go.
func (n namer) next(item Item) string {
	if n.list != testList {
		return keyOf(n.list, strings.Join(item["id"].Texts, ""))
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", item))
	id := fmt.Sprintf("%x", sum[:6])
	if n.copies[id]++; n.copies[id] > 1 {
		return fmt.Sprint(id, "-", n.copies[id])
	}
	return id
}

// TestIDs gives the ids under which [Read] has the tests, in the order of [access.Model.Tests].
// An id follows from the test's content, and so changes with it. An [Op] with any other id adds a test.
func TestIDs(files []access.File) (ids []string, err error) {
	files = slices.SortedFunc(slices.Values(files), func(a, b access.File) int { return strings.Compare(a.Name, b.Name) })
	err = each(files, testList, func(id string, _ Item) { ids = append(ids, id) })
	return ids, err
}
