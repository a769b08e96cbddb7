run stdout
run stdout
run stdout
run
run
