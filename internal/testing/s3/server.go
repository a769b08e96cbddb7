// Package s3 runs a SeaweedFS of its caller's own, which listens only on 127.0.0.1.
package s3

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// ErrAbsent is returned by [Launch] on a machine without SeaweedFS.
var ErrAbsent = errors.New("SeaweedFS is not installed: there is no weed on PATH")

// Bucket is the one bucket that a new server has.
const Bucket = "archive"

const region = "us-east-1"

// A Server is a running S3.
type Server struct {
	Address              string // host:port
	AccessKey, SecretKey string
	Client               *minio.Client

	dir     string
	sockets []string // which it puts outside its folder
	process *os.Process
	ended   chan struct{}
}

// Launch starts a new server, and returns once it takes files.
func Launch() (s *Server, err error) {
	if _, err := exec.LookPath("weed"); err != nil {
		return nil, ErrAbsent
	}
	s = &Server{AccessKey: rand.Text(), SecretKey: rand.Text(), ended: make(chan struct{})}
	if s.dir, err = os.MkdirTemp("", "s3"); err != nil { // t.TempDir is too long for a socket
		return nil, err
	}
	if err := s.start(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(s.dir))
	}
	if err := s.awaitReady(); err != nil {
		log, _ := os.ReadFile(filepath.Join(s.dir, "log"))
		return nil, errors.Join(fmt.Errorf("weed: %w\n%s", err, log[max(0, len(log)-2000):]), s.Stop())
	}
	return s, nil
}

func (s *Server) start() error {
	users := fmt.Sprintf(`{"identities": [{"name": "test", "actions": ["Admin", "Read", "Write", "List"],
		"credentials": [{"accessKey": %q, "secretKey": %q}]}]}`, s.AccessKey, s.SecretKey)
	if err := os.WriteFile(filepath.Join(s.dir, "users.json"), []byte(users), 0o600); err != nil {
		return err
	}
	ports, err := freePorts(8)
	if err != nil {
		return err
	}
	args := []string{
		"server", "-dir=" + s.dir, "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false", "-master.peers=none",
		"-master.volumeSizeLimitMB=256", "-volume.max=64", "-volume.minFreeSpace=0", "-filer.localSocket=" + filepath.Join(s.dir, "filer.sock"),
		"-s3", "-s3.config=users.json", "-s3.ip.bind=127.0.0.1", "-s3.port.iceberg=0", "-s3.localSocket=" + filepath.Join(s.dir, "s3.sock"),
	}
	for i, part := range []string{"s3", "master", "volume", "filer"} {
		args = append(args, "-"+part+".port="+ports[2*i], "-"+part+".port.grpc="+ports[2*i+1])
		s.sockets = append(s.sockets, "/tmp/seaweedfs-"+part+"-grpc-"+ports[2*i+1]+".sock")
	}
	s.Address = "127.0.0.1:" + ports[0]
	s.Client, err = minio.New(s.Address, &minio.Options{Creds: credentials.NewStaticV4(s.AccessKey, s.SecretKey, ""), Region: region, MaxRetries: 1})
	if err != nil {
		return err
	}
	log, err := os.Create(filepath.Join(s.dir, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	command := exec.Command("weed", args...)
	command.Dir, command.Env, command.Stdout, command.Stderr = s.dir, []string{"HOME=" + s.dir, "TMPDIR=" + s.dir}, log, log
	if err := command.Start(); err != nil {
		return err
	}
	s.process = command.Process
	go func() {
		_ = command.Wait() // it ends only by a kill or with a log that says why
		close(s.ended)
	}()
	return nil
}

func freePorts(count int) (ports []string, err error) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer listener.Close()
		ports = append(ports, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports, nil
}

// awaitReady writes twice: SeaweedFS takes one file at once, and then none until it is 15 seconds old.
func (s *Server) awaitReady() error {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	for written := 0; ; {
		_ = s.Client.MakeBucket(ctx, Bucket, minio.MakeBucketOptions{}) // an earlier try may have made it
		_, err := s.Client.PutObject(ctx, Bucket, "ready", strings.NewReader("yes"), 3, minio.PutObjectOptions{})
		if err == nil {
			if written++; written == 2 {
				return nil
			}
			continue
		}
		select {
		case <-s.ended:
			return err
		case <-ctx.Done():
			return err
		case <-time.After(100 * time.Millisecond):
		}
	}
}

// Stop ends the server, and removes its files.
func (s *Server) Stop() error {
	_ = s.process.Kill() // it may have ended by itself
	<-s.ended
	for _, socket := range s.sockets {
		_ = os.Remove(socket) // not every release makes them
	}
	return os.RemoveAll(s.dir)
}

// Env has the variables that lead dopusk to this server and to no other, each as NAME=value.
func (s *Server) Env() []string {
	return []string{
		"AWS_ENDPOINT_URL=http://" + s.Address, "AWS_ENDPOINT_URL_S3=", "AWS_REGION=" + region,
		"AWS_ACCESS_KEY_ID=" + s.AccessKey, "AWS_SECRET_ACCESS_KEY=" + s.SecretKey, "AWS_SESSION_TOKEN=", "AWS_CA_BUNDLE=",
	}
}

// NewURL returns a value for --files that nobody has used.
func (s *Server) NewURL() string { return "s3://" + Bucket + "/" + strings.ToLower(rand.Text()) }
