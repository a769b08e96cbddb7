package archive

# METADATA
# title: The scope, applied to one card
# description: Gives the ids of the grants and denials that cover the card, and what they come to.
# entrypoint: true
default decision := {"allow": false, "grants": [], "denials": []}

decision := {"allow": allow, "grants": covering_grants, "denials": covering_denials} if well_formed_document

default allow := false

allow if {
	well_formed_document
	count(covering_grants) > 0
	count(covering_denials) == 0
}

covering_grants contains row.rule if {
	some row in scope.grants
	picks_card(row.what)
}

covering_denials contains row.rule if {
	some row in scope.denials
	picks_card(row.what)
}

# Every cell that is given must hold one of the card's own values.
picks_card(what) if {
	every cell, values in what {
		some value in card_values[cell]
		value in values
	}
}

card_values := {
	"document": [input.document.designation],
	"product": input.document.products,
	"type": [input.document.type],
	"section": [input.document.section],
	"class": [input.document.class],
	"label": [input.document.label],
	"status": [card_status],
}
