# yaml-language-server: $schema=./.dopusk-schema.json

# The access map. An ordinary user reads nothing until a rule allows it, a denial
# beats every grant, and the order of rules does not matter.
#
#   who, except   user, position, group
#   what          document, product, type, section, class, label, status
#   allow, deny   card (know that it exists) < view (look at it) < copy (get its files)
#
# All the cells that you give must match; in a list, any value may. `allow` includes
# the actions below the one named, and `deny` the actions above it.

rules:
  - id: open-documents
    who: everyone
    what: {label: open}
    allow: view
    reason: Open documents go to customers anyway

  - id: engineers-meter
    who: {group: design, position: engineer}
    what: {product: meter}
    allow: copy
    include_heads: true # also the heads of this group and of those above it
    reason: The design office develops the meter

  - id: technologists-meter-drawings
    who: {group: production, position: technologist}
    what: {product: meter, type: [СБ, part]}
    allow: view
    # A rule can be limited in time; both days count.
    # from: 2026-01-01
    # until: 2035-12-31
    reason: Production is planned from assembly and part drawings
    approved_by: carol

  # "Only the design office" takes a denial, which holds whatever is granted later.
  - id: software-only-design
    who: everyone
    except: {group: design}
    what: {product: meter, class: software}
    deny: card
    reason: The meter's software stays with its developers

  # A card is a draft, active or annulled. A rule with no `status` covers all three.
  - id: no-dead-drawings
    who: {group: production}
    what: {status: [draft, annulled]}
    deny: view
    reason: Nothing is made from a draft or an annulled drawing
