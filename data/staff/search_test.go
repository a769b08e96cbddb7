package staff

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"
)

// activeDirectory has five people in one group, whose members it gives two at a time.
type activeDirectory struct {
	stopAt    int // the member from which it gives no more
	hideState bool
}

func personDN(i int) string { return fmt.Sprintf("cn=p%d,dc=example", i) }

func (ad activeDirectory) group(from int) *ldap.SearchResult {
	values := map[string][]string{"objectClass": {"group"}}
	if from == 4 && ad.stopAt > 4 {
		values["member;range=4-*"] = []string{personDN(4)}
	} else if from < ad.stopAt {
		values[fmt.Sprintf("member;range=%d-%d", from, from+1)] = []string{personDN(from), personDN(from + 1)}
	}
	return &ldap.SearchResult{Entries: []*ldap.Entry{ldap.NewEntry("cn=all,dc=example", values)}}
}

func (ad activeDirectory) Search(request *ldap.SearchRequest) (*ldap.SearchResult, error) {
	var from int
	_, err := fmt.Sscanf(request.Attributes[0], "member;range=%d-*", &from)
	return ad.group(from), err
}

func (ad activeDirectory) SearchWithPaging(request *ldap.SearchRequest, _ uint32) (*ldap.SearchResult, error) {
	if strings.Contains(request.Filter, "=group)") {
		return ad.group(0), nil
	}
	result := &ldap.SearchResult{Referrals: []string{"ldap://DomainDnsZones.example/DC=DomainDnsZones,DC=example"}}
	for i, state := range []string{"512", "514", "66048", "66050", "512"} {
		values := map[string][]string{"objectClass": {"user"}, "sAMAccountName": {fmt.Sprint("p", i)}}
		if !ad.hideState {
			values["userAccountControl"] = []string{state}
		}
		result.Entries = append(result.Entries, ldap.NewEntry(personDN(i), values))
	}
	return result, nil
}

func TestRangedMembersAndAccountStatesAreRead(t *testing.T) {
	r, err := search(activeDirectory{stopAt: 5}, Source{Name: "ad"}, "dc=example")
	if err != nil || len(r.people) != 5 {
		t.Fatalf("got %v, %v", r, err)
	}
	for i, p := range r.people {
		if !slices.Equal(p.units, []string{"ad/cn=all"}) || (p.locks != nil) != (i == 1 || i == 3) {
			t.Errorf("got %+v", p)
		}
	}
}

func TestPartialAnswersAreRefused(t *testing.T) {
	for want, ad := range map[string]activeDirectory{
		"only the first 4 values of member": {stopAt: 4},
		"userAccountControl is hidden":      {stopAt: 5, hideState: true},
	} {
		if _, err := search(ad, Source{Name: "ad"}, "dc=example"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNoPasswordGoesInTheClear(t *testing.T) {
	u, err := parseURL("ldap://directory.example/dc=example")
	if err != nil {
		t.Fatal(err)
	}
	if err := (Server{BindDN: "cn=reader"}).checkEncryption(u); err == nil {
		t.Error("a plain connection to another host is allowed")
	}
	if err := (Server{BindDN: "cn=reader", StartTLS: true}).checkEncryption(u); err != nil {
		t.Error(err)
	}
	if _, err := parseURL("ldap://reader:hush@directory.example/dc=example"); err == nil || strings.Contains(err.Error(), "hush") {
		t.Errorf("got %v", err)
	}
}
