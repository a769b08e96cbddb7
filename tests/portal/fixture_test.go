// Package portal uses the pages as people do, in Chromium, and checks over plain HTTP what must never happen.
package portal

import (
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

const (
	rules = `
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users:
  - {id: admin, position: engineer, groups: plant, role: admin}
  - {id: archivist, position: engineer, groups: plant, role: archivist}
  - {id: reader, position: engineer, groups: plant}
  - {id: viewer, position: engineer, groups: plant}
products:
  - {id: nn, name: Изделие NN, parts: psu}
  - {id: psu, name: Блок питания, items: АБВГ.436234.001}
  - {id: stand, name: Стенд}
  - {id: zarya, name: Заря, label: secret, parts: psu}
rules:
  - {id: reader, who: {user: reader}, what: {product: nn}, allow: copy}
  - {id: viewer, who: {user: viewer}, what: {product: nn}, allow: view}
`
	drawing  = "АБВГ.436234.001 СБ"
	password = "an example password"

	cards = "designation,title,products,label,Листов\n" +
		drawing + ",Источник. Сборочный чертёж,zarya,open,2\n" +
		"АБВГ.436234.001 Э3,Источник. Схема,,open,\n" +
		"АБВГ.468332.001 СБ,Пульт,nn,open,\n" +
		"DWG-7,Чертёж поставщика,stand,open,\n"
	hiddenCards = "designation,title,label\nАБВГ.436234.001 ТУ,Источник. Условия,secret\nX-9,Тайна,secret\n"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func serve(t *testing.T, tables ...string) *site.Site {
	s := site.Start(t, archive.Options{Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: []byte(rules)}})})
	for _, table := range append(tables, cards) {
		s.Fill([]byte(table))
	}
	return s
}

func attach(t *testing.T, s *site.Site, designation, name, content string) {
	_, _, err := s.PutFile(t.Context(), archive.Caller{User: "admin"}, archive.Target{Designation: designation}, name, strings.NewReader(content))
	must(t, err)
}
