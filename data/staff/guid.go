package staff

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
)

var guidText = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// id is the same whether the entry came from a server, as bytes, or from a tool that prints it as text.
func (e entry) id() (string, error) {
	values := e.values["objectguid"]
	if len(values) == 0 {
		return strings.ToLower(e.first("entryUUID")), nil
	}
	if b, order := []byte(values[0]), binary.LittleEndian; len(b) == 16 {
		return fmt.Sprintf("%08x-%04x-%04x-%x-%x", order.Uint32(b), order.Uint16(b[4:]), order.Uint16(b[6:]), b[8:10], b[10:]), nil
	}
	if text := strings.ToLower(strings.Trim(values[0], "{} ")); guidText.MatchString(text) {
		return text, nil
	}
	return "", e.fault("objectGUID is neither 16 bytes nor a GUID")
}

// sid is the entry's objectSid as text, such as S-1-5-21-7-8-9-513, or else empty.
func (e entry) sid() string {
	if text := e.first("objectSid"); text == "" || strings.HasPrefix(text, "S-") {
		return text
	}
	b := []byte(e.values["objectsid"][0])
	if len(b) < 8 || len(b) != 8+4*int(b[1]) {
		return ""
	}
	text := fmt.Sprintf("S-%d-%d", b[0], binary.BigEndian.Uint64(b)&(1<<48-1))
	for b = b[8:]; len(b) > 0; b = b[4:] {
		text += fmt.Sprint("-", binary.LittleEndian.Uint32(b))
	}
	return text
}

// primaryGroup is the SID of a group that Active Directory lists in neither member nor memberOf.
// For a person with no SID of their own it is only the last number.
func (e entry) primaryGroup() string {
	sid, number := e.sid(), e.first("primaryGroupID")
	if number == "" {
		return ""
	}
	return sid[:strings.LastIndex(sid, "-")+1] + number
}
