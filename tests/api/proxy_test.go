package api

import (
	"encoding/json"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"dopusk/server"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// grantByAddress shows a user the card that stands for the address that the policy saw.
const grantByAddress = `cards := {"127.0.0.1": "PEER", "192.0.2.7": "CLIENT", "2001:db8::7": "CLIENT6", "10.0.0.2": "HOP", "198.51.100.1": "FORGED"}

allow contains {"rule": "by-address", "action": "card", "what": {"document": cards[input.context.ip]}}

allow contains {"rule": "no-address", "action": "card", "what": {"document": "NONE"}} if not input.context.ip
`

func TestForwardedAddressCountsOnlyFromTrustedProxies(t *testing.T) {
	type example struct{ header, want string } // each line of header is sent as a line of its own
	for proxies, examples := range map[string][]example{
		"":           {{"", "PEER"}, {"192.0.2.7", "PEER"}, {"junk", "PEER"}},
		"10.0.0.0/8": {{"192.0.2.7", "PEER"}, {"192.0.2.7, 10.0.0.2", "PEER"}},
		"127.0.0.1/32": {
			{"", "PEER"},
			{"192.0.2.7", "CLIENT"},
			{"192.0.2.7, 10.0.0.2", "HOP"},
		},
		"127.0.0.1/32 10.0.0.0/8": {
			{"192.0.2.7, 10.0.0.2", "CLIENT"},
			{"198.51.100.1, 192.0.2.7,10.0.0.3 , 10.0.0.2", "CLIENT"},
			{"198.51.100.1\n192.0.2.7\n10.0.0.2", "CLIENT"},
			{"junk, 192.0.2.7", "CLIENT"},
			{"192.0.2.7:50123", "CLIENT"},
			{"::ffff:192.0.2.7, ::ffff:10.0.0.2", "CLIENT"},
			{"2001:DB8:0::7", "CLIENT6"},
			{"[2001:db8::7]:50123", "CLIENT6"},
			{"10.0.0.2, 10.0.0.3", "HOP"},
			{"unknown", "NONE"},
			{" ", "NONE"},
			{"192.0.2.7,", "NONE"},
			{", 10.0.0.2", "NONE"},
			{"192.0.2.7, junk, 10.0.0.2", "NONE"},
			{"192.0.2.7 10.0.0.2", "NONE"},
		},
	} {
		var web server.Options
		for cidr := range strings.FieldsSeq(proxies) {
			web.TrustedProxies = append(web.TrustedProxies, netip.MustParsePrefix(cidr))
		}
		s := serveWith(t, grantByAddress, archive.Options{}, web)
		s.Fill([]byte("designation,label\nPEER,open\nCLIENT,open\nCLIENT6,open\nHOP,open\nFORGED,open\nNONE,open\n"))
		token := s.User("petrov").Token
		for _, e := range examples {
			if got := listForwarded(t, s, token, e.header); !slices.Equal(got, []string{e.want, drawing}) {
				t.Errorf("trusting %q, X-Forwarded-For %q shows %q, want %s", proxies, e.header, got, e.want)
			}
		}
	}
}

func listForwarded(t *testing.T, s *site.Site, token, header string) []string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, s.URL+"/v1/cards", nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Header = http.Header{"Authorization": {"Bearer " + token}, "X-Real-Ip": {"198.51.100.1"}, "Forwarded": {"for=198.51.100.1"}}
	if header != "" {
		request.Header["X-Forwarded-For"] = strings.Split(header, "\n")
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	var p page
	if err := json.NewDecoder(response.Body).Decode(&p); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("status %d: %v", response.StatusCode, err)
	}
	return p.designations()
}
