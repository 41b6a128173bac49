// Giving a file new content, so that none of its bytes, its encoding or its access is lost.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { printable } from "../../core/errors/printable.js";
import { BAD_BYTE, detectEncoding } from "../../core/source/decoder.js";
import type { ReadOptions } from "../../protobuf/text/options.js";
import { wholeText } from "../../protobuf/text/whole-text.js";
import { attempt, Failure } from "../project/failure.js";
import { statOf } from "../project/files.js";
import { displayName, withFile } from "./input.js";
import { isTerminal, print, type Sink, unlessClosed, writeAll } from "./output.js";

/** A file that is read whole, for a command that gives it a new text. */
interface Original {
  readonly file: string;
  readonly fileName: string;
  readonly bytes: Buffer;
  readonly text: string;
  readonly encoding: string;
}

/** Reads a file. With `write`, it must be one that can be replaced. */
export async function readOriginal(
  file: string,
  write: boolean | undefined,
  options: ReadOptions,
): Promise<Original> {
  const fileName = displayName(file);
  if (write && statOf(file)?.isFile() === false) {
    throw new Failure(`cannot rewrite ${printable(fileName)}: it is not a regular file`);
  }
  const bytes = await withFile(file, ({ chunks }) => Buffer.concat([...chunks]));
  const { text } = wholeText(bytes, { ...options, fileName });
  return { file, fileName, bytes, text, encoding: detectEncoding(bytes, options.encoding) };
}

/** Prints a file's new text, or with `write` replaces the file, in the encoding that it had. */
export function printOrRewrite(
  { file, fileName, bytes, text, encoding }: Original,
  changed: string,
  write: boolean | undefined,
): void {
  if (write && changed === text) return;
  if (!write && isTerminal(1)) {
    unlessClosed(() => print(changed));
    return;
  }
  const name = printable(fileName);
  // If the text as it was does not give back the very same bytes, some would be lost.
  if (!bytes.equals(encode(text, encoding))) {
    throw new Failure(`${name} cannot be written as ${encoding} without changing bytes`, "input");
  }
  const encoded = encode(changed, encoding);
  if (!encoding.startsWith("utf-") && wholeText(encoded, { encoding }).text !== changed) {
    throw new Failure(
      `${name} is in ${encoding}, which cannot hold the new text; use escapes`,
      "input",
    );
  }
  if (write) replaceFile(file, (sink) => sink(encoded));
  else unlessClosed(() => print(encoded));
}

/** Text as bytes again. Bytes that could not be decoded as UTF-8 come back as they were. */
function encode(text: string, encoding: string): Uint8Array {
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  if (encoding === "utf-8") {
    // Splitting on a group leaves what it matched at the odd indexes.
    const parts = text.split(/(\p{Cs})/u);
    return Buffer.concat(
      parts.map((part, i) =>
        i % 2 ? Buffer.of(part.charCodeAt(0) - BAD_BYTE) : Buffer.from(part),
      ),
    );
  }
  const table = encodingTable(encoding);
  return Buffer.from(
    text.replace(/[^\0-\x7f]/gu, (char) => table.get(char) ?? "?"),
    "latin1",
  );
}

/** JavaScript has no legacy encoders, so one is made by decoding all one- and two-byte codes. */
function encodingTable(encoding: string): Map<string, string> {
  const table = new Map<string, string>();
  const decoder = new TextDecoder(encoding);
  function learn(...bytes: number[]): boolean {
    const char = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    if (char.includes("\ufffd")) return false;
    if (!table.has(char)) table.set(char, String.fromCharCode(...bytes));
    return true;
  }
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (!learn(lead)) for (let trail = 0x40; trail <= 0xff; trail++) learn(lead, trail);
  }
  return table;
}

/**
 * Gives a file the content that `produce` writes, all at once or not at all. Who can read the
 * file does not change, and a symbolic link to it stays one.
 */
export function replaceFile(path: string, produce: (sink: Sink) => void): void {
  try {
    replace(path, produce);
  } catch (error) {
    // Any other error is that of `produce`, and no fault of the file.
    if (!(error instanceof Error && "syscall" in error)) throw error;
    attempt(`cannot write ${printable(path)}`, () => {
      throw error;
    });
  }
}

function replace(path: string, produce: (sink: Sink) => void): void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  // The name of a descriptor may lead to a log that others are writing to.
  const [, name] =
    /^\/(?:dev|dev\/fd|proc\/self\/fd)\/(stdout|stderr|\d+)$/.exec(resolve(path)) ?? [];
  const descriptor = name === "stdout" ? 1 : name === "stderr" ? 2 : Number(name);
  if (name) return void produce((piece) => writeAll(descriptor, piece));
  // A device or a pipe cannot be replaced, only written to.
  if (old && !old.isFile()) return void fill(fs.openSync(path, "w"), produce);
  if (old) fs.accessSync(path, fs.constants.W_OK);
  const target = followLinks(path);
  const temporary = join(dirname(target), `.lookingat-${process.pid}-${Date.now()}.tmp`);
  const fd = attempt(
    `cannot write ${printable(path)}, since no file can be made in the folder ${printable(resolve(dirname(target)))}`,
    () => fs.openSync(temporary, "wx", old ? 0o600 : 0o666),
  );
  try {
    fill(fd, (sink) => {
      produce(sink);
      fs.fsyncSync(fd);
    });
    if (!old || copyAccess(target, temporary)) return void fs.renameSync(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
  overwrite(target, temporary);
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
  ) {
    return false;
  }
  const [a, b] = [file, copy].map((path) => fs.statSync(path));
  return a.uid === b.uid && a.gid === b.gid && a.mode === b.mode;
}

/** Writes a copy's content into a file, which so keeps its access. Until then the copy stays. */
function overwrite(file: string, copy: string): void {
  const [fd, source] = [fs.openSync(file, "r+"), fs.openSync(copy, "r")];
  const [size, newSize] = [fd, source].map((it) => fs.fstatSync(it).size);
  const buffer = Buffer.allocUnsafe(1 << 16);
  const write = (start: number, end: number): void => {
    for (let at = start; at < end; ) {
      const length = fs.readSync(source, buffer, 0, Math.min(buffer.length, end - at), at);
      if (length === 0) throw new Failure(`${printable(copy)} was cut short while it was read`);
      at += fs.writeSync(fd, buffer, 0, length, at);
    }
  };
  try {
    // Growing comes first, because on a full disk that can still be undone.
    try {
      write(size, newSize);
    } catch (error) {
      fs.ftruncateSync(fd, size);
      fs.rmSync(copy);
      throw error;
    }
    attempt(`cannot finish ${printable(file)}, whose new content is in ${printable(copy)}`, () => {
      write(0, Math.min(size, newSize));
      fs.ftruncateSync(fd, newSize);
      fs.fsyncSync(fd);
    });
    fs.rmSync(copy);
  } finally {
    fs.closeSync(fd);
    fs.closeSync(source);
  }
}
