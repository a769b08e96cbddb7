demo
run <<<'a long enough password'
kadmin() { :; } # tests/signin has a KDC
parsing --keytab
run
