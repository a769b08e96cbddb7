dopusk init
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj /CN=archive.example.org \
	-keyout archive.key -out archive.crt
serving
run
kill %1 && wait

skip 'nginx_test.go runs it'

dopusk serve
DOPUSK_TOKEN=$(dopusk token create --user admin)
api /v1/cards/missing || true
await "$!" serve.log msg=request
shows grep msg=request serve.log

skip 'it is for Prometheus'
save alerts.yaml
api /metrics >metrics.txt
grep --only-matching 'dopusk_[a-z_]*' alerts.yaml | while read -r metric; do grep --max-count 1 "^$metric" metrics.txt; done
