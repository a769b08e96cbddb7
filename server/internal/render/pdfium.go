package render

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"

	"dopusk/internal/disk"
)

const wasmPage = 64 << 10

// Compiling takes seconds, so its result belongs to the process, and is never freed.
var (
	compiling   sync.Mutex
	machineCode wazero.CompilationCache // nil until it is ready
	idleEngines = make(chan *engine, maxJobs)
)

// compilePDFium does its work once. With a folder, it leaves the result there for the next process.
func compilePDFium(folder string) (err error) {
	compiling.Lock()
	defer compiling.Unlock()
	if machineCode != nil {
		return nil
	}
	var e *engine
	code := wazero.NewCompilationCache()
	if folder != "" {
		if e, code, err = compileIn(folder); err != nil { // what was kept is damaged, or the disk is full
			_ = os.RemoveAll(folder)
			code = wazero.NewCompilationCache()
		}
	}
	if e == nil {
		if e, err = newEngine(code); err != nil {
			return err
		}
	}
	machineCode = code
	e.release()
	debug.FreeOSMemory() // compiling leaves 300 MB of garbage, which an idle server would hold for minutes
	return nil
}

// roomForCode is a few times what it takes.
const roomForCode = 128 << 20

func compileIn(folder string) (*engine, wazero.CompilationCache, error) {
	if _, err := os.Stat(folder); err != nil && !disk.HasRoom(filepath.Dir(folder), roomForCode+disk.Spare) {
		return nil, nil, err
	}
	code, err := wazero.NewCompilationCacheWithDir(folder)
	if err != nil {
		return nil, nil, err
	}
	before := keptCode(folder)
	e, err := newEngine(code)
	if err == nil && len(keptCode(folder)) > len(before) { // so the rest is another release's, or another processor's
		for _, stale := range before {
			_ = os.Remove(filepath.Join(folder, stale))
		}
	}
	return e, code, err
}

func keptCode(folder string) []string {
	names, _ := fs.Glob(os.DirFS(folder), "*/*") // only a bad pattern fails
	return names
}

// An engine runs PDFium for one job at a time. Each job gets a new instance, whose memory no other file has touched.
type engine struct {
	pdfium.Pool
	// stop ends the engine's work for good. The library's own Kill would free an instance while it still runs.
	stop context.CancelFunc
}

// takeEngine comes after [compilePDFium].
func takeEngine() (*engine, error) {
	select {
	case e := <-idleEngines:
		return e, nil
	default:
		return newEngine(machineCode)
	}
}

func newEngine(code wazero.CompilationCache) (*engine, error) {
	ctx, stop := context.WithCancel(context.Background())
	pool, err := webassembly.Init(webassembly.Config{
		Context:  experimental.WithCompilationWorkers(ctx, spareCores()),
		MaxTotal: 1,
		FSConfig: wazero.NewFSConfig().WithFSMount(spareFonts(), "/"), // left nil, it would be the whole disk
		Stdout:   io.Discard,
		Stderr:   io.Discard,
		RuntimeConfig: wazero.NewRuntimeConfig().
			WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
			WithCompilationCache(code).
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
