package archive_test

test_everyone_is_all_active_staff if covered({"who": {}}) == {"admin", "archivist", "director", "engineer", "fitter"}

test_a_group_covers_the_groups_below_it if {
	covered({"who": {"group": ["design"]}}) == {"engineer", "fitter"}
	covered({"who": {"group": ["lab"]}}) == {"engineer"}
}

test_all_cells_of_who_must_match if {
	covered({"who": {"group": ["design"], "position": ["fitter", "clerk"]}}) == {"fitter"}
	covered({"who": {"group": ["design"], "user": ["director"]}}) == set()
}

test_heads_above_are_included_whatever_their_position if {
	who := {"group": ["lab"], "position": ["engineer"]}
	covered({"who": who, "include_heads": true}) == {"engineer", "director"}
}

test_except_comes_last if {
	covered({"who": {"group": ["design"]}, "except": {"group": ["lab"]}}) == {"fitter"}
	covered({"who": {"group": ["lab"]}, "include_heads": true, "except": {"user": ["director"]}}) == {"engineer"}
}

test_both_days_count if {
	who := {"user": ["fitter"]}
	covered({"who": who, "from": "2026-06-15", "until": "2026-06-15"}) == {"fitter"}
	covered({"who": who, "from": "2026-06-16"}) == set()
	covered({"who": who, "until": "2026-06-14"}) == set()
}

test_logins_match_in_any_case if may({"g": grant("card", {})}, "Engineer", {}) == ["card"]

test_a_plain_rule_covers_those_whose_shelf_it_is_on if {
	shelved("design", "") == {"engineer", "fitter"}
	shelved("design", "fitter") == {"fitter"}
	shelved("", "clerk") == {"admin", "archivist", "director"}
	shelved("", "") == covered({"who": {}})
}

shelved(group, position) := indexed({"shelves": {group: {position: {"plain": ["r"]}}}})

# indexed lists the staff who find a grant to everyone, if only this part of the index has it.
indexed(index) := {login |
	access := object.union(json.remove(plant({"r": grant("card", {})}), ["index/shelves"]), {"index": index})

	some login, _ in users
	question := object.union(plain_question, {"user": login})
	"r" in data.archive.decision.grants with input as question with data.access as access
}

test_a_rule_is_found_by_its_user_and_by_the_heads_of_its_group if {
	indexed({"rules_by_user": {"fitter": ["r"]}}) == {"fitter"}
	indexed({"head_rules_by_group": {"lab": ["r"]}}) == {"director"}
}

test_rules_ever_are_those_of_the_user_on_any_day if {
	rule := {"who": {"user": ["fitter"]}, "what": {}, "allow": "card"}
	dated := plant({
		"ended": object.union(rule, {"until": "2026-06-14"}),
		"later": object.union(rule, {"from": "2026-06-16"}),
		"excepted": object.union(rule, {"except": {"group": ["design"]}}),
	})
	access := object.union(dated, {"index": {"shelves": {"design": {"": {"plain": ["plain"]}}}}})
	ever := data.archive.rules_ever with input.user as "fitter" with data.access as access
	ever == {"ended", "later", "plain"}
}
