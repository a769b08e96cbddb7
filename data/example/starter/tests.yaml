# yaml-language-server: $schema=./.dopusk-schema.json

# What must stay true. `dopusk check` runs these, and the server refuses rules that
# fail one. The documents need not be registered.
#
# A document has the lowest label and is active, unless the test says otherwise.
# Where a rule with dates bears on a test, fix the day too, as in `on: 2026-06-01`.

tests:
  - {user: bob, can: view, document: АБВГ.411181.001 РЭ}

  # The power supply is a part of the meter, so the meter's rules reach it.
  - {user: bob, can: view, document: {designation: АБВГ.436234.001 СБ, label: internal}}
  - {user: bob, cannot: copy, document: {designation: АБВГ.436234.001 СБ, label: internal}}

  # No grant reaches above a user's clearance.
  - {user: bob, cannot: card, document: {designation: АБВГ.436234.001 СБ, label: restricted}}

  # Carol is no engineer, but she heads the design office.
  - {user: carol, can: copy, document: {designation: АБВГ.411181.001 Э3, label: internal}}

  # The denial hides software even when it is labelled open.
  - {user: alice, can: copy, document: RU.АБВГ.00001-01 12 01}
  - {user: bob, cannot: card, document: RU.АБВГ.00001-01 12 01}

  # Production keeps the card of an annulled drawing, which says what replaces it.
  - {user: bob, cannot: view, document: {designation: АБВГ.436234.001 СБ, status: draft}}
  - {user: bob, cannot: view, document: {designation: АБВГ.436234.001 СБ, status: annulled}}
  - {user: bob, can: card, document: {designation: АБВГ.436234.001 СБ, status: annulled}}
  - {user: alice, can: view, document: {designation: АБВГ.436234.001 СБ, status: draft}}

# A test looks at one card. An invariant is proven for every card that could be
# registered, on every day from today. It has `never` or `always`.
invariants:
  - id: no-drafts-in-production
    who: {group: production}
    what: {status: draft}
    never: view
