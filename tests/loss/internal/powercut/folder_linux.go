package powercut

import (
	"context"
	"syscall"

	"github.com/hanwen/go-fuse/v2/fs"
	"github.com/hanwen/go-fuse/v2/fuse"
)

func (n *node) Create(ctx context.Context, name string, _, mode uint32, out *fuse.EntryOut) (*fs.Inode, fs.FileHandle, uint32, syscall.Errno) {
	return n.add(ctx, name, syscall.S_IFREG|mode, out), nil, fuse.FOPEN_KEEP_CACHE, 0
}

func (n *node) Mkdir(ctx context.Context, name string, mode uint32, out *fuse.EntryOut) (*fs.Inode, syscall.Errno) {
	return n.add(ctx, name, syscall.S_IFDIR|mode, out), 0
}

// Mknod makes a socket. After a cut it is an empty file, on which nobody listens either.
func (n *node) Mknod(ctx context.Context, name string, mode, _ uint32, out *fuse.EntryOut) (*fs.Inode, syscall.Errno) {
	return n.add(ctx, name, mode, out), 0
}

func (n *node) add(ctx context.Context, name string, mode uint32, out *fuse.EntryOut) *fs.Inode {
	child := &node{disk: n.disk, id: nodeID(n.disk.lastID.Add(1)), mode: mode &^ syscall.S_IFMT}
	n.NewPersistentInode(ctx, child, fs.StableAttr{Mode: mode & syscall.S_IFMT, Ino: uint64(child.id)})
	return n.link(name, child, out)
}

func (n *node) Link(_ context.Context, target fs.InodeEmbedder, name string, out *fuse.EntryOut) (*fs.Inode, syscall.Errno) {
	return n.link(name, target.(*node), out), 0
}

func (n *node) link(name string, child *node, out *fuse.EntryOut) *fs.Inode {
	n.disk.files.Lock()
	child.links++
	n.disk.files.Unlock()
	child.describe(&out.Attr)
	n.disk.note(change{kind: named, entries: []entry{{n.id, name, child.id, child.IsDir()}}})
	return &child.Inode
}

func (n *node) Unlink(_ context.Context, name string) syscall.Errno {
	errno := n.release(name)
	if errno == 0 {
		n.disk.note(change{kind: named, entries: []entry{{folder: n.id, name: name}}})
	}
	return errno
}

func (n *node) Rmdir(ctx context.Context, name string) syscall.Errno { return n.Unlink(ctx, name) }

func (n *node) Rename(_ context.Context, name string, to fs.InodeEmbedder, newName string, flags uint32) syscall.Errno {
	if flags != 0 {
		return syscall.EINVAL
	}
	folder, child := to.(*node), n.GetChild(name).Operations().(*node)
	errno := folder.release(newName)
	if errno == 0 {
		n.disk.note(change{kind: named, entries: []entry{{folder: n.id, name: name}, {folder.id, newName, child.id, child.IsDir()}}})
	}
	return errno
}

// release takes a name from whatever has it.
func (n *node) release(name string) syscall.Errno {
	child := n.GetChild(name)
	if child == nil {
		return 0
	}
	if len(child.Children()) > 0 {
		return syscall.ENOTEMPTY
	}
	n.disk.files.Lock()
	defer n.disk.files.Unlock()
	child.Operations().(*node).links--
	return 0
}
