demo
run
