package cells_test

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"dopusk/internal/cells"
)

// A new field that some operation overlooked would widen every rule that has it.
func TestEveryFieldOfWhatIsACell(t *testing.T) {
	for field := range reflect.TypeFor[cells.What]().Fields() {
		var what cells.What
		reflect.ValueOf(&what).Elem().FieldByIndex(field.Index).Set(reflect.ValueOf([]string{"a"}))
		if got := maps.Collect(what.Cells()); len(got) != 1 || !slices.Equal(got[strings.ToLower(field.Name)], []string{"a"}) {
			t.Errorf("%s: the cells are %v", field.Name, got)
		}
		if what.Holds(&cells.Card{}) {
			t.Errorf("%s: it holds a card without that value", field.Name)
		}
	}
}
