// Replacing a file on the disk. The new content goes into a temporary file beside it, and takes its
// place only when it is complete, and only if nobody has saved the file in the meantime.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { printable } from "../../core/errors/printable.js";
import { attempt, Failure } from "../project/failure.js";
import { type Sink, writeAll } from "./output.js";

/** A file that a command means to replace. */
export interface Destination {
  readonly path: string;
  /** Whether someone else has changed the file since the command first looked at it. */
  hasChanged(): boolean;
}

/**
 * Writes a file's new content, to `sink` or straight to the descriptor `fd`. If it throws or gives
 * `false`, the file stays as it was.
 */
type WriteContent = (sink: Sink, fd: number) => unknown;

/** The signals that ask a program to end, such as that of Ctrl+C. */
const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** A file that has been read, and must still hold these bytes when it is replaced. */
export function fileWithBytes(path: string, bytes: Buffer): Destination {
  function hasChanged(): boolean {
    // Reading a large file takes a while, so the versions show a save that comes during it.
    const version = versionOf(path);
    return !version || !bytes.equals(fs.readFileSync(path)) || versionOf(path) !== version;
  }
  return { path, hasChanged };
}

/**
 * A file that the command does not read, such as that of `-o`. It need not exist. It counts as
 * changed if someone makes or saves it after this call.
 */
export function fileAsItIs(path: string): Destination {
  const first = attempt(cannotWrite(path), () => versionOf(path));
  return { path, hasChanged: () => (versionOf(path) ?? first) !== first };
}

/** A string that changes each time a file is saved, or `undefined` if there is no such file. */
function versionOf(path: string): string | undefined {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino} ${stats.size} ${stats.mtimeNs}`;
}

/**
 * Gives a file the content that `write` writes, all of it or none. Who can read the file does not
 * change, and its symbolic and hard links lead to the new content.
 */
export async function replaceFile(destination: Destination, write: WriteContent): Promise<void> {
  const { path } = destination;
  const onDisk = <Result>(action: () => Result): Result => attempt(cannotWrite(path), action);
  const writeTo = async (fd: number): Promise<boolean> =>
    (await write(sinkTo(fd, path), fd)) !== false;

  // `-o /dev/stdout >> log` must add to the log. Opening that path again would empty it.
  const inherited = descriptorNamedBy(path);
  if (inherited !== undefined) return void (await writeTo(inherited));
  const old = onDisk(() => fs.statSync(path, { throwIfNoEntry: false }));
  if (old && !old.isFile()) {
    // A device or a pipe cannot be replaced, only written to.
    const fd = onDisk(() => fs.openSync(path, "w"));
    return void (await writeTo(fd).finally(() => fs.closeSync(fd)));
  }
  if (old) onDisk(() => fs.accessSync(path, fs.constants.W_OK));

  const target = onDisk(() => followLinks(path));
  await withTemporaryFile(path, dirname(target), old ? 0o600 : 0o666, async (temporary) => {
    if (!(await writeTo(temporary.fd))) return;
    onDisk(() => fs.fsyncSync(temporary.fd));
    const hasSameAccess = !!old && onDisk(() => copyAccess(target, temporary.path));
    await handleInterrupts();
    onDisk(() => {
      const now = fs.statSync(target, { throwIfNoEntry: false });
      if (destination.hasChanged()) {
        const reason = "was changed while lookingat ran, and is left as it is";
        throw new Failure(`${printable(path)} ${reason}; run the command again`);
      }
      // Renaming is atomic, but the other hard links of the file would keep the old content.
      if (!now || (hasSameAccess && now.nlink === 1)) fs.renameSync(temporary.path, target);
      else overwrite(target, temporary);
    });
  });
}

/** A sink that writes to an open file. Its errors call the file `path`. */
export function sinkTo(fd: number, path: string): Sink {
  const doing = cannotWrite(path);
  return (piece) => attempt(doing, () => writeAll(fd, piece));
}

function cannotWrite(path: string): string {
  return `cannot write ${printable(path)}`;
}

/** The number of the descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for. */
function descriptorNamedBy(path: string): number | undefined {
  const [, name] =
    /^\/(?:dev|dev\/fd|proc\/self\/fd)\/(stdout|stderr|\d+)$/.exec(resolve(path)) ?? [];
  if (name === undefined) return undefined;
  return name === "stdout" ? 1 : name === "stderr" ? 2 : Number(name);
}

/** An open file for the new content. */
interface TemporaryFile {
  readonly path: string;
  readonly fd: number;
  /** Whether it must outlast the command, because it is the only whole copy of the user's file. */
  mustStay: boolean;
}

/**
 * Makes a temporary file in a folder, for the new content of `path`. It is removed when `use` ends,
 * and also if the process is interrupted before that.
 */
async function withTemporaryFile(
  path: string,
  folder: string,
  mode: number,
  use: (file: TemporaryFile) => Promise<void>,
): Promise<void> {
  let file: TemporaryFile | undefined;
  function remove(): void {
    if (file && !file.mustStay) fs.rmSync(file.path, { force: true });
  }
  function stopListening(): void {
    for (const signal of INTERRUPTS) process.off(signal, onInterrupt);
  }
  function onInterrupt(signal: NodeJS.Signals): void {
    remove();
    // With no listener the signal ends the process, so a shell sees that it was interrupted.
    stopListening();
    process.kill(process.pid, signal);
  }

  for (const signal of INTERRUPTS) process.on(signal, onInterrupt);
  try {
    const name = join(folder, `.lookingat-${process.pid}-${Date.now()}.tmp`);
    const doing = `${cannotWrite(path)}, since no file can be made in the folder ${printable(resolve(folder))}`;
    file = {
      path: name,
      fd: attempt(doing, () => fs.openSync(name, "wx+", mode)),
      mustStay: false,
    };
    await use(file);
  } finally {
    if (file) fs.closeSync(file.fd);
    remove();
    await handleInterrupts();
    stopListening();
  }
}

/**
 * Runs the listener of any signal that has come. Node does that only in its event loop, so code with
 * no `await` in it, such as `overwrite`, is never interrupted halfway.
 */
async function handleInterrupts(): Promise<void> {
  // The event loop polls for signals once in each round. The first wait may end within the current
  // round, so only the second is sure to come after a poll.
  await setImmediate();
  await setImmediate();
}

/** Where a symbolic link leads. Unlike `realpath`, it also works if that file does not exist yet. */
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
  ) {
    return false;
  }
  const [a, b] = [file, copy].map((path) => fs.statSync(path));
  return a.uid === b.uid && a.gid === b.gid && a.mode === b.mode;
}

/** Copies the temporary file's content into the file itself, which so keeps its access and its links. */
function overwrite(file: string, temporary: TemporaryFile): void {
  const fd = fs.openSync(file, "r+");
  const [size, newSize] = [fd, temporary.fd].map((it) => fs.fstatSync(it).size);
  const name = printable(temporary.path);
  const buffer = Buffer.allocUnsafe(1 << 16);
  function copy(start: number, end: number): void {
    for (let at = start; at < end; ) {
      const length = fs.readSync(temporary.fd, buffer, 0, Math.min(buffer.length, end - at), at);
      if (length === 0) throw new Failure(`${name} was cut short while it was read`);
      at += fs.writeSync(fd, buffer, 0, length, at);
    }
  }
  try {
    // The part past the old end is written first. If the disk is full, cutting it off restores the file.
    try {
      copy(size, newSize);
    } catch (error) {
      fs.ftruncateSync(fd, size);
      throw error;
    }
    temporary.mustStay = true;
    attempt(`cannot finish ${printable(file)}, whose new content is in ${name}`, () => {
      copy(0, Math.min(size, newSize));
      fs.ftruncateSync(fd, newSize);
      fs.fsyncSync(fd);
    });
    temporary.mustStay = false;
  } finally {
    fs.closeSync(fd);
  }
}
