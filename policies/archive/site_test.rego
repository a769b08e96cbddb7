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

test_site_rows_name_statuses if {
	deny := {row("card", {"status": ["draft", "annulled"]})}
	may_with(set(), deny, "engineer", {"status": "annulled"}) == []
	may_with(set(), deny, "engineer", {}) == ["card"]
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

faults(effect, offered) := found if {
	access := plant({"g": grant("card", {})})
	question := object.union(plain_question, {"user": "engineer"})
	site := object.union({"allow": [], "deny": []}, {effect: [offered]})
	found := data.archive.reach.faults with input as question with data.access as access with data.site as site
}

test_a_fault_names_its_row_and_its_cause[cause] if {
	some cause, what in {
		"produkt is not a cell of what": {"produkt": "radar"},
		"product is empty": {"product": []},
		"the rules have no product x": {"product": "x"},
		"the rules have no type x": {"type": "x"},
		"the rules have no section x": {"section": "x"},
		"the rules have no class x": {"class": "x"},
		"the rules have no status x": {"status": "x"},
		"the rules have no document ": {"document": ""},
		`what must be "everything" or an object of cells`: ["product"],
	}
	every effect in ["allow", "deny"] {
		faults(effect, row("card", what)) == {sprintf("site.%s gave %v: %s", [effect, row("card", what), cause])}
	}
}

test_a_row_takes_no_id_of_the_policy if {
	every id in ["", "clearance", "role:admin", "role:archivist", 1] {
		count(faults("deny", object.union(row("card", {}), {"rule": id}))) == 1
	}
}

test_a_row_may_have_a_reason_and_every_cell if {
	what := {"document": ["X-1"], "product": {"radar"}, "type": "э3", "section": "parts", "class": "software"}
	faults("allow", object.union(row("card", what), {"reason": "Repairs"})) == set()
}

test_site_policy_sees_neither_the_action_nor_the_card if {
	access := plant({})
	question := object.union(plain_question, {"user": "Engineer", "context": {"echo": true}})
	shown := {"user": "engineer", "time": question.time, "context": question.context}
	data.archive.offered.deny == {shown} with input as question with data.access as access
}
