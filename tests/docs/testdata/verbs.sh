# The verbs of a page's script. Each of the first four takes the page's next example.

# run types the example's commands. A console must print what it shows; with `run stdout`, messages do not count.
run() {
	take
	case $(<"$example.language")/${1-all} in
	sh/all) eval "$(<"$example.text")" ;;
	console/all) eval "$(<"$example.text")" >"$example.printed" 2>&1 ;;
	console/stdout) eval "$(<"$example.text")" >"$example.printed" ;;
	*) echo "example $taken has no commands" && false ;;
	esac
}

# save FILE writes the example to a file, for the script to use.
save() {
	take
	cp "$example.text" "$1"
}

# shows COMMAND... must print the example.
shows() {
	take
	"$@" >"$example.printed"
}

# skip REASON passes over an example that cannot run here.
skip() {
	take
}

# again types the last example once more.
again() {
	eval "$(<"$example.text")"
}

take() {
	example=$EXAMPLES/$((++taken))
	[[ -e $example.text ]]
	touch "$example.taken"
}

# demo serves the example enterprise, and points commands and curl at it.
demo() {
	command dopusk demo >demo.txt &
	await "$!" demo.txt Ctrl-C
	export DOPUSK_RULES DOPUSK_STATE
	DOPUSK_TOKEN=$(sed -n 's/^  TOKEN=//p' demo.txt)
	DOPUSK_RULES=$(sed -n 's/^  rules  //p' demo.txt)
	DOPUSK_STATE=$(sed -n 's/^  state  //p' demo.txt)
}

# serving makes each later `dopusk serve` return once it listens, and leave the server running.
serving() {
	dopusk() {
		if [[ $1 == serve ]]; then
			command dopusk "$@" 2>serve.log &
			await "$!" serve.log listening
		else
			command dopusk "$@"
		fi
	}
}

# parsing PATTERN makes each later command that matches only check its flags. It is for those that need another host.
parsing() {
	parsed=$1
	dopusk() {
		if [[ $* =~ $parsed ]]; then
			command dopusk "$@" --help >/dev/null
		else
			command dopusk "$@"
		fi
	}
}

# await PID FILE TEXT waits until a process has written some text.
await() {
	until grep --quiet --no-messages "$3" "$2"; do
		kill -0 "$1" || { cat "$2" && false; }
		sleep 0.1
	done
}

api() {
	curl --silent --show-error --fail-with-body -H "Authorization: Bearer $DOPUSK_TOKEN" "$DOPUSK_URL$1" "${@:2}"
}

# curl shows its progress unless it prints to a terminal.
curl() {
	command curl --no-progress-meter "$@"
}

export DOPUSK_URL=http://$DOPUSK_LISTEN DOPUSK_TOKEN
trap 'jobs -p | xargs --no-run-if-empty kill 2>/dev/null || true; wait' EXIT
