package blobs

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
)

// clientFromEnvironment looks for keys nowhere else, and so asks no machine but the endpoint.
func clientFromEnvironment() (*minio.Client, error) {
	key, secret := os.Getenv("AWS_ACCESS_KEY_ID"), os.Getenv("AWS_SECRET_ACCESS_KEY")
	if key == "" || secret == "" {
		return nil, errors.New("S3 needs keys: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	address := cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"))
	region := cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION"))
	if address == "" && region == "" {
		return nil, errors.New("S3 needs an address: set AWS_ENDPOINT_URL, or AWS_REGION for Amazon's own")
	}
	errAddress := errors.New("AWS_ENDPOINT_URL or AWS_ENDPOINT_URL_S3 is not an address such as https://s3.example:9000, with no path or keys in it")
	endpoint, err := url.Parse(cmp.Or(address, "https://s3.amazonaws.com"))
	if err != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" || endpoint.User != nil || strings.Trim(endpoint.Path, "/")+endpoint.RawQuery != "" {
		return nil, errAddress
	}
	transport, err := newTransport(os.Getenv("AWS_CA_BUNDLE"))
	if err != nil {
		return nil, err
	}
	client, err := minio.New(endpoint.Host, &minio.Options{
		Creds: credentials.NewStaticV4(key, secret, os.Getenv("AWS_SESSION_TOKEN")), Region: cmp.Or(region, "us-east-1"),
		Secure: endpoint.Scheme == "https", Transport: transport, MaxRetries: 2,
	})
	if err != nil {
		return nil, errAddress
	}
	return client, nil
}

// stallPatience bounds a silence. A transfer that goes on may take any time.
const stallPatience = 15 * time.Second

func newTransport(caBundle string) (*http.Transport, error) {
	transport := &http.Transport{
		Proxy: http.ProxyFromEnvironment, DisableCompression: true, MaxIdleConnsPerHost: 16, IdleConnTimeout: stallPatience - time.Second,
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := (&net.Dialer{Timeout: 3 * time.Second}).DialContext(ctx, network, address)
			if err != nil {
				return nil, err
			}
			return impatientConn{conn}, nil
		},
	}
	if caBundle != "" {
		text, err := os.ReadFile(caBundle)
		if err != nil {
			return nil, fmt.Errorf("AWS_CA_BUNDLE: %w", err)
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
		if !transport.TLSClientConfig.RootCAs.AppendCertsFromPEM(text) {
			return nil, fmt.Errorf("AWS_CA_BUNDLE: %s has no certificate in PEM", caBundle)
		}
	}
	return transport, nil
}

// An impatientConn moves both deadlines at each step, because the wait for an answer starts before the request is sent.
type impatientConn struct{ net.Conn }

func (c impatientConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallPatience)) // it fails only if the read will
	return c.Conn.Read(p)
}

func (c impatientConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallPatience)) // it fails only if the write will
	return c.Conn.Write(p)
}
