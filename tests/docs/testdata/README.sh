skip 'it runs these tests; tests/install installs the program'

demo
save rule.yaml
while read -r line; do grep --quiet --fixed-strings -e "$line" "$DOPUSK_RULES/access/products.yaml"; done <rule.yaml
TOKEN=$DOPUSK_TOKEN run
kill %1 && wait
unset DOPUSK_RULES DOPUSK_STATE

dopusk init old-rules
printf 'designation,label\nАБВГ.436234.001 СБ,open\n' | dopusk import - --rules old-rules --state old
dopusk export --format xlsx --rules old-rules --state old >index.xlsx
mkdir scans && echo scan >'scans/АБВГ.436234.001 СБ.txt'
serving
run <<<'a long enough password'
