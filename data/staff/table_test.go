package staff

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"dopusk/data/table"
)

func TestWorkbookIsRead(t *testing.T) {
	var book bytes.Buffer
	path := filepath.Join(t.TempDir(), "staff.xlsx")
	err := table.Write(&book, table.XLSX, t.TempDir(), func(row func([]string) error) error {
		return errors.Join(row([]string{"Логин", "ФИО", "Должность", "Отдел"}), row([]string{"007", "Ким К. К.", "Инженер", "ОГК"}))
	})
	if err := errors.Join(err, os.WriteFile(path, book.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	r, err := Read(t.Context(), Source{Place: path})
	if err != nil {
		t.Fatal(err)
	}
	if want := []*person{{login: "007", name: "Ким К. К.", position: "Инженер", units: []string{"огк"}}}; !reflect.DeepEqual(r.people, want) {
		t.Errorf("got %+v", r.people[0])
	}
}
