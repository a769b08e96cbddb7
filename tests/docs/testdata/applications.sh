demo
run
run
run
run
skip 'applications_test.go runs it'
skip 'applications_test.go runs it'
