import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { printable } from "../errors/printable.js";
import { attempt } from "../project/failure.js";
import { type Sink, writeAll } from "./output.js";

/**
 * Gives a file the content that `produce` writes, all at once or not at all. Who can read the
 * file does not change, and a symbolic link to it stays one.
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
        fs.fsyncSync(fd);
      });
      if (!old || copyAccess(target, temporary)) return fs.renameSync(temporary, target);
    } catch (error) {
      fs.rmSync(temporary, { force: true });
      throw error;
    }
    overwrite(target, temporary);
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

/** Gives `copy` the owner, group, mode and access lists of `file`, and says whether it could. */
function copyAccess(file: string, copy: string): boolean {
  // Node can neither read nor write an access list. GNU's cp can.
  const flags = ["--attributes-only", "--preserve=mode,ownership,xattr"];
  if (
    process.platform !== "linux" ||
    spawnSync("/bin/cp", [...flags, "--", file, copy]).status !== 0
  )
    return false;
  const [a, b] = [file, copy].map((path) => fs.statSync(path));
  return a.uid === b.uid && a.gid === b.gid && a.mode === b.mode;
}

/** Writes a copy's content into a file, which so keeps its access. Until then the copy stays. */
function overwrite(file: string, copy: string): void {
  const bytes = fs.readFileSync(copy);
  const fd = fs.openSync(file, "r+");
  const { size } = fs.fstatSync(fd);
  const write = (start: number, end: number): void => {
    for (let at = start; at < end; ) at += fs.writeSync(fd, bytes, at, end - at, at);
  };
  try {
    // Growing comes first, because on a full disk that can still be undone.
    try {
      write(size, bytes.length);
    } catch (error) {
      fs.ftruncateSync(fd, size);
      fs.rmSync(copy);
      throw error;
    }
    attempt(`cannot finish ${printable(file)}, whose new content is in ${printable(copy)}`, () => {
      write(0, Math.min(size, bytes.length));
      fs.ftruncateSync(fd, bytes.length);
      fs.fsyncSync(fd);
    });
    fs.rmSync(copy);
  } finally {
    fs.closeSync(fd);
  }
}
