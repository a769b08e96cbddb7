// Package nginx runs an nginx of its caller's own on loopback.
package nginx

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"dopusk/tests/internal/program"
)

// around is what a site has already. It keeps nginx in one process, and in its folder.
const around = `daemon off; master_process off; pid nginx.pid; events {}
http {
	access_log off;
	client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
	%s
}`

// Start runs the program in dir with that inside of an http block, and returns once it listens on the address.
func Start(path, dir, address, http string, log io.Writer) (stop func(), err error) {
	if err := os.WriteFile(filepath.Join(dir, "nginx.conf"), fmt.Appendf(nil, around, http), 0o600); err != nil {
		return nil, err
	}
	command := exec.Command(path, "-p", dir, "-c", "nginx.conf", "-e", "stderr")
	command.Stderr = log
	if err := command.Start(); err != nil {
		return nil, err
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = command.Wait() // it is killed, or its log says why it ended
	}()
	stop = func() {
		_ = command.Process.Kill() // it may have ended
		<-ended
	}
	for {
		if conn, err := net.Dial("tcp", address); err == nil {
			return stop, conn.Close()
		}
		select {
		case <-ended:
			return nil, errors.New("nginx did not start")
		case <-time.After(10 * time.Millisecond):
		}
	}
}

var (
	example  = regexp.MustCompile("(?s)```nginx\n(.*?)```")
	listen   = regexp.MustCompile(`listen 443 ssl;(\s*ssl_.*;)*`)
	upstream = regexp.MustCompile(`server [\d.:]+`)
)

// ForCluster is the configuration in docs/cluster.md, with no TLS and with these addresses.
func ForCluster(address string, servers [3]string) (string, error) {
	page, err := os.ReadFile(filepath.Join(program.Root, "docs", "cluster.md"))
	if err != nil {
		return "", err
	}
	found := example.FindStringSubmatch(string(page))
	if found == nil || !listen.MatchString(found[1]) || len(upstream.FindAllString(found[1], -1)) != len(servers) {
		return "", errors.New("docs/cluster.md has no configuration for nginx with three servers")
	}
	config := listen.ReplaceAllLiteralString(found[1], "listen "+address+";")
	for i, line := range upstream.FindAllString(config, -1) {
		config = strings.Replace(config, line, "server "+servers[i], 1)
	}
	return config, nil
}

// FreeAddress is one on loopback that nothing listened on a moment ago.
func FreeAddress() (string, error) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return free.Addr().String(), free.Close()
}
