#!/usr/bin/env bash
# Fills dist/ for each OS/ARCH given. `make dist` runs it from the root.
set -euo pipefail
umask 022
here=cmd/dopusk/packaging
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# deb BINARY VERSION ARCH
deb() {
	local root=$work/$3 version=${2//-/\~} # a tilde sorts before the release, as a hyphen does in Go
	install -D "$1" "$root/usr/bin/dopusk"
	while read -r from to; do
		install -D -m 644 "$from" "$root/$to"
	done <<-END
		$here/dopusk.env etc/dopusk/dopusk.env
		$here/dopusk.service usr/lib/systemd/system/dopusk.service
		$here/sysusers.conf usr/lib/sysusers.d/dopusk.conf
		$here/tmpfiles.conf usr/lib/tmpfiles.d/dopusk.conf
		cmd/dopusk/completion/bash usr/share/bash-completion/completions/dopusk
		cmd/dopusk/completion/zsh usr/share/zsh/vendor-completions/_dopusk
		cmd/dopusk/completion/fish usr/share/fish/vendor_completions.d/dopusk.fish
		README.md usr/share/doc/dopusk/README.md
	END
	install -D -m 644 -t "$root/usr/share/doc/dopusk/docs" docs/*.*
	install -D -t "$root/DEBIAN" $here/debian/{postinst,prerm,postrm}
	(cd "$root" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum) >"$root/DEBIAN/md5sums"
	echo /etc/dopusk/dopusk.env >"$root/DEBIAN/conffiles"
	cat - $here/debian/control >"$root/DEBIAN/control" <<-END
		Package: dopusk
		Version: $version
		Architecture: $3
		Maintainer: ${MAINTAINER:-unspecified}
		Installed-Size: $(du -sk --apparent-size "$root" | cut -f 1)
	END
	# Every dpkg reads gzip, and xz takes ten times as long to write.
	dpkg-deb --root-owner-group -Zgzip -z6 --build "$root" "$work/dist/dopusk_${version}_$3.deb" >/dev/null
}

mkdir "$work/dist"
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH # so that one commit gives the same bytes each time
for target; do
	os=${target%/*} arch=${target#*/}
	echo "building $target" >&2
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -buildvcs=auto -ldflags='-s -w' -o "$work/dopusk" ./cmd/dopusk
	version=$(go version -m "$work/dopusk" | awk '$1 == "mod" { print $3 ~ /^v/ ? substr($3, 2) : "0.0.0-devel" }')
	[[ $os != linux ]] || deb "$work/dopusk" "$version" "$arch"
	mv "$work/dopusk" "$work/dist/dopusk_${version}_${os}_$arch$(GOOS=$os go env GOEXE)"
done
(cd "$work/dist" && sha256sum dopusk_* >SHA256SUMS)
rm -rf dist
mv "$work/dist" dist
ls dist/*
