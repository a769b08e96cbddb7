dopusk init
printf 'login,department,position\ndave,design,engineer\n' >staff.csv
cat >export.ldif <<'END'
dn: uid=erin,ou=Plant,dc=example,dc=com
objectClass: person
uid: erin
END
printf 'whole,part\nradar,antenna\n' >bom.csv
parsing ldaps:// # tests/directory has a server
run

dopusk staff import staff.csv
save attributes.yaml
grep --recursive --fixed-strings --file attributes.yaml rules

printf '1\tradar\tmast\n' >bom.tsv
printf 'mast\tMast\n' >names.tsv
run
