# Each machine is a folder, and an address on loopback that ends as the page's does. Its paths become relative.
port=${DOPUSK_LISTEN##*:} password='p@ss/word'
unset DOPUSK_LISTEN
top=$(mktemp -d /tmp/cluster.XXXXXX) # short enough for a socket
chmod 755 "$top" && cd "$top" || exit
trap 'for machine in 21 22; do on $machine systemctl stop postgresql || true; done
	jobs -p | xargs --no-run-if-empty kill -KILL || true; wait; rm -rf "$top"' EXIT
PATH=$POSTGRES:$PATH
export PGPORT=$port PGUSER=postgres PGHOST
sed -i -E "s/10\.0\.0\./127.0.0./g; s/\b(5432|8181)\b/$port/g; s/\b6432\b/$((port + 1))/; s/listen 443/listen 127.0.0.10:$port/
	s#/(etc|var)/#\1/#g; s/ && cd && / \&\& /; s/'\*'\"( \| sudo)/'\$address'\"\1/
	s#https://git.example.org/archive#file://$top#; s#https://s3.example.org#$TEST_AWS_ENDPOINT_URL#
	s/EXAMPLEKEY/$TEST_AWS_ACCESS_KEY_ID/; s/EXAMPLESECRET/$TEST_AWS_SECRET_ACCESS_KEY/" "$EXAMPLES"/*.text

# on MACHINE COMMAND...
on() {
	address=127.0.0.$1 PGHOST=$top/$1
	mkdir -p "$top/$1" && cd "$top/$1" || return
	"${@:2}"
}

# PostgreSQL and PgBouncer refuse to run as root. With no terminal, a password is read from stdin.
unprivileged=(setsid --wait)
((UID)) || unprivileged+=(setpriv --reuid=nobody --regid=nogroup --clear-groups)

sudo() {
	case "$1 $2 ${3-}" in
	'-u postgres createuser' | '-u postgres pg_basebackup') printf '%s\n' "$password" "$password" | "${unprivileged[@]}" "${@:3}" ;;
	-u\ *) "${@:3}" ;;
	chown\ *) ls "${@:3}" ;; # there is no such group here
	*) "$@" ;;
	esac
}

# The packages' units.
systemctl() {
	local data=var/lib/postgresql/15/main
	case $* in
	'stop postgresql') [[ ! -e $data/postmaster.pid ]] || "${unprivileged[@]}" pg_ctl stop --pgdata $data --mode immediate ;;
	'start postgresql')
		"${unprivileged[@]}" pg_ctl start --pgdata $data --log log --options "-k $PWD -c fsync=off \
			-c config_file=$PWD/etc/postgresql/15/main/conf.d/dopusk.conf -c hba_file=$PWD/etc/postgresql/15/main/pg_hba.conf"
		;;
	'stop dopusk') [[ ! -e pid ]] || { kill "$(<pid)" && wait "$(<pid)" && rm pid serve.log; } ;;
	'start dopusk' | 'enable --now dopusk')
		# shellcheck disable=SC2046
		env $(cat $(sed -n 's/^EnvironmentFile=//p' etc/systemd/system/dopusk.service.d/*.conf)) dopusk serve 2>serve.log &
		echo $! >pid
		await $! serve.log listening
		;;
	restart\ *) systemctl stop "$2" && systemctl start "$2" ;;
	daemon-reload)
		sed "s#/usr/bin/dopusk#$(command -v dopusk)#" "$ROOT/cmd/dopusk/packaging/dopusk.service" >dopusk.service
		mkdir dopusk.service.d && sed 's#=etc/#=/etc/#' etc/systemd/system/dopusk.service.d/cluster.conf >dopusk.service.d/cluster.conf
		systemd-analyze verify "$PWD/dopusk.service" 2>faults.txt
		if grep dopusk.service faults.txt; then false; fi # a misspelt key is only a warning
		;;
	*) false ;;
	esac
}

install_postgresql() {
	mkdir -p etc/postgresql/15/main/conf.d
	echo 'local all all trust' >etc/postgresql/15/main/pg_hba.conf
	((UID)) || chown nobody .
	"${unprivileged[@]}" initdb --pgdata var/lib/postgresql/15/main --username postgres --auth trust --no-sync >/dev/null
}

configure() {
	mkdir -p etc/dopusk
	echo "$password" >etc/dopusk/database.password
	sed "1s/127.0.0.11/$address/" "$top/cluster.env" >etc/dopusk/cluster.env
}

# via PATH [FLAGS] asks nginx as the admin of the old server.
via() {
	curl --fail-with-body --cacert "$top/10/etc/nginx/archive.crt" --connect-to "::127.0.0.10:$port" \
		-H "Authorization: Bearer $admin" "https://archive.example.org$1" "${@:2}"
}

# Today's server.
on 11 dopusk init var/lib/dopusk/rules
old=(--rules var/lib/dopusk/rules --state var/lib/dopusk/state)
printf 'designation,label\nАБВГ.436234.001,open\n' | dopusk import - "${old[@]}"
mkdir scans && echo 'the scan' >scans/АБВГ.436234.001.txt && dopusk attach scans "${old[@]}"
admin=$(dopusk token create --user admin "${old[@]}")
dopusk serve --listen "$address:$port" "${old[@]}" 2>serve.log &
echo $! >pid
await $! serve.log listening
cp -r var/lib/dopusk/rules "$top/rules.git" && cd "$top/rules.git" || exit
git init --quiet --initial-branch=main && git add . && git commit --quiet --message Start

on 21 install_postgresql
on 22 install_postgresql
on 21 run
on 22 again
on 21 run
on 22 run
on 21 run

save "$top/cluster.env"
on 11 configure
run
for machine in 12 13; do
	on $machine configure
	again
done
run
on 11 run
run
on 12 again
on 13 again

on 10 mkdir -p etc/nginx
save dopusk.conf
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj /CN=archive.example.org \
	-keyout etc/nginx/archive.key -out etc/nginx/archive.crt
echo 'daemon off; master_process off; pid nginx.pid; events {} http { access_log off; include dopusk.conf; client_body_temp_path tmp;
	proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp; }' >nginx.conf
"$PROXY" -p "$PWD" -c nginx.conf -e stderr &
await $! nginx.pid .
[[ $(via /v1/cards/АБВГ.436234.001/files/АБВГ.436234.001.txt) == 'the scan' ]]
on 12 run

on 13 run
on 22 systemctl stop postgresql
[[ $(via /v1/cards --json '{"designation": "UNSURE", "label": "open"}' --output /dev/null --write-out '%{http_code}') == 503 ]]
via /v1/cards/АБВГ.436234.001
on 22 systemctl start postgresql
via /v1/cards --retry 5 --json '{"designation": "BEFORE", "label": "open"}'
on 21 systemctl stop postgresql
[[ $(via /v1/cards/BEFORE --output /dev/null --write-out '%{http_code}') == 503 ]]
on 22 run
via /v1/cards/BEFORE
via /v1/cards --retry 5 --json '{"designation": "AFTER", "label": "open"}'

mkdir etc/pgbouncer && echo "\"dopusk\" \"$password\"" >etc/pgbouncer/userlist.txt
save pgbouncer.ini
echo 'unix_socket_dir =' >>pgbouncer.ini && chmod a+r pgbouncer.ini
"${unprivileged[@]:2}" "$PGBOUNCER" pgbouncer.ini 2>pgbouncer.log &
await $! pgbouncer.log 'process up'
on 13 sed -i "/^DOPUSK_DATABASE=/s/:$port/:$((port + 1))/g" etc/dopusk/cluster.env
cluster token create --app cad

on 22 run
lister() { PGPASSWORD=$password psql --host 127.0.0.22 --username lister --no-align --tuples-only dopusk --command "$1"; }
[[ $(lister 'SELECT count(*) FROM dopusk.cards WHERE designation <> $$UNSURE$$') == 3 ]]
for forbidden in 'SELECT FROM dopusk.items' 'SELECT FROM dopusk.card_rows' 'DELETE FROM dopusk.cards'; do
	lister "$forbidden" 2>&1 | grep 'permission denied'
done
[[ $(psql --no-align --tuples-only dopusk --command "SELECT count(*) FROM pg_indexes WHERE indexname = 'card_rows_products_idx'") == 1 ]]
