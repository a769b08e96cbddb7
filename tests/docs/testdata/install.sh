skip 'tests/install runs it in a clone'
skip 'tests/install puts the package in a root of its own'
run
complete -p dopusk
