import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { printable } from "../errors/printable.js";
import { attempt } from "./failure.js";
import { type Sink, writeAll } from "./output.js";

/**
 * Gives a file the content that `produce` writes, all at once or not at all. The file keeps its
 * mode and, where that is allowed, its owner; a symbolic link to it stays one.
 */
export function replaceFile(path: string, produce: (sink: Sink) => void): void {
  attempt(`cannot write ${printable(path)}`, () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    // The name of a descriptor may lead to a log that others are writing to.
    const [, name] =
      /^\/(?:dev|dev\/fd|proc\/self\/fd)\/(stdout|stderr|\d+)$/.exec(resolve(path)) ?? [];
    const descriptor = name === "stdout" ? 1 : name === "stderr" ? 2 : Number(name);
    if (name) return produce((piece) => writeAll(descriptor, piece));
    // A device or a pipe cannot be replaced, only written to.
    if (old && !old.isFile()) return fill(fs.openSync(path, "w"), produce);
    if (old) fs.accessSync(path, fs.constants.W_OK);
    const target = followLinks(path);
    const temporary = join(dirname(target), `.lookingat-${process.pid}-${Date.now()}.tmp`);
    const fd = fs.openSync(temporary, "wx", old ? 0o600 : 0o666);
    try {
      fill(fd, (sink) => {
        produce(sink);
        if (old) copyAccess(old, fd);
        fs.fsyncSync(fd);
      });
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}

function fill(fd: number, produce: (sink: Sink) => void): void {
  try {
    produce((piece) => writeAll(fd, piece));
  } finally {
    fs.closeSync(fd);
  }
}

// Unlike realpath, this also follows a link to a file that does not exist yet.
function followLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

function copyAccess({ uid, gid, mode }: fs.Stats, fd: number): void {
  try {
    fs.fchownSync(fd, uid, gid);
  } catch {
    // Only root may give a file away.
  }
  fs.fchmodSync(fd, mode);
}
