package archive

# A test on a missing member never fires, which would skip a denial. So nothing is
# granted until every member is known to be there, and of the right type.

well_formed_question if {
	is_string(input.user)
	is_object(input.context)

	is_string(input.time.date)
	regex.match(`^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$`, input.time.date)
	input.time.weekday in numbers.range(1, 7)
	input.time.hour in numbers.range(0, 23)
}

well_formed_action if input.action in actions

well_formed_document if {
	input.document.label in data.access.labels
	card_status in statuses

	every member in ["designation", "type", "section", "class"] {
		is_string(input.document[member])
	}

	is_array(input.document.products)
	every id in input.document.products {
		is_string(id)
	}
}

statuses := {"draft", "active", "annulled"}

# The one member that may be left out.
card_status := object.get(input.document, "status", "active")
