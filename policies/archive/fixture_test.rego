package archive_test

# ask decides on a plain assembly drawing, changed by `card`, under the given rules.
ask(rules, login, action, card) := decision if {
	question := object.union(plain_question, {"user": login, "action": action, "document": card})
	access := plant(rules)
	decision := data.archive.decision with input as question with data.access as access
}

# may lists the actions that ask allows.
may(rules, login, card) := [action |
	some action in ["card", "view", "copy", "register", "edit", "relabel", "delete"]
	ask(rules, login, action, card).allow
]

# covered lists the staff to whom one grant of everything applies.
covered(rule) := {login |
	some login, _ in users
	"r" in ask({"r": object.union({"what": {}, "allow": "card"}, rule)}, login, "card", {}).grants
}

plain_question := {
	"user": "admin",
	"action": "card",
	"time": {"date": "2026-06-15", "weekday": 1, "hour": 12},
	"context": {},
	"document": {
		"designation": "АБВГ.436234.001 СБ", "products": ["board"],
		"type": "СБ", "section": "other", "class": "design", "label": "open",
	},
}

person(position, group, role) := {
	"position": position, "groups": [group], "role": role,
	"clearance": "internal", "disabled": false,
}

users := {
	"admin": person("clerk", "office", "admin"),
	"archivist": person("clerk", "office", "archivist"),
	"director": person("clerk", "office", "user"),
	"engineer": person("engineer", "lab", "user"),
	"fitter": person("fitter", "design", "user"),
	"gone": object.union(person("engineer", "lab", "admin"), {"disabled": true}),
}

# The index offers every rule to everyone and calls none plain, so each is checked in full.
plant(rules) := {
	"labels": ["open", "internal", "secret"],
	"users": users,
	"products": {"radar": {}},
	"types": {"Э3": {}},
	"sections": {"parts": {}},
	"classes": {"software": {}},
	"rules": {id: object.union(rule, {"id": id}) | some id, rule in rules},
	"index": {
		"parents": {"plant": [], "office": ["plant"], "design": ["plant"], "lab": ["design"]},
		"subgroups": {"plant": ["office", "design"], "office": [], "design": ["lab"], "lab": []},
		"groups_by_head": {"director": ["plant"], "archivist": ["office"]},
		"parts": {"radar": ["unit"], "unit": ["board"], "board": [], "sonar": []},
		"products_by_label": {"internal": ["unit"], "secret": ["sonar"]},
		"spellings": {"type": {"э3": "Э3"}},
		"shelves": {"": {"": {"other": object.keys(rules)}}},
	},
}

grant(action, what) := {"who": {}, "what": what, "allow": action}

denial(action, what) := {"who": {}, "what": what, "deny": action}
