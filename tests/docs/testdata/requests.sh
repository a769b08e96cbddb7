dopusk init
sed -i '/^requests:/,/^$/d' rules/archive.yaml
save rules/requests.yaml
dopusk check --strict
