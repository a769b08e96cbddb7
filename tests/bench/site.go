package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A site is the folders that the real dopusk program runs on.
type site struct {
	name                  string // of the program
	program, rules, state string
	flags                 []string // that name a shared state
	token                 string
	searcher              string // a user who sees some cards
	imported              importTimes
}

// at is the same program on other folders.
func (s site) at(rules, state string) *site {
	s.rules, s.state = rules, state
	return &s
}

func (s *site) command(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, s.program, slices.Concat(args, []string{"--rules", s.rules, "--state", s.state}, s.flags)...)
	command.Env = []string{"TMPDIR=" + os.TempDir(), "PATH=" + os.Getenv("PATH")} // no variable of the caller's may change a default
	return command
}

func (s *site) output(ctx context.Context, args ...string) ([]byte, error) {
	var messages bytes.Buffer
	command := s.command(ctx, args...)
	command.Stderr = &messages
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s, %s: %w\n%s", s.name, args[0], err, &messages)
	}
	return out, nil
}

func (s *site) run(ctx context.Context, args ...string) (string, error) {
	out, err := s.output(ctx, args...)
	return strings.TrimSpace(string(out)), err
}

// importNew fails unless all the table's cards are new.
func (s *site) importNew(ctx context.Context, table string, cards int) error {
	summary, err := s.run(ctx, "import", table)
	if err == nil && !strings.Contains(summary, fmt.Sprintf(": %d new,", cards)) {
		return fmt.Errorf("the import of %d cards says: %s", cards, summary)
	}
	return err
}

type importTimes struct {
	alone      time.Duration // until the command has ended, and the cards are on disk
	searchable time.Duration // until a search has been answered too
}

// load imports a table beside a server that has an empty state, as PostgreSQL is running before its COPY.
func (s *site) load(ctx context.Context, table string, cards int) (t importTimes, err error) {
	server, err := s.serve(ctx)
	if err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, server.stop()) }()
	if s.token, err = s.run(ctx, "token", "create", "--app", app.App); err != nil {
		return t, err
	}
	start := time.Now()
	if err := s.importNew(ctx, table, cards); err != nil {
		return t, err
	}
	t.alone = time.Since(start)
	err = server.search(ctx)
	t.searchable = time.Since(start)
	return t, err
}

// A server is a running `dopusk serve`, with every setting at its default. It logs each request to a file.
type server struct {
	*site
	process *os.Process
	ended   chan error
	url     string
	client  *http.Client
}

// pollTime is short beside anything that is waited for.
const pollTime = 5 * time.Millisecond

var listening = regexp.MustCompile(`listening url=(\S+) `)

// serve returns once the server says that it is ready.
func (s *site) serve(ctx context.Context) (*server, error) {
	log, err := os.Create(s.state + ".log")
	if err != nil {
		return nil, err
	}
	defer log.Close()
	command := s.command(ctx, "serve", "--listen", "127.0.0.1:0")
	command.Stderr = log
	if err := command.Start(); err != nil {
		return nil, err
	}
	server := &server{site: s, process: command.Process, ended: make(chan error, 1)}
	server.client = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: maxInFlight}}
	go func() { server.ended <- command.Wait() }()
	for server.url == "" {
		time.Sleep(pollTime)
		ended := len(server.ended) > 0
		said, err := os.ReadFile(log.Name())
		if err != nil || ended {
			return nil, errors.Join(fmt.Errorf("dopusk serve did not start:\n%s", said), err, server.stop())
		}
		if found := listening.FindSubmatch(said); found != nil {
			server.url = string(found[1])
		}
	}
	if _, err := server.call(ctx, "/readyz", nil); err != nil {
		return nil, errors.Join(err, server.stop())
	}
	return server, nil
}

func (s *server) stop() error {
	s.client.CloseIdleConnections()
	_ = s.process.Signal(os.Interrupt) // if it has ended already, Wait says how
	if err := <-s.ended; err != nil {
		return fmt.Errorf("dopusk serve: %w", err)
	}
	return nil
}

var rssAnon = regexp.MustCompile(`RssAnon:\s*(\d+) kB`)

// memory is the bytes that are resident and not a mapped file. Only Linux tells.
func (s *server) memory() (float64, error) { return memoryOf(s.process) }

func memoryOf(process *os.Process) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Pid))
	found := rssAnon.FindSubmatch(status)
	if found == nil {
		return 0, errors.Join(errors.New("the system does not tell the server's RssAnon"), err)
	}
	kibibytes, err := strconv.ParseFloat(string(found[1]), 64)
	return kibibytes * 1024, err
}
