// Empty is an HTTP server whose handler does nothing: the most that any server on net/http can do.
// It starts, tells its address and stops as `dopusk serve` does.
package main

import (
	"context"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("listening url=http://%s with an empty handler", listener.Addr())
	go func() { log.Fatal(http.Serve(listener, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))) }()
	<-ctx.Done()
	stop()
}
