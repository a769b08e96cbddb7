package render

import (
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

const wasmPage = 64 << 10

// Compiling takes seconds, so its result belongs to the process, and is never freed.
var (
	machineCode = wazero.NewCompilationCache()
	idleEngines = make(chan *engine, maxJobs)

	compilePDFium = sync.OnceValue(func() error {
		e, err := takeEngine()
		if err == nil {
			e.release()
		}
		return err
	})
)

// An engine runs PDFium for one job at a time. Each job gets a new instance, whose memory no other file has touched.
type engine struct {
	pdfium.Pool
	// stop ends the engine's work for good. The library's own Kill would free an instance while it still runs.
	stop context.CancelFunc
}

func takeEngine() (*engine, error) {
	select {
	case e := <-idleEngines:
		return e, nil
	default:
	}
	ctx, stop := context.WithCancel(context.Background())
	pool, err := webassembly.Init(webassembly.Config{
		Context:  experimental.WithCompilationWorkers(ctx, spareCores()),
		MaxTotal: 1,
		FSConfig: wazero.NewFSConfig().WithFSMount(spareFonts(), "/"), // left nil, it would be the whole disk
		Stdout:   io.Discard,
		Stderr:   io.Discard,
		RuntimeConfig: wazero.NewRuntimeConfig().
			WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
			WithCompilationCache(machineCode).
			WithMemoryLimitPages(maxMemory / wasmPage).
			WithCloseOnContextDone(true), // this also lets the garbage collector in, which all requests wait for
	})
	if err != nil {
		stop()
		return nil, fmt.Errorf("PDFium did not start: %w", err)
	}
	return &engine{pool, stop}, nil
}

func (e *engine) release() {
	select {
	case idleEngines <- e:
	default:
		e.discard()
	}
}

func (e *engine) discard() {
	e.stop()
	_ = e.Close() // it fails only if it is closed already
}
