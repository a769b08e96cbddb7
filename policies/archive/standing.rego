package archive

# METADATA
# title: What a user may do apart from cards
# description: |
#   An overseer may change the rules, ask on behalf of others, and see the state of the service.
#   A reviewer may read the rules, their history and the audit log, and ask who has access and why.
#   An asker may file requests for access.
# entrypoint: true
default standing := {"active": false, "overseer": false, "reviewer": false, "asker": false}

standing := {
	"active": true,
	"overseer": user.role == "admin",
	"reviewer": user.role in {"admin", "auditor"},
	"asker": asker,
} if {
	active
}
