package archive_test

row(action, what) := {"rule": "own", "action": action, "what": what}

may_with(allow, deny, login, card) := allowed if {
	allowed := may({"g": grant("card", {})}, login, card) with data.site.allow as allow with data.site.deny as deny
}

test_site_rows_keep_the_ladder if {
	may_with({row("view", "everything")}, set(), "engineer", {}) == ["card", "view"]
	may_with({row("copy", "everything")}, {row("view", {"label": "open"})}, "engineer", {}) == ["card"]
}

test_site_rows_reach_parts_and_unknown_codes if {
	may_with({row("view", {"product": "radar"})}, set(), "engineer", {}) == ["card", "view"]
	may_with(set(), {row("card", {"type": {"Э3"}})}, "engineer", {"type": "unknown"}) == []
}

test_a_site_grant_beats_no_bound if {
	may_with({row("copy", "everything")}, set(), "engineer", {"label": "secret"}) == []
	may_with({row("copy", "everything")}, set(), "gone", {}) == []
}

test_site_policy_does_not_bind_an_admin if count(may_with(set(), {row("card", {}), "broken"}, "admin", {})) == 7

test_a_malformed_row_refuses_everything[name] if {
	some name, malformed in {
		"not an object": "deny",
		"no what": {"rule": "own", "action": "card"},
		"unknown member": object.union(row("card", "everything"), {"until": "2020-01-01"}),
		"taken id": object.union(row("card", "everything"), {"rule": "g"}),
		"writing action": row("delete", "everything"),
		"null what": row("card", null),
		"empty what": row("card", {}),
		"unknown cell": row("card", {"produkt": "radar"}),
		"empty cell": row("card", {"product": []}),
		"null cell": row("card", {"document": null}),
		"false cell": row("card", {"label": false}),
		"undefined id": row("card", {"label": ["open", "cosmic"]}),
	}
	may_with({malformed}, set(), "engineer", {}) == []
}
