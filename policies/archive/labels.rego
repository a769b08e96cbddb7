package archive

hidden_products contains id if {
	some label in array.concat(labels_above_clearance, labels_above_token)
	some id in data.access.index.products_by_label[label]
}

default labels_above_clearance := []

labels_above_clearance := labels_above(object.get(user, "clearance", null)) if bound

default labels_above_token := []

labels_above_token := labels_above(input.max_label)

# A label is above another unless it is known to be within it.
labels_above(highest) := [label |
	some rank, label in data.access.labels
	not highest in array.slice(data.access.labels, rank, count(data.access.labels))
]
