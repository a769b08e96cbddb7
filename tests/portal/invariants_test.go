package portal

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"dopusk/tests/internal/browser"
)

const officeInvariants = `classes: [{id: notes}]
types: [{id: memo, class: design}]
sections: [{id: tools, prefixes: ["99"]}]
invariants:
  - {id: no-copies, name: Без копий, who: {group: lab}, what: {product: nn}, never: copy, reason: Приказ 12}
  - {id: names-all, who: {position: spare, group: guests}, except: {user: guest}, what: {product: stand, type: memo, class: notes, section: tools}, always: card}
---
groups: [{id: guests}]
users: [{id: guest, position: engineer, groups: office}]
`

func TestThePreviewOfANewInvariantShowsThatItIsBroken(t *testing.T) {
	p := person{Browser: browser.Start(t, "ru"), t: t, site: serveOffice(t, officeInvariants)}
	p.signIn("admin", "/admin/invariants")
	p.Shoot("invariants")
	p.Follow("#add")
	p.Type("[name=id]", "no-drafts")
	p.Type("select[name=never]", "Смотреть")
	p.Type("select[name='who.group']", "Лаборатория")
	p.Type("select[name='what.status']", "Проект")
	p.Shoot("invariant-form")
	p.Follow("#review")
	p.Shoot("invariant-broken")
	if problems, saves := p.Count(".notice.bad"), p.Count("#save"); problems != 1 || saves != 0 {
		t.Errorf("got %d problems and %d ways to save", problems, saves)
	}
}

func TestInvariantsAreAddedChangedAndDeletedInThePortal(t *testing.T) {
	s := serveOffice(t, officeInvariants)
	admin := clientOf(t, s, "admin")
	answered(t, admin.do("GET", "/admin/invariants", ""), http.StatusOK, "Staff who work in “Лаборатория” can never copy documents of the product “nn”.")

	widened := admin.open("rules", "lab-nn")("allow=copy")
	answered(t, widened, http.StatusOK, "invariant no-copies is broken", "ivanov can copy", "granted by lab-nn")
	forced := url.Values{"reason": {"Because"}, "change": {`{"ops": [{"list": "rules", "id": "lab-nn", "set": {"allow": {"texts": ["copy"]}}}]}`}}
	answered(t, admin.do("POST", "/admin/save", forced.Encode()), http.StatusBadRequest, "invariant no-copies is broken")

	add := func(claim string) *httptest.ResponseRecorder {
		form := hiddenOf(admin.do("GET", "/admin/invariants/item", ""))
		form.Set("id", "reads")
		return admin.do("POST", "/admin/invariants/item", form.Encode()+"&new=&who.group=lab&what.product=psu&what.label=open&"+claim)
	}
	answered(t, add("never=copy&always=view"), http.StatusBadRequest, "can never do or")
	added := add("always=view")
	answered(t, added, http.StatusOK, "Invariants proven: 1.")
	answered(t, admin.agree(added), http.StatusSeeOther)
	answered(t, admin.agree(admin.open("invariants", "reads")("always=card")), http.StatusSeeOther)
	rulesHave(t, rulesText(t, s), "{id: reads, who: {group: lab}, what: {product: psu, label: open}, always: card}")

	form := hiddenOf(admin.do("GET", "/admin/invariants/item?id=no-copies", ""))
	answered(t, admin.agree(admin.do("POST", "/admin/invariants/delete", form.Encode())), http.StatusSeeOther)
	answered(t, admin.agree(admin.open("rules", "lab-nn")("allow=copy")), http.StatusSeeOther)
}

func TestWhatAnInvariantNamesIsNotDeleted(t *testing.T) {
	admin := clientOf(t, serveOffice(t, officeInvariants), "admin")
	for list, id := range map[string]string{
		"users": "guest", "groups": "guests", "positions": "spare", "products": "stand", "types": "memo", "classes": "notes", "sections": "tools",
	} {
		form := hiddenOf(admin.do("GET", "/admin/"+list+"/item?id="+id, ""))
		answered(t, admin.do("POST", "/admin/"+list+"/delete", form.Encode()), http.StatusConflict, "The invariant names-all names it.")
	}
}
