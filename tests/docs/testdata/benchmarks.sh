skip 'it takes minutes; the tests of tests/bench run its steps'
