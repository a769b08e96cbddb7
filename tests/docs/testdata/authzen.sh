demo
run
run
