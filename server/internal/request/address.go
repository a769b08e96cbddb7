package request

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// clientAddress returns the nearest address that is not a trusted proxy's. Whatever stands to the left
// of it in X-Forwarded-For is the client's own word, and is not looked at.
//
// A malformed hop gives no address, because the proxy's own would pass for one inside the network.
func clientAddress(r *http.Request, proxies []netip.Prefix) netip.Addr {
	address := parseHop(r.RemoteAddr)
	for _, line := range slices.Backward(r.Header["X-Forwarded-For"]) {
		for more := true; more; {
			if !slices.ContainsFunc(proxies, func(p netip.Prefix) bool { return p.Contains(address) }) {
				return address
			}
			comma := strings.LastIndexByte(line, ',')
			address, line, more = parseHop(line[comma+1:]), line[:max(comma, 0)], comma >= 0
		}
	}
	return address
}

// parseHop takes a port too, which some proxies add.
func parseHop(hop string) netip.Addr {
	hop = strings.Trim(hop, " \t")
	withPort, err := netip.ParseAddrPort(hop)
	address := withPort.Addr()
	if err != nil {
		address, _ = netip.ParseAddr(hop) // on failure it is the zero address, which no prefix contains
	}
	return address.Unmap().WithZone("")
}
