package archive_test

# The lab is in design, which is in the plant, as the office is.
with_heads(heads) := object.union(plant({}), {
	"groups": {group: {"head": head} | some group, head in heads},
	"users": {"both": object.union(users.fitter, {"groups": ["lab", "office"]})},
})

heads_over(login, heads) := found if {
	question := {"user": login}
	access := with_heads(heads)
	found := data.archive.reviewing_heads with input as question with data.access as access
}

reviewed_by(login, heads) := found if {
	question := {"user": login, "people": ["admin", "director", "engineer", "fitter"]}
	access := with_heads(heads)
	found := data.archive.reviewees with input as question with data.access as access
}

test_the_nearest_head_reviews if {
	heads_over("engineer", {"plant": "director", "design": "fitter"}) == {"fitter"}
	heads_over("engineer", {"plant": "director", "office": "archivist"}) == {"director"}
}

test_each_of_a_users_groups_has_its_reviewer if {
	heads_over("both", {"plant": "director", "lab": "engineer", "office": "archivist"}) == {"engineer", "archivist"}
}

test_a_head_is_reviewed_from_above if {
	heads_over("fitter", {"plant": "director", "design": "fitter"}) == {"director"}
	heads_over("director", {"plant": "director"}) == set()
}

test_a_disabled_head_is_passed_over if heads_over("engineer", {"plant": "director", "lab": "gone"}) == {"director"}

test_a_head_decides_for_their_own_people_only if {
	reviewed_by("fitter", {"plant": "director", "design": "fitter"}) == {"engineer"}
	reviewed_by("director", {"plant": "director", "design": "fitter"}) == {"admin", "fitter"}
	reviewed_by("archivist", {"plant": "director"}) == set()
}

test_an_admin_decides_for_everyone_else if {
	reviewed_by("admin", {"plant": "director"}) == {"director", "engineer", "fitter"}
	reviewed_by("gone", {}) == set()
}
