mkdir rules
cat >rules/rules.yaml <<'END'
labels: [open, secret]
positions: [{id: engineer}]
groups: [{id: plant}]
users: [{id: petrov, position: engineer, groups: plant}]
products: [{id: nn}, {id: zarya, label: secret}]
rules: [{id: plant-nn, who: {group: plant}, what: {product: nn}, allow: view}]
END
serving
run
skip 'tests/agreement starts agents with it'
skip 'tests/agreement starts agents with it'
skip 'it needs an agent; tests/agreement asks its own the same way'
skip 'it needs a database; tests/agreement fills its own the same way'
DOPUSK_TOKEN=$(<token)
shows api /v1/filter --data '{"user": "petrov"}'
skip 'it is a fragment'
