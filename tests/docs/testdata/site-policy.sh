dopusk init
rm rules/tests.yaml
save rules/site.rego
sed --in-place 's/name: Example meter/chief: bob/' rules/archive.yaml
dopusk explain bob copy 'АБВГ.411181.001 СБ' | grep '^Allowed'
dopusk explain carol view 'АБВГ.411181.001 СБ' --label secret --context '{"ip": "192.0.2.7"}' | grep '^Allowed'
dopusk explain carol view 'АБВГ.411181.001 СБ' --label secret | grep '^Refused'
