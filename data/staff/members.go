package staff

import (
	"regexp"
	"slices"
	"strings"

	"dopusk/data/access"
)

var uniqueSuffix = regexp.MustCompile(`#'[01]*'B$`)

// addMembers reads what groups say of their members.
func (d *directory) addMembers(entries []parsedEntry) {
	byLogin, byGID := map[string][]string{}, map[string][]string{}
	var strangers []string
	for _, e := range entries {
		if !e.isGroup() {
			continue
		}
		id := d.unit(e.entry, e.name.RDNs)
		for _, text := range slices.Concat(e.values["member"], e.values["uniquemember"]) {
			if member := d.parse(e.entry, uniqueSuffix.ReplaceAllString(text, "")); member != nil {
				dn := normal(member.RDNs)
				if d.memberOf[dn] = append(d.memberOf[dn], id); !d.has(dn) && len(d.memberOf[dn]) == 1 {
					strangers = append(strangers, text)
				}
			}
		}
		for _, login := range e.values["memberuid"] {
			byLogin[access.Login(login)] = append(byLogin[access.Login(login)], id)
		}
		if gid := e.first("gidNumber"); gid != "" && e.is("posixGroup") {
			byGID[gid] = append(byGID[gid], id)
		}
	}
	for _, e := range entries {
		if dn := normal(e.name.RDNs); d.people[dn] != nil {
			d.memberOf[dn] = slices.Concat(d.memberOf[dn], byLogin[access.Login(e.first("uid"))], byGID[e.first("gidNumber")])
		}
	}
	if strangers != nil {
		d.note("left out of their groups, since they are not among the entries read: %s", some(strangers))
	}
}

func (d *directory) has(dn string) bool { return d.entries[dn].dn != "" }

// addMemberOf reads what members say of their groups, which is the only trace of a group that was not read.
func (d *directory) addMemberOf(entries []parsedEntry) {
	var unread []string
	for _, e := range entries {
		dn := normal(e.name.RDNs)
		if d.people[dn] == nil && !e.is(groupClasses...) {
			continue
		}
		for _, text := range e.values["memberof"] {
			if group := d.parse(e.entry, text); group != nil {
				if d.memberOf[dn] = append(d.memberOf[dn], d.unit(e.entry, group.RDNs)); !d.has(normal(group.RDNs)) {
					unread = append(unread, text)
				}
			}
		}
	}
	if unread != nil {
		d.note("these groups are not among the entries read, so the groups that they are in are unknown, and so are the denials of those: %s", some(sorted(unread)))
	}
}

func (d *directory) addPrimaryGroups(entries []parsedEntry) {
	const domainUsers = "513"
	groups := map[string][]string{} // by SID, and by its last number
	for _, e := range entries {
		if sid := e.sid(); sid != "" && e.isGroup() {
			for _, key := range []string{sid, sid[strings.LastIndex(sid, "-")+1:]} {
				groups[key] = append(groups[key], d.unit(e.entry, e.name.RDNs))
			}
		}
	}
	var unread []string
	for _, e := range entries {
		dn, sid := normal(e.name.RDNs), e.primaryGroup()
		switch p := d.people[dn]; {
		case p == nil, sid == "":
		case len(groups[sid]) != 1:
			unread = append(unread, sid)
		default:
			p.ungrouped = len(p.units)+len(d.memberOf[dn]) == 0 && e.first("primaryGroupID") == domainUsers
			d.memberOf[dn] = append(d.memberOf[dn], groups[sid][0])
		}
	}
	if unread != nil {
		d.note("these primary groups are not among the entries read, so their people are left out of them: %s", some(sorted(unread)))
	}
}
