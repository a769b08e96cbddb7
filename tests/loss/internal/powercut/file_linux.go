package powercut

import (
	"context"
	"slices"
	"syscall"

	"github.com/hanwen/go-fuse/v2/fs"
	"github.com/hanwen/go-fuse/v2/fuse"
)

// A node is a file, a folder or a socket. The library keeps the tree of names, and the kernel keeps the locks.
type node struct {
	fs.Inode
	disk *Disk
	id   nodeID

	mode, links uint32
	data        []byte
}

// The library finds these by their types, and would let a call succeed unnoted if one did not fit.
var _ interface {
	fs.NodeOpener
	fs.NodeReader
	fs.NodeWriter
	fs.NodeFsyncer
	fs.NodeGetattrer
	fs.NodeSetattrer
	fs.NodeStatfser
	fs.NodeCreater
	fs.NodeMkdirer
	fs.NodeMknoder
	fs.NodeLinker
	fs.NodeUnlinker
	fs.NodeRmdirer
	fs.NodeRenamer
} = (*node)(nil)

func (n *node) Open(context.Context, uint32) (fs.FileHandle, uint32, syscall.Errno) {
	return nil, fuse.FOPEN_KEEP_CACHE, 0
}

func (n *node) Read(_ context.Context, _ fs.FileHandle, to []byte, offset int64) (fuse.ReadResult, syscall.Errno) {
	n.disk.files.Lock()
	defer n.disk.files.Unlock()
	return fuse.ReadResultData(to[:copy(to, n.data[min(int(offset), len(n.data)):])]), 0
}

func (n *node) Write(_ context.Context, _ fs.FileHandle, data []byte, offset int64) (uint32, syscall.Errno) {
	n.disk.files.Lock()
	defer n.disk.files.Unlock()
	n.data = writeAt(n.data, int(offset), data)
	n.disk.note(change{kind: wrote, node: n.id, offset: int(offset), data: slices.Clone(data)})
	return uint32(len(data)), 0
}

// Fsync is called for folders too.
func (n *node) Fsync(context.Context, fs.FileHandle, uint32) syscall.Errno {
	n.disk.note(change{kind: synced, node: n.id})
	return 0
}

func (n *node) Getattr(_ context.Context, _ fs.FileHandle, out *fuse.AttrOut) syscall.Errno {
	n.describe(&out.Attr)
	return 0
}

func (n *node) describe(out *fuse.Attr) {
	n.disk.files.Lock()
	defer n.disk.files.Unlock()
	out.Ino = uint64(n.id) // the library leaves it out of some answers, and the kernel finds a socket by it
	out.Mode, out.Nlink, out.Size = n.mode, n.links, uint64(len(n.data))
}

func (n *node) Setattr(ctx context.Context, file fs.FileHandle, in *fuse.SetAttrIn, out *fuse.AttrOut) syscall.Errno {
	n.disk.files.Lock()
	if mode, isSet := in.GetMode(); isSet {
		n.mode = mode
	}
	if size, isSet := in.GetSize(); isSet {
		n.data = resize(n.data, int(size))
		n.disk.note(change{kind: resized, node: n.id, offset: int(size)})
	}
	n.disk.files.Unlock()
	return n.Getattr(ctx, file, out)
}

// Statfs tells of 4 GiB that never fill, since the program refuses to write to a disk with no room.
func (n *node) Statfs(_ context.Context, out *fuse.StatfsOut) syscall.Errno {
	*out = fuse.StatfsOut{Bsize: 4096, Frsize: 4096, Blocks: 1 << 20, Bfree: 1 << 20, Bavail: 1 << 20, NameLen: 255}
	return 0
}
