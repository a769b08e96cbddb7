mkdir rules draft
cat >draft/staff.yaml <<'END'
labels: [open]
positions: [{id: engineer}]
groups: [{id: plant}]
products: [{id: psu, items: АБВГ.436234.001}]
users:
  - {id: admin, position: engineer, groups: plant, role: admin}
  - {id: bob, position: engineer, groups: plant}
END
cp draft/staff.yaml rules/
cat >rules/grants.yaml <<'END'
rules:
  - {id: psu-view, who: everyone, what: {product: psu}, allow: view}
  - {id: psu-repairs, who: {user: bob}, what: {status: annulled}, allow: copy}
END
dopusk import - <<'END'
designation,label
АБВГ.436234.001 СБ,open
END
DOPUSK_TOKEN=$(dopusk token create --app portal)
serving
dopusk serve
api /v1/decide --data '{"user": "bob", "action": "view", "document": "АБВГ.436234.001 СБ"}'
run
run
